using System.Globalization;

namespace Raster.Downscale.Tests.Reports;

/// <summary>The report's maps of errors and of the intervals' width, and its plots of covariates.</summary>
public sealed class DiagnosticsTests : InBrowser
{
    private const string Check = "check: {validate: {estimate: area, observed: seen, baselines: {land: cell_area}}}";
    private const string Districts = "district: {path: districts.geojson, id: code, name: group, within: country}";
    private const string Seen = "seen: {path: seen.csv, zones: district, id: code, by: [crop], value: ha, unit: ha}";

    // Country c's 1.1 ha of rice give its districts 0.5 and 0.6 by the prior, and 0.55 each by land. Its wheat is ten times that.
    [BrowserFact]
    public async Task Zones_of_one_name_get_their_own_errors_for_the_chosen_crop_and_method()
    {
        WriteZones(
            "districts",
            Plane,
            ("d4", Box(500, 0, 600, 100)),
            ("d1", Box(0, 0, 150, 100)),
            ("d2", Box(150, 0, 400, 100)),
            ("d3", Box(400, 0, 500, 100))
        );
        Write("totals.csv", "code,crop,ha\na,rice,1\nb,rice,1.6\nc,rice,1.1\na,wheat,1\nb,wheat,1\nc,wheat,11\n");
        Write("seen.csv", "code,crop,ha\nd2,rice,1.6\nd3,rice,0.75\nd4,rice,0.35\nd3,wheat,0\nd4,wheat,11\n");
        var yaml = Yaml(Check, Districts, tables: Seen);
        Run(yaml).Succeeds();

        // A new step makes the report anew, from stored results.
        Run(yaml, "--set", "steps.sums={aggregate: {layer: area, zones: country}}").Succeeds();
        await Open();
        await Choose("crop", "rice", "estimate less observed · rice");
        Assert.Equal(("d (d1)|not scored: no observed figure", "not scored"), await ZoneAt(75));
        Assert.Equal(("d (d3)|observed 0.75 ha|estimate 0.5 ha|error −0.25 ha (−33.3%)", "below −0.1"), await ZoneAt(450));

        await Choose("method", "land", "land less observed · rice");
        await Choose("error as", "per cent", "land less observed · rice");
        Assert.Equal("−10 to +10", (await ZoneAt(250)).Class);
        Assert.Equal(("d (d3)|observed 0.75 ha|land 0.55 ha|error −0.2 ha (−26.7%)", "−50 to −25"), await ZoneAt(450));
        Assert.Equal(("d (d4)|observed 0.35 ha|land 0.55 ha|error +0.2 ha (+57.1%)", "+50 to +100"), await ZoneAt(550));

        await Choose("crop", "wheat", "land less observed · wheat");
        Assert.Equal(("d (d3)|observed 0 ha|land 5.5 ha|error +5.5 ha", "observed is 0"), await ZoneAt(450));
        Assert.Equal("not scored", (await ZoneAt(250)).Class);
    }

    // Of 42,000 pairs, the plot keeps those of every second zone. An even prior gives each strip 3 ha.
    [BrowserFact]
    public async Task Zones_that_the_plot_leaves_out_are_on_the_map()
    {
        var strips = Enumerable.Range(0, 300).ToList();
        var crops = Enumerable.Range(0, 140).ToList();
        WriteZones("districts", Plane, [.. strips.Select(strip => ($"s{strip}", Box(2 * strip, 0, (2 * strip) + 2, 100)))]);
        Write("totals.csv", "code,crop,ha\n" + string.Concat(crops.Select(crop => $"a,c{crop},225\nb,c{crop},375\nc,c{crop},300\n")));
        Write("seen.csv", "code,crop,ha\n" + string.Concat(crops.SelectMany(crop => strips.Select(strip => $"s{strip},c{crop},1\n"))));
        Run(Yaml(Check, Districts, tables: Seen, allocate: "prior: cell_area") + "output: {formats: [parquet]}").Succeeds();
        await Open();
        await Choose("crop", "c7", "estimate less observed · c7");

        Assert.Contains("of the zones are drawn", await Text("#comparisons"));
        foreach (var strip in new[] { 150, 151 })
            Assert.Equal($"s (s{strip})|observed 1 ha|estimate 3 ha|error +2 ha (+200%)", (await ZoneAt((2 * strip) + 1)).Said);
    }

