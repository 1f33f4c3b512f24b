using Raster.Downscale.Benchmarks.Synthetic;

namespace Raster.Downscale.Tests.Pipelines;

public class DemoTests : Sandbox
{
    private static readonly string Demo = Checkout.PathOf("pipelines/demo.yaml"),
        Country = Checkout.PathOf("testdata/country");

    [Fact]
    public void The_demo_meets_its_totals_and_beats_the_baselines()
    {
        Downscale("run", Demo, "--out", PathOf("out")).Succeeds().Says("6 solved");

        var errors = Query(
            $"""
            select abs(sum(value) / harvested_ha - 1) from 'out/area.parquet' map
            join '{Country}/harvested.csv' totals on map.zone = totals.province::text and map.crop = totals.crop group by zone, map.crop, harvested_ha
            """
        );
        Assert.Equal(30, errors.Length);
        Assert.All(errors, error => Assert.InRange(error, 0, 1e-7));
        Expect.Close(
            Query($"select sum(harvested_ha) from '{Country}/harvested.csv' where crop = 'maize'")[0],
            Cells("area/maize").Where(double.IsFinite).Sum(),
            1e-6
        );
        Expect.Close(Query($"select sum(harvested_ha) from '{Country}/harvested.csv'")[0], Values("by_district").Sum(), 1e-7);
        Expect.Close([1, 1, 1, 1, 1], Query("select (arg_max(method, r2) = 'estimate')::int from 'out/check.csv' group by crop"));
    }

    [Fact]
    public void The_bytes_do_not_depend_on_the_threads_and_the_maps_are_cloud_optimised()
    {
        // Fine enough for overviews and many chunks to a zone, and with too little land, so that the flow runs too.
        string[] settings =
        [
            "--set",
            "grid.resolution=15 arcsec",
            "--set",
            "steps.area.allocate.capacity=0.75 * cropland * cell_area",
            "--set",
            "steps.area.allocate.infeasible=relax",
        ];
        Downscale(["run", Demo, "--out", PathOf("one"), "--threads", "1", .. settings]).Succeeds().Says("relaxed");
        Downscale(["run", Demo, "--out", PathOf("out"), "--threads", "5", .. settings]).Succeeds();

        Assert.Equal(Snapshot("one"), Snapshot());
        foreach (var map in new[] { "area/rice", "area.excess", "crop_value" })
        {
            Assert.Contains(
                "is a valid cloud optimized",
                Checkout.Python(Folder, "-m", "osgeo_utils.samples.validate_cloud_optimized_geotiff", "--full-check=yes", $"out/{map}.tif")
            );
        }

        Assert.Contains("Overviews", Gdal("gdalinfo", "out/area/rice.tif"));
    }

    [Fact]
    public void The_known_truth_adds_up_to_the_census_by_exact_coverage()
    {
        Run(
                $$"""
                data: {{Country}}
                grid: {like: landcover.tif}
                zones: {district: {path: districts.geojson, id: code} }
                layers: {truth: {path: "truth/{crop}.tif", kind: count} }
                tables: {census: {path: census.csv, zones: district, id: district, across: crop} }
                keys: {crop: [maize, rice]}
                steps: {check: {validate: {estimate: truth, observed: census} } }
                """
            )
            .Succeeds();
        Assert.All(Query("select r2 from 'out/check.csv'"), r2 => Assert.InRange(r2, 0.99, 1));
    }

    [Fact]
    public void The_spam_pipeline_meets_every_statistic_and_keeps_its_pool()
    {
        string[] land = ["--set", "steps.equipped_land={map: {expression: irrigated_land, zones: district}}"];
        Downscale(["run", Checkout.PathOf("pipelines/spam.yaml"), "--out", PathOf("out"), .. land]).Succeeds().Says("6 solved");

        void AssertNoGap(int rows, string sql) => Expect.Close(new double[rows], Query(sql), 2e-7);
        string ByProvince(string layer, string keys) =>
            $"(select zone::int // 10000 province, {keys}, sum(value) amount from 'out/{layer}.parquet' group by all)";
        AssertNoGap(
            30,
            $"select amount / harvested_ha - 1 from {ByProvince("area.all", "crop")} join '{Country}/harvested.csv' using (province, crop)"
        );
        AssertNoGap(
            30,
            $"select amount / production_t - 1 from {ByProvince("area.production", "crop")} join '{Country}/production.csv' using "
                + "(province, crop)"
        );
        AssertNoGap(
            30,
            $"""
            select amount / harvested_ha - high from {ByProvince(
                "area",
                "crop, system"
            )} join '{Country}/harvested.csv' using (province, crop)
            join '{Country}/systems.csv' using (province, crop) where system = 'high'
            """
        );
        AssertNoGap(
            1,
            $"""
            select max(abs(amount / maize - 1)) from (select zone::int district, sum(value) amount from 'out/area.parquet' where crop = 'maize' group by all)
            join '{Country}/survey.csv' using (district) where maize > 0
            """
        );
        AssertNoGap(
            1,
            """
            select max(abs(h.value / p.value - if(crop = 'rice' and system = 'irrigated', 1.6, 1)))
            from 'out/area.parquet' h join 'out/area.physical.parquet' p using (row, col, zone, crop, system)
            """
        );
        AssertNoGap(
            1,
            """
            select greatest(0, max(used - coalesce(value, 0))) from 'out/equipped_land.parquet'
            right join (select row, col, zone, sum(value) used from 'out/area.physical.parquet' where system = 'irrigated' group by all) using (row, col, zone)
            """
        );
    }

    [Fact]
    public void The_balance_pipeline_meets_its_production()
    {
        Downscale("run", Checkout.PathOf("pipelines/balance.yaml"), "--out", PathOf("out")).Succeeds().Says("6 solved");
        Expect.Close(
            Query($"select production_t from '{Country}/production.csv' order by province, crop"),
            Query("select sum(value) from 'out/area.production.parquet' group by zone, crop order by zone, crop"),
            1e-7
        );
    }

    [Fact]
    public void The_pipeline_in_the_readme_runs()
    {
        var yaml = File.ReadAllText(Checkout.PathOf("README.md")).Split("```yaml")[1].Split("```")[0];
        Run(yaml, "--set", $"data={Country}").Succeeds().Says("6 solved");
        Assert.True(File.Exists(PathOf("out/area/maize.tif")));
    }

    [Fact]
    public void The_generator_gives_the_country_in_the_checkout()
    {
        using (var writer = new CountryWriter(Folder, scale: 1, seed: 7))
            writer.Write();
        const string Totals = "select harvested_ha from '{0}/harvested.csv' order by province, crop";
        Expect.Close(Query(Totals.Replace("{0}", Country)), Query(Totals.Replace("{0}", Folder)), 1e-3);
        Assert.Equal(Snapshot(Country).Keys.Where(name => !name.EndsWith(".aux.xml", StringComparison.Ordinal)), Snapshot(".").Keys);
    }
}
