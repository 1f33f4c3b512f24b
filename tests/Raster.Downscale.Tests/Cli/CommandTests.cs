using System.Diagnostics;
using Raster.Downscale.Cli;
using Raster.Downscale.Tests.Steps;

namespace Raster.Downscale.Tests.Cli;

public class CommandTests : TwoZones
{
    [Fact]
    public void Set_changes_adds_and_removes_settings()
    {
        Write("totals.csv", "code,crop,year,ha\na,rice,2023,3\na,rice,2024,9");
        Run(
                Yaml(Allocate("prior: fit, capacity: 0")),
                "--set",
                "tables.totals.where.year=2023",
                "--set",
                "steps.area.allocate.prior=min(fit, 1)",
                "--set",
                "steps.area.allocate.capacity="
            )
            .Succeeds();
        Expect.Close([2, 1, Missing, Missing], Cells("area/rice"), 1e-7);
    }

    [Theory]
    [InlineData("--set", "grid.resolutoin=1", "--set grid.resolutoin: 'grid' has no key 'resolutoin'")]
    [InlineData("--set", "grid", "as in tables.harvested.where.year=2023")]
    [InlineData("--set", "version.x=1", "has a value of its own")]
    [InlineData("--set", "data=nowhere", "does not exist")]
    [InlineData("--threads", "0", "from 1 up")]
    [InlineData("--speed", "1", "--speed")]
    public void A_wrong_call_has_exit_status_2(string option, string value, string message) =>
        Run(Yaml(Allocate()), option, value).Fails(2, message);

    [Fact]
    public void A_missing_pipeline_has_exit_status_2()
    {
        Downscale("run", PathOf("none.yaml")).Fails(2, "none.yaml: There is no such pipeline file");
        Downscale().Fails(2, "downscale run PIPELINE");
    }

    [Fact]
    public void A_log_gets_plain_lines_and_quiet_gets_none()
    {
        Assert.Matches(@"^(\[ *[0-9.]+ s\] [a-z :0-9]+\n)+$", Run(Yaml(Allocate())).Succeeds().Says("Wrote 5 files").Errors);
        Assert.Equal(new Ended(0, "", ""), Run(Yaml(Allocate()), "--quiet"));
    }

    [Fact]
    public void A_terminal_gets_progress_bars()
    {
        Write("pipeline.yaml", Yaml(Allocate()));
        using StringWriter output = new(),
            terminal = new();
        Assert.Equal(0, new Commands(output, terminal, isTerminal: true).Run(["run", PathOf("pipeline.yaml")]));
        Assert.Contains("100%", terminal.ToString());
        Assert.True(File.Exists(PathOf("out/pipeline/area/rice.tif")));
    }

    [Fact]
    public void The_launcher_runs_from_any_folder_and_narrow_vectors_give_the_same_map()
    {
        Write("pipeline.yaml", Yaml(Allocate("prior: fit, capacity: 0.7 * cell_area, weighting: shares")));
        Launch("DOTNET_EnableAVX2", "0").Succeeds();
        Expect.Close([0.65, 0.575, 0.675, 0.7], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void A_gdal_that_cannot_be_loaded_is_a_clear_error()
    {
        Write("pipeline.yaml", Yaml(Allocate()));
        Launch("DOWNSCALE_GDAL", PathOf("libgdal.so")).Fails(2, "DOWNSCALE_GDAL", "cannot be loaded", "1 problem");
    }

    private Ended Launch(string variable, string value)
    {
        var start = new ProcessStartInfo(Checkout.PathOf("scripts/downscale"), ["run", "pipeline.yaml", "--out", "out"])
        {
            WorkingDirectory = Folder,
        };
        start.Environment[variable] = value;
        var (status, output, errors) = Checkout.Start(start);
        return new Ended(status, output, errors);
    }
}
