using System.Collections.Concurrent;
using PuppeteerSharp;
using Raster.Downscale.Tests.Pipelines;

namespace Raster.Downscale.Tests.Reports;

/// <summary>report.html in headless Chromium. No page may log an error or ask for anything but itself.</summary>
public abstract class InBrowser : ThreeCountries, IAsyncLifetime
{
    private static readonly string Chromium = Environment.GetEnvironmentVariable("DOWNSCALE_TEST_CHROMIUM");

    private readonly ConcurrentQueue<string> _trouble = new();
    private IBrowser _browser;

    protected IPage Page { get; private set; }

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
        Page = await _browser.NewPageAsync();
        Page.Console += (_, said) => _trouble.Enqueue(said.Message.Text);
        Page.PageError += (_, error) => _trouble.Enqueue(error.Message);
        Page.Request += (_, asked) =>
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

    protected string Address => new Uri(PathOf("out/report.html")).AbsoluteUri;

    protected async Task Open()
    {
        await Page.GoToAsync(Address);
        await Page.WaitForSelectorAsync("#legend h3");
    }

    protected Task<string> Text(string selector) =>
        Page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);

    protected sealed class BrowserFactAttribute : FactAttribute
    {
        public bool NeedsCases { get; set; }

        public override string Skip =>
            Chromium is null ? "scripts/test runs this with the Chromium that it finds or installs."
            : NeedsCases ? Checkout.WhyNoCases
            : null;
    }
}