    // A country's total is known, so its bounds are the total, and they hold it.
    [BrowserFact]
    public async Task Intervals_get_a_map_of_their_width_with_no_sum_and_stand_beside_their_values()
    {
        const string Steps = "sums: {aggregate: {layer: area, zones: country}}\ncheck: {validate: {estimate: area, observed: totals}}";
        Run(Yaml(Steps, allocate: "prior: fit, interval: 0.8")).Succeeds();
        await Open();

        Assert.Contains("the 80% intervals hold 100% of 3 observed figures", await Text("#verdict"));
        Assert.Contains("interval_score adds to the width 10 times", await Text("#comparisons"));
        Assert.Contains("Sum", await Text("#legend"));
        foreach (var layer in new[] { "area.low", "area.high", "area: interval width" })
        {
            await Page.SelectAsync("#maps select[name=result]", layer);
            await Page.WaitForFunctionAsync("name => document.querySelector('#legend h3').textContent.startsWith(name)", layer);
            Assert.DoesNotContain("Sum", await Text("#legend"));
        }
        var box = await (await Page.QuerySelectorAsync("#map .cells")).BoundingBoxAsync();
        await Page.Mouse.MoveAsync(box.X + (box.Width * 5.5m / 6), box.Y + (box.Height / 2));
        var width = Cells("area.high/rice")[5] - Cells("area.low/rice")[5];
        Assert.True(width > 0);
        Assert.Equal(width, Number((await Text("#readout strong")).Split(' ')[0]), 1e-3);
        Assert.Empty(Directory.GetFileSystemEntries(PathOf("out"), "*width*"));

        var table = Assert.Single(await Texts("#tables select option"), name => name.StartsWith("sums", StringComparison.Ordinal));
        await Page.SelectAsync("#tables select", table);
        Assert.Equal(["zone", "rice", "rice low", "rice high"], await Texts("#tables th"));
        Assert.Equal(["b", "1.6", "1.6", "1.6"], await Texts("#tables tr:nth-child(2) td"));
    }

    [BrowserFact]
    public async Task The_strongest_covariate_comes_first_and_categories_are_points_even_from_stored_results()
    {
        var yaml = Learning("covariates: [soil, rain], penalty: 0.000001, spatial: false, curves: false, interactions: false");
        Run(yaml).Succeeds();
        Run(yaml, "--set", "steps.sums={aggregate: {layer: area, zones: state}}").Succeeds();
        await Open();

        Assert.Equal(["rain", "soil"], await Texts("#effects figcaption"));
        Assert.Single(await Texts("#effects figure:nth-child(1) polyline"));
        Assert.Empty(await Texts("#effects figure:nth-child(2) polyline"));
        foreach (var (plot, ratio) in new[] { (1, 8), (2, 1.5) })
        {
            var factors = Array.ConvertAll(await Texts($"#effects figure:nth-child({plot}) title"), text => Number(text.Split("× ")[1]));
            Assert.Equal(ratio, factors[^1] / factors[0], 0.03 * ratio);
        }
        Assert.DoesNotContain("no better", await Text("#verdict"));
    }

