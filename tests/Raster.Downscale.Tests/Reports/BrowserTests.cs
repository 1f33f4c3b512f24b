using PuppeteerSharp;

namespace Raster.Downscale.Tests.Reports;

/// <summary>The report's verdict, maps, plots and tables.</summary>
public sealed class BrowserTests : InBrowser
{
    [BrowserFact]
    public Task The_demo_has_a_picker_that_changes_the_map() => ShowsMapsAndScores("demo", "Every total is met.");

    [BrowserFact(NeedsCases = true)]
    public Task So_has_brazil() => ShowsMapsAndScores("brazil", "caps were relaxed in", "--set", $"data={Checkout.Cases}/brazil");

    [BrowserFact]
    public async Task The_pointer_gets_the_cells_value_and_zone_and_a_failed_country_comes_first()
    {
        WriteTotals(a: 9);
        Run(Yaml(allocate: "prior: fit, capacity: cell_area")).Fails(1);
        await Open();

        Assert.Contains("This run is incomplete", await Text("main > :first-child h2"));
        Assert.Contains("country a", await Text("#verdict"));
        var box = await (await Page.QuerySelectorAsync("#map .cells")).BoundingBoxAsync();
        foreach (var (cell, said) in new[] { (0, "no data"), (3, "0.8 hab"), (5, "0.6 hac") })
        {
            await Page.Mouse.MoveAsync(box.X + (box.Width * (cell + 0.5m) / 6), box.Y + (box.Height / 2));
            Assert.StartsWith(said, await Text("#readout"));
        }
    }

    [BrowserFact]
    public async Task A_crop_named_script_stays_text()
    {
        const string Crop = "</script><script>console.error(1)</script><img src=x>{{title}}";
        Write("totals.csv", $"code,crop,ha\na,{Crop},1\nb,{Crop},9\nc,{Crop},1\n");
        Run(
                Yaml(
                    "sums: {aggregate: {layer: area, zones: country}}\ncheck: {validate: {estimate: area, observed: totals}}",
                    allocate: "capacity: cell_area, infeasible: shortfall"
                ) + $"title: '{Crop}'"
            )
            .Succeeds();
        await Open();

        Assert.Equal(Crop, await Text("h1"));
        Assert.Equal(Crop, await Text("#maps select[name=crop] option"));
        Assert.Contains(Crop, await Text("#verdict"));
        Assert.Null(await Page.QuerySelectorAsync("img"));
    }

    [BrowserFact]
    public async Task Districts_through_time_get_a_line_for_each_crop_and_tables_sort()
    {
        Downscale("run", Checkout.PathOf("pipelines/california.yaml"), "--out", PathOf("out")).Succeeds();
        await Page.GoToAsync(Address);

        // Two steps of eight crops.
        Assert.Equal(16, (await Page.QuerySelectorAllAsync("#series polyline")).Length);
        await Page.ClickAsync("#tables th:nth-child(2) button");
        await Page.ClickAsync("#tables th:nth-child(2) button");
        Assert.EndsWith("1998", await Text("#tables td:nth-child(2)"));
    }

    private async Task ShowsMapsAndScores(string pipeline, string verdict, params string[] options)
    {
        Downscale(["run", Checkout.PathOf($"pipelines/{pipeline}.yaml"), "--out", PathOf("out"), .. options]).Succeeds();
        await Open();
        Task<string> Picture() => Page.EvaluateExpressionAsync<string>("document.querySelector('#map .cells').toDataURL()");
        var before = await Picture();

        await Page.SelectAsync("#maps select[name=crop]", "wheat");
        await Page.WaitForFunctionAsync("() => document.querySelector('#legend h3').textContent.endsWith('wheat')");

        Assert.NotEqual(before, await Picture());
        Assert.Contains(verdict, await Text("#verdict h2"));
        Assert.Contains("ha per cell", await Text("#legend"));
        Assert.Contains("cropland", await Text("#comparisons table"));
        Assert.True((await Page.QuerySelectorAllAsync("#comparisons .dot")).Length >= 90);
        await Page.SetViewportAsync(new ViewPortOptions { Width = 360, Height = 700 });
        Assert.True(await Page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= 360"));
    }
}
