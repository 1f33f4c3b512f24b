using System.IO.Compression;

namespace Raster.Downscale.Tests.Quantities;

/// <summary>Ways of writing or running a pipeline that must not change what it means.</summary>
public class SameMeaningTests : Farmland
{
    private const string ByCrop = "tables.planted={path: crops.csv, zones: state, id: code, by: [crop], value: ha}";
    private const string Area = "area: {allocate: {totals: planted, prior: 'fit * cell_area'}}";

    public SameMeaningTests()
    {
        Table("planted", "state", "s 1", "unit: ha");
        Write("crops.csv", "code,crop,ha\ns,maize,0.6\ns,rice,1.2\ns,teff,");
        Raster("fit", "1 1 1 0");
    }

    [Theory]
    [InlineData("total(area * yields)")]
    [InlineData("total(area * copied)")]
    [InlineData("total(grain)")]
    public void A_total_skips_a_crop_with_no_figure_or_no_area_but_not_one_with_no_yield(string expression)
    {
        WriteGrid("maize", "5 x 5 x");
        WriteGrid("rice", "3 3 3 3");
        WriteGrid("teff", "1 1 1 1");
        Layer("yields", "{path: '{crop}.tif'}");
        Run(Yaml(Area, "copied: {map: yields}", "grain: {map: area * yields}", $"all: {{map: {expression}}}"), "--set", ByCrop).Succeeds();
        Expect.Close([2.2, Missing, 2.2, 0], Cells("all"), 1e-6);
    }

    [Fact]
    public void A_mean_is_over_the_known_values_of_a_key()
    {
        WriteGrid("rain2019", "1 x x 4");
        WriteGrid("rain2020", "3 2 x 8");
        Layer("rain", "{path: 'rain{year}.tif', keys: {year: [2019, 2020]}, unit: mm}");
        RunCalmly("usual: {map: 'mean(rain, year)'}");
        Expect.Close([2, 2, Missing, 6], Cells("usual"));
        Assert.Equal("mm", UnitOf("usual"));
    }

    [Theory]
    [InlineData("2019/20", "2020/21")]
    [InlineData("2019-2020", "2020-2021")]
    [InlineData("Y2019", "Y2020")]
    public void Split_years_do_not_compete_for_land(string first, string second)
    {
        Write("crops.csv", $"code,crop,ha\ns,{first},2.4\ns,{second},2.4");
        Run(Yaml("area: {allocate: {totals: planted, prior: cell_area, capacity: cell_area}}"), "--set", ByCrop)
            .Succeeds()
            .Says("on its own");
        Expect.Close([0.6], Query("select distinct round(value, 6) from 'out/area.parquet'"));
    }

    [Fact]
    public void Cases_that_read_one_file_differently_stay_apart_on_the_command_line()
    {
        const string Cases =
            "layers.fit={by: crop, cases: {maize: {path: fit.tif, recode: {1: 1, 0: 0}}, default: {path: fit.tif, recode: {1: 0, 0: 1}}}}";
        Run(Yaml(Area), "--set", ByCrop, "--set", Cases).Succeeds();
        Expect.Close([0.2, 0.2, 0.2, 0], Cells("area/maize"), 1e-6);
        Expect.Close([0, 0, 0, 1.2], Cells("area/rice"), 1e-6);
    }

    [Theory]
    [InlineData("")]
    [InlineData("others: {aggregate: {layer: people, zones: market}}")]
    public void A_level_that_reaches_further_does_not_undo_clipped(string otherStep)
    {
        WriteZones("state", Plane, ("s", Box(0, 0, 350, 100)));
        WriteZones("district", Plane, ("a", Box(0, 0, 350, 100)));
        Raster("people", "10 10 10 10", "kind: count, clipped: true");
        RunCalmly(Sum("people"), otherStep);
        Expect.Close([40], Values("sums"));
        if (otherStep != "")
            Expect.Close([20, 20], Values("others"));
    }

