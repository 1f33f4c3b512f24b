using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Raster.Downscale.Reports;

/// <summary>report.html: one file that needs no network. It holds no time, so the same run gives the same bytes.</summary>
internal sealed partial class ReportPage(
    RunRecord run,
    IReadOnlyList<(string Step, IReadOnlyList<string> Lines)> summaries,
    string pipelineText,
    ReportContent results
)
{
    public const string FileName = "report.html";

    private const string ContentStart = """<script type="application/json" id="content">""";
    private const int FewEnoughToShow = 4,
        MostListed = 400,
        MostInputs = 2000,
        MostZones = 5000;

    // This encoder escapes < and &, so no name can end a script or start a tag.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static string Serialise(object content) => JsonSerializer.Serialize(content, Json);

    /// <summary>The maps and plots of a report that was written before.</summary>
    public static string ContentOf(string path) =>
        File.ReadLines(path).First(line => line.StartsWith(ContentStart, StringComparison.Ordinal))[
            ContentStart.Length..^"</script>".Length
        ];

    public void Write(string path, string content)
    {
        var verdict = Verdict.Of(run, results);
        var hasHarvests = run.Zones.Any(zone => zone.ImpliedHarvests is not null);
        string[] header = ["step", "zone", "status", "relative error", "excess", "shortfall", "passes", "implied harvests a year"];
        var columns = hasHarvests ? header.Length : header.Length - 1;
        var zones = run
            .Zones.OrderByDescending(zone => zone.Status.Gravity())
            .Take(MostZones)
            .Select(zone =>
                new object?[]
                {
                    zone.Step,
                    string.Join(' ', (zone.Keys?.Values ?? []).Prepend(results.LabelOf(zone.Step, zone.Zone))),
                    zone.Status,
                    zone.Error,
                    zone.Excess,
                    zone.Shortfall,
                    zone.Passes,
                    zone.ImpliedHarvests,
                }
                    .Take(columns)
                    .Select(cell => cell is double number && !double.IsFinite(number) ? null : cell)
            );
        var parts = new Dictionary<string, string>
        {
            ["title"] = Text(run.Title ?? run.Pipeline.Path),
            ["tone"] = verdict.Tone,
            ["headline"] = Text(verdict.Headline),
            ["findings"] = string.Concat(
                verdict.Findings.Select(
                    (finding, index) =>
                        Finding(finding, isOpen: index == 0 || (verdict.Tone == "good" && finding.Details.Count <= FewEnoughToShow))
                )
            ),
            ["steps"] = Text(
                string.Join(
                    '\n',
                    summaries.SelectMany(step => step.Lines.Select((line, index) => (index == 0 ? $"{step.Step}: " : "  ") + line))
                )
            ),
            ["about"] = Text(About()),
            ["inputs"] = string.Concat(
                run.Inputs.Take(MostInputs)
                    .Select(input =>
                        $"<tr><td>{Text(input.Path)}<td "
                        + $"class=\"number\">{Words.Number(input.Bytes)}<td><code>{(input.Sha256 ?? input.SampledSha256)![..12]}</code>"
                    )
            ),
            ["pipeline"] = Text(string.Concat(run.Overrides.Select(setting => $"# --set {setting}\n")) + pipelineText),
            ["zones"] = Serialise(
                new
                {
                    Name = "How each zone was solved",
                    Header = header[..columns],
                    run.Zones.Count,
                    Rows = zones,
                }
            ),
            ["content"] = content,
        };
        File.WriteAllText(
            path,
            Slot()
                .Replace(Resource("report.html"), slot =>
                    slot.Groups[1].Value is var name && parts.TryGetValue(name, out var part) ? part : Resource(name)
                )
        );
    }

    private static string Text(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);

    /// <summary>A browser's tools would go and look for a script's source map.</summary>
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Split("//# sourceMappingURL")[0];
    }

    private static string Finding((string Sentence, List<string> Details) finding, bool isOpen)
    {
        var (sentence, details) = finding;
        var items = details
            .Take(MostListed)
            .Concat(details.Count > MostListed ? [$"and {Words.Number(details.Count - MostListed)} more, which run.json lists"] : []);
        return details.Count == 0
            ? $"<li>{Text(sentence)}</li>\n"
            : $"<li><details{(isOpen ? " open" : "")}><summary>{Text(sentence)}</summary><ul>{string.Concat(items.Select(item => $"<li>{Text(item)}</li>"))}</ul></details></li>\n";
    }

    [GeneratedRegex(@"\{\{([\w.]+)\}\}")]
    private static partial Regex Slot();

    private string About() =>
        (run.Grid is { } grid ? $"{Words.Number(grid.Cols)} × {Words.Number(grid.Rows)} cells of {grid.CellSize} in {grid.Crs}. " : "")
        + $"Made from {run.Pipeline.Path} by Raster.Downscale {run.Version}, with GDAL {run.Gdal}."
        + (run.Inputs.Count > MostInputs ? $" The first {Words.Number(MostInputs)} inputs are listed; run.json has all." : "");
}
