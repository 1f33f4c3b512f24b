using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NJsonSchema;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Tests;

/// <summary>Keeps the manual true: its pipelines, its tutorial, its links and its schema.</summary>
public partial class DocsTests : Sandbox
{
    private static readonly string[] Pages =
    [
        Checkout.PathOf("README.md"),
        Checkout.PathOf("testdata/README.md"),
        .. Directory.GetFiles(Checkout.PathOf("docs"), "*.md"),
    ];

    [Fact]
    public void The_published_schema_is_the_one_that_the_settings_give() =>
        Assert.Equal(File.ReadAllText(Checkout.PathOf("docs/pipeline.schema.json")), Downscale("schema").Succeeds().Output);

    [Fact]
    public async Task Every_pipeline_and_every_example_passes_the_schema()
    {
        var schema = await JsonSchema.FromJsonAsync(Pipeline.JsonSchema());
        string[] files =
        [
            .. Directory.GetFiles(Checkout.PathOf("pipelines")),
            Checkout.PathOf("src/Raster.Downscale.Cli/Starter/pipeline.yaml"),
        ];

        Assert.All(files, file => Assert.Empty(schema.Validate(Json(File.ReadAllText(file)).ToJsonString())));
        Assert.All(Pages.SelectMany(Blocks).Where(block => block.Language == "yaml"), block =>
            Assert.Empty(schema.Validate(Completed(block.Text)))
        );
    }

    [Theory]
    [InlineData("steps: {a: {allocate: {totals: t, prio: x}}}")]
    [InlineData("steps: {a: {allocate: {prior: x}}}")]
    [InlineData("steps: {a: {map: x, aggregate: {layer: x}}}")]
    [InlineData("steps: {a: {map: x}}\nlayers: {a: {by: c, cases: {b: {path: p, kind: share}}}}")]
    [InlineData("steps: {a: {map: x}}\noutput: {formats: [tiff]}")]
    public async Task The_schema_marks_a_slip(string yaml) =>
        Assert.NotEmpty((await JsonSchema.FromJsonAsync(Pipeline.JsonSchema())).Validate(Json(yaml).ToJsonString()));

    [Fact]
    public void The_tutorial_runs_as_it_is_written()
    {
        Directory.CreateSymbolicLink(PathOf("testdata"), Checkout.PathOf("testdata"));
        var script = Blocks(Checkout.PathOf("docs/tutorial.md"))
            .Select(block => block.Language == "yaml" ? $"cat >pipeline.yaml <<'END'\n{block.Text}END\n" : block.Text);

        Checkout.Tool(
            Folder,
            "bash",
            "-ec",
            "downscale() { \"$0\" \"$@\"; }\n" + string.Concat(script),
            Checkout.PathOf("scripts/downscale")
        );

        // The table rounds each of six provinces to 10 ha.
        var maize = Query("select sum(harvested_ha) from 'testdata/country/harvested.csv' where crop = 'maize'")[0];
        Assert.InRange(Query("select sum(value) from 'my-maps/out/by_district.csv' where crop = 'maize'")[0], maize - 30, maize + 30);
        Assert.Equal(
            1,
            Query(
                "select (arg_max(method, r2) = 'estimate')::int from (select method, "
                    + "avg(r2) as r2 from 'my-maps/out/check.csv' group by method)"
            )[0]
        );
    }

    [Fact]
    public void Init_writes_a_pipeline_that_runs_and_overwrites_nothing()
    {
        Downscale("init", PathOf("new")).Succeeds();
        Downscale("run", PathOf("new/pipeline.yaml")).Succeeds().Says("6 solved");
        Write("new/pipeline.yaml", "mine");

        Downscale("init", PathOf("new")).Fails(2, "overwrites nothing");

        Assert.Equal("mine", File.ReadAllText(PathOf("new/pipeline.yaml")));
    }

    [Fact]
    public void Every_link_leads_somewhere() =>
        Assert.All(
            Pages.SelectMany(page =>
                Link().Matches(File.ReadAllText(page)).Select(link => (page, link.Groups[1].Value, link.Groups[2].Value))
            ),
            link =>
            {
                var (page, name, anchor) = link;
                var target = name.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), name);
                Assert.True(Path.Exists(target), target);
                if (anchor.Length > 0)
                {
                    Assert.Contains(
                        anchor,
                        File.ReadLines(target)
                            .Where(line => line.StartsWith('#'))
                            .Select(line => NotInAnchor().Replace(line.TrimStart('#', ' ').ToLowerInvariant(), "").Replace(' ', '-'))
                    );
                }
            }
        );

    private static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        Block().Matches(File.ReadAllText(page)).Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    /// <summary>An example may show only some sections, only steps, or only the settings of a fit.</summary>
    private static string Completed(string yaml)
    {
        if (yaml.StartsWith("covariates", StringComparison.Ordinal))
        {
            return Completed(
                string.Concat(
                    yaml.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                        .Select((line, index) => $"  s{index}: {{logit: {{points: p, class: c, {line.Split('#')[0]}}}}}\n")
                )
            );
        }
        var part = Json(yaml).AsObject();
        var whole = yaml[0] == ' ' ? new JsonObject { ["steps"] = part } : part;
        whole.TryAdd("steps", new JsonObject());
        return whole.ToJsonString();
    }

    private static JsonNode Json(string yaml) => Json(YamlReader.ReadFile(yaml, "example"));

    /// <summary>As an editor sees it, with numbers and flags told from text.</summary>
    private static JsonNode Json(YamlValue value) =>
        value switch
        {
            YamlMap map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key.Value, Json(entry.Value)))),
            YamlList list => new JsonArray([.. list.Items.Select(Json)]),
            YamlScalar { Value: "true" or "false" } flag => flag.Value == "true",
            YamlScalar scalar => double.TryParse(scalar.Value, CultureInfo.InvariantCulture, out var number)
                ? (JsonNode)number
                : scalar.Value,
            _ => null,
        };

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?!http)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();
}
