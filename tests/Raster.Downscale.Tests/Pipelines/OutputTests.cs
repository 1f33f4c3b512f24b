using System.Text.Json;
using Raster.Downscale.Pipelines;
using Raster.Downscale.Tests.Steps;

namespace Raster.Downscale.Tests.Pipelines;

public class OutputTests : TwoZones
{
    [Fact]
    public void A_map_has_its_type_unit_description_nodata_and_place()
    {
        Run(Yaml(Allocate())).Succeeds();
        var info = JsonElement.Parse(Gdal("gdalinfo", "-json out/area/rice.tif"));
        var band = info.GetProperty("bands")[0];
        Assert.Equal(
            ["Float32", "ha", "area rice"],
            "type unit description".Split(' ').Select(field => band.GetProperty(field).GetString())
        );
        Assert.Equal(-9999, band.GetProperty("noDataValue").GetDouble());
        Assert.Equal([0, 100, 0, 100, 0, -100], info.GetProperty("geoTransform").Deserialize<double[]>());
        Assert.Contains("ID[\"EPSG\",6933]", info.GetProperty("coordinateSystem").GetProperty("wkt").GetString());
    }

    [Fact]
    public void A_grid_too_large_to_draft_in_memory_is_written_all_the_same()
    {
        Run(Yaml(Allocate()), "--set", "grid.bounds=[0, 0, 600000, 600000]").Succeeds();
        Assert.Equal("0.5", Gdal("gdallocationinfo", "-valonly -geoloc out/area/rice.tif 50 50").Trim());
        Assert.Equal("-9999", Gdal("gdallocationinfo", "-valonly -geoloc out/area/rice.tif 300000 300000").Trim());
        Assert.Equal(["area.parquet", "area/rice.qml", "area/rice.tif", "report.html", "run.json"], Snapshot().Keys);
    }

    [Fact]
    public void The_record_lists_input_hashes_and_the_files_written()
    {
        Run(Yaml(Allocate())).Succeeds();
        var inputs = RunJson()
            .GetProperty("inputs")
            .EnumerateArray()
            .ToDictionary(input => input.GetProperty("path").GetString(), input => input.GetProperty("sha256").GetString());
        Assert.Equal(["fit.tif", "totals.csv", "zones.geojson"], inputs.Keys);
        Assert.All(inputs, input => Assert.Equal(Snapshot(".")[input.Key], input.Value, ignoreCase: true));
        Assert.Equal(
            ["area/rice.tif", "area/rice.qml", "area.parquet", "report.html"],
            RunJson().GetProperty("files").Deserialize<string[]>()
        );
    }

    [Fact]
    public void A_rerun_removes_its_own_outdated_files_and_nothing_else()
    {
        Run(Yaml(Allocate() + "\nold: {map: area}")).Succeeds();
        Write("out/area/mine.tif", "a user's file");
        Write("out/area/rice.tif.aux.xml", "old statistics");
        Write("out/run.json", File.ReadAllText(PathOf("out/run.json")).Replace("\"area.parquet\"", "\"../totals.csv\", \"../fit.asc\""));

        Run(Yaml(Allocate())).Succeeds().Says("removed 3 files");

        Assert.Equal(["area.parquet", "area/mine.tif", "area/rice.qml", "area/rice.tif", "report.html", "run.json"], Snapshot().Keys);
        Assert.True(File.Exists(PathOf("totals.csv")) && File.Exists(PathOf("fit.asc")));
    }

    [Fact]
    public void An_output_never_overwrites_an_input()
    {
        Write("pipeline.yaml", Yaml("fit: {map: fit * 2}"));
        var before = Snapshot(".");
        Downscale("run", PathOf("pipeline.yaml"), "--out", Folder).Fails(2, "fit.tif would overwrite an input");
        Directory.CreateSymbolicLink(PathOf("link"), Folder);
        Downscale("run", PathOf("pipeline.yaml"), "--out", PathOf("link")).Fails(2, "fit.tif would overwrite an input");
        Directory.Delete(PathOf("link"));
        Assert.Equal(before, Snapshot("."));
    }

    [Fact]
    public void A_run_that_is_cancelled_while_writing_leaves_earlier_outputs_untouched()
    {
        Run(Yaml(Allocate())).Succeeds();
        var before = Snapshot();
        using var cancel = new CancellationTokenSource();
        var options = new RunOptions
        {
            OutputDirectory = PathOf("out"),
            Threads = 1,
            Progress = new AfterFirstFile(cancel.Cancel),
        };

        Assert.Throws<OperationCanceledException>(() =>
            Pipeline.Load(PathOf("pipeline.yaml"), "steps.area.allocate.prior=1").Run(options, cancel.Token)
        );

        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void Formats_can_be_chosen()
    {
        Run(Yaml(Allocate()), "--set", "output={formats: [csv], report: false}").Succeeds();
        Assert.Equal(["area.csv", "run.json"], Snapshot().Keys);
        Assert.StartsWith("row,col,x,y,zone,crop,value\n0,0,50,50,a,rice,0.", File.ReadAllText(PathOf("out/area.csv")));
        Expect.Close([0.5, 0.5, 0.2, 0.6, 0.8], Values("area"));
    }

    private sealed class AfterFirstFile(Action then) : IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (value is { Stage: "writing", Done: 1 })
                then();
        }
    }
}