    [BrowserFact]
    public async Task A_prior_whose_base_is_the_truth_is_no_better_and_without_covariates_has_no_plots()
    {
        var yaml = Learning("base: truth * cell_area");
        Run(yaml).Succeeds();
        Run(yaml, "--set", "steps.sums={aggregate: {layer: area, zones: state}}").Succeeds();
        await Open();

        Assert.Contains("In 'learned', the learned prior is no better than its base", await Text("#verdict"));
        Assert.NotNull(await Page.QuerySelectorAsync("#verdict.mixed"));
        Assert.NotNull(await Page.QuerySelectorAsync("#effects[hidden]"));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Each of 48 cells is a district. Rain from 0.5 to 3.5 doubles its figure with each unit, and soil 2 adds half.</summary>
    private string Learning(string settings)
    {
        var cells = Enumerable.Range(0, 48).Select(at => (At: at, Rain: 0.5 + (at % 4), Soil: 1 + (at / 4 % 2))).ToList();
        var figures = cells.ConvertAll(cell => 0.01 * Math.Pow(2, cell.Rain) * (cell.Soil == 2 ? 1.5 : 1));
        WriteGrid("rain", string.Join(' ', cells.Select(cell => cell.Rain)));
        WriteGrid("soil", string.Join(' ', cells.Select(cell => cell.Soil)));
        WriteGrid("truth", string.Join(' ', figures));
        WriteZones("states", Plane, ("0", Box(0, 0, 2400, 100)), ("1", Box(2400, 0, 4800, 100)));
        WriteZones("districts", Plane, [.. cells.Select(cell => ($"{cell.At}", Box(100 * cell.At, 0, 100 * (cell.At + 1), 100)))]);
        Write("seen.csv", "code,ha\n" + string.Concat(figures.Select((figure, at) => $"{at},{figure}\n")));
        Write("totals.csv", $"code,ha\n0,{figures.Sum() / 2}\n1,{figures.Sum() / 2}\n");
        return $$"""
            partition: state
            grid: {like: rain.tif}
            zones:
              state: {path: states.geojson, id: code}
              district: {path: districts.geojson, id: code, within: state}
            layers: {rain: {path: rain.tif}, soil: {path: soil.tif, kind: class}, truth: {path: truth.tif, kind: fraction} }
            tables:
              totals: {path: totals.csv, zones: state, id: code, value: ha, unit: ha}
              seen: {path: seen.csv, zones: district, id: code, value: ha, unit: ha}
            steps:
              learned: {learn: {observed: seen, folds: state, {{settings}} } }
              area: {allocate: {totals: totals, prior: learned} }
            """;
    }

    private async Task Choose(string list, string value, string heading)
    {
        await Page.SelectAsync($"#comparisons select[name='{list}']", value);
        await Page.WaitForFunctionAsync("heading => document.querySelector('.errors h3')?.textContent === heading", heading);
    }

    /// <summary>What pointing at so many metres from the west tells, and the legend's label for the colour there.</summary>
    private async Task<(string Said, string Class)> ZoneAt(int metres)
    {
        const string Look = """
            async share => {
              const map = document.querySelector(".errors .map");
              map.scrollIntoView({ block: "center" });
              await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
              const box = map.getBoundingClientRect();
              const [x, y] = [Math.round(box.x + 13 + share * (box.width - 26)), Math.round(box.y + box.height / 2)];
              map.dispatchEvent(new MouseEvent("mousemove", { clientX: x, clientY: y }));

              const canvas = map.querySelector("canvas");
              const corner = canvas.getBoundingClientRect();

              // Chromium logs a warning if one canvas is read twice.
              const copy = new OffscreenCanvas(1, 1).getContext("2d");
              copy.drawImage(canvas, Math.round(corner.x - x), Math.round(corner.y - y));
              const colour = `rgb(${copy.getImageData(0, 0, 1, 1).data.slice(0, 3).join(", ")})`;
              const entry = [...document.querySelectorAll(".errors li")].find(own => own.firstChild.style.backgroundColor === colour);
              return [[...map.querySelectorAll(".readout > *")].map(line => line.textContent).join("|"), entry?.textContent ?? colour];
            }
            """;
        var seen = await Page.EvaluateFunctionAsync<string[]>(Look, metres / 600.0);
        return (seen[0], seen[1]);
    }

    private Task<string[]> Texts(string selector) =>
        Page.EvaluateFunctionAsync<string[]>("selector => [...document.querySelectorAll(selector)].map(own => own.textContent)", selector);
}