    [Fact]
    public void Neighbours_wrap_round_the_globe_for_results_and_points_as_for_rasters()
    {
        WriteGrid("ring", "90 0 0 0 / 90 0 0 0", size: 90, west: -180, south: -90, crs: "EPSG:4326");
        Write("dots.csv", "lon,lat\n-170,10\n-170,-10");
        const string Globe = """
            grid: {crs: EPSG:4326, resolution: 90 deg, bounds: [-180, -90, 180, 90]}
            layers: {ring: {path: ring.tif}}
            tables: {dots: {path: dots.csv, x: lon, y: lat, crs: EPSG:4326, each: 90}}
            steps: {copy: {map: ring}, a: {map: 'focal_mean(copy, 1)'}, b: {map: 'focal_mean(ring, 1)'}, c: {map: 'focal_mean(dots, 1)'}}
            """;
        Run(Globe).Succeeds();
        Expect.Close([30, 30, 0, 30, 30, 30, 0, 30], Cells("a"));
        Assert.Equal(Cells("b"), Cells("a"));

        // Beyond the pole there are no points, so those three of the nine cells count as 0.
        Expect.Close([20, 20, 0, 20, 20, 20, 0, 20], Cells("c"));
    }

    [Theory]
    [InlineData("11_1")]
    [InlineData("11 1")]
    [InlineData("111")]
    public void Ids_that_differ_in_where_their_digits_part_are_two(string id)
    {
        WriteZones("state", Plane, ("1_11", Box(0, 0, 400, 100)));
        Write("planted.csv", $"code,value\n{id},1");
        Run(Yaml(Area)).Fails(2, $"The id '{id}' has no polygon");
    }

    [Fact]
    public void A_rerun_sees_a_raster_change_in_a_file_that_is_also_a_table()
    {
        void Download(string cells)
        {
            WriteGrid("fit", cells);
            File.Delete(PathOf("both.zip"));
            using var zip = ZipFile.Open(PathOf("both.zip"), ZipArchiveMode.Create);
            zip.CreateEntryFromFile(PathOf("fit.tif"), "fit.tif");
            zip.CreateEntryFromFile(PathOf("planted.csv"), "planted.csv");
        }
        string[] options = ["--set", "partition=state", "--set", "layers.fit.path=both.zip", "--set", "tables.planted.path=both.zip"];

        Download("1 0 0 0");
        Run(Yaml(Area), options).Succeeds();
        Download("0 0 0 1");
        Run(Yaml(Area), options).Succeeds();
        Expect.Close([0, 0, 0, 1], Cells("area"), 1e-6);
    }

    // The first two cells see 1 and 1, and 1, 1 and 10.
    [Theory]
    [InlineData("overrides.v.layers.access=national", "layers.national.scale=10")]
    [InlineData("overrides.u.layers.access=national", "layers.access.scale=10")]
    public void A_rerun_sees_a_change_in_the_layer_that_a_neighbour_uses(string own, string change)
    {
        Table("totals", "market", "u 1 / v 1", "unit: ha");
        Raster("access", "1 1 1 1");
        Raster("national", "1 1 1 1");
        var yaml = Yaml("area: {allocate: {totals: totals, prior: 'focal_mean(access, 1) * cell_area'}}");
        Run(yaml, "--set", "partition=market", "--set", own).Succeeds();
        Run(yaml, "--set", "partition=market", "--set", own, "--set", change).Succeeds();
        Expect.Close([0.2, 0.8], Cells("area")[..2], 1e-6);
    }

    [Fact]
    public void A_rerun_sees_a_change_in_an_estimate_that_has_no_polygons()
    {
        Table("seen", "district", "a 1 / b 2");
        string[] options = ["--set", "partition=state", "--set", "tables.guess={path: guess.csv, id: code, value: value}"];
        foreach (var error in new[] { 1, 3 })
        {
            Write("guess.csv", $"code,value\na,{1 + error}\nb,{2 + error}");
            Run(Yaml("check: {validate: {estimate: guess, observed: seen}}"), options).Succeeds();
            Expect.Close([error], Query("select mae from 'out/check.csv'"));
        }
    }
}
