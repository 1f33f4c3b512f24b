using System.Collections.Concurrent;
using PuppeteerSharp;
using Raster.Downscale.Tests.Pipelines;

namespace Raster.Downscale.Tests.Reports;

/// <summary>report.html in headless Chromium. No page may log an error or ask for anything but itself.</summary>
public sealed class BrowserTests : ThreeCountries, IAsyncLifetime
{
    private static readonly string Chromium = Environment.GetEnvironmentVariable("DOWNSCALE_TEST_CHROMIUM");

    private readonly ConcurrentQueue<string> _trouble = new();
    private IBrowser _browser;
    private IPage _page;

    public async Task InitializeAsync()
    {
        // Chromium does not start as root with its sandbox on.
        string[] options =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-component-update",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        _browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Chromium,
                Args = options,
                Timeout = 120_000,
                DefaultViewport = new ViewPortOptions { Width = 1200, Height = 1400 },
            }
        );
        _page = await _browser.NewPageAsync();
        _page.Console += (_, said) => _trouble.Enqueue(said.Message.Text);
        _page.PageError += (_, error) => _trouble.Enqueue(error.Message);
        _page.Request += (_, asked) =>
        {
            if (asked.Request.Url != Address && !asked.Request.Url.StartsWith("data:", StringComparison.Ordinal))
                _trouble.Enqueue(asked.Request.Url);
        };
    }

    public async Task DisposeAsync()
    {
        await _browser.DisposeAsync();
        Assert.Empty(_trouble);
    }

    private string Address => new Uri(PathOf("out/report.html")).AbsoluteUri;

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
        var box = await (await _page.QuerySelectorAsync("#map .cells")).BoundingBoxAsync();
        foreach (var (cell, said) in new[] { (0, "no data"), (3, "0.8 hab"), (5, "0.6 hac") })
        {
            await _page.Mouse.MoveAsync(box.X + (box.Width * (cell + 0.5m) / 6), box.Y + (box.Height / 2));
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
        Assert.Null(await _page.QuerySelectorAsync("img"));
    }

    [BrowserFact]
    public async Task Districts_through_time_get_a_line_for_each_crop_and_tables_sort()
    {
        Downscale("run", Checkout.PathOf("pipelines/california.yaml"), "--out", PathOf("out")).Succeeds();
        await _page.GoToAsync(Address);

        // Two steps of eight crops.
        Assert.Equal(16, (await _page.QuerySelectorAllAsync("#series polyline")).Length);
        await _page.ClickAsync("#tables th:nth-child(2) button");
        await _page.ClickAsync("#tables th:nth-child(2) button");
        Assert.EndsWith("1998", await Text("#tables td:nth-child(2)"));
    }

    private async Task ShowsMapsAndScores(string pipeline, string verdict, params string[] options)
    {
        Downscale(["run", Checkout.PathOf($"pipelines/{pipeline}.yaml"), "--out", PathOf("out"), .. options]).Succeeds();
        await Open();
        Task<string> Picture() => _page.EvaluateExpressionAsync<string>("document.querySelector('#map .cells').toDataURL()");
        var before = await Picture();

        await _page.SelectAsync("#maps select[name=crop]", "wheat");
        await _page.WaitForFunctionAsync("() => document.querySelector('#legend h3').textContent.endsWith('wheat')");

        Assert.NotEqual(before, await Picture());
        Assert.Contains(verdict, await Text("#verdict h2"));
        Assert.Contains("ha per cell", await Text("#legend"));
        Assert.Contains("cropland", await Text("#comparisons table"));
        Assert.True((await _page.QuerySelectorAllAsync("#comparisons .dot")).Length >= 90);
        await _page.SetViewportAsync(new ViewPortOptions { Width = 360, Height = 700 });
        Assert.True(await _page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= 360"));
    }

    private async Task Open()
    {
        await _page.GoToAsync(Address);
        await _page.WaitForSelectorAsync("#legend h3");
    }

    private Task<string> Text(string selector) =>
        _page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);

    private sealed class BrowserFactAttribute : FactAttribute
    {
        public bool NeedsCases { get; set; }

        public override string Skip =>
            Chromium is null ? "scripts/test runs this with the Chromium that it finds or installs."
            : NeedsCases ? Checkout.WhyNoCases
            : null;
    }
}
