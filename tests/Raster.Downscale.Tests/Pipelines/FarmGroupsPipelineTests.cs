namespace Raster.Downscale.Tests.Pipelines;

public class FarmGroupsPipelineTests : Sandbox
{
    private static readonly string Farms = Checkout.PathOf("testdata/country/farms");

    [Fact]
    public void The_papers_chain_keeps_every_sum()
    {
        Downscale(
                "run",
                Checkout.PathOf("pipelines/farm-groups.yaml"),
                "--out",
                PathOf("out"),
                "--set",
                "steps.height.map=elevation",
                "--set",
                "steps.farmed.map=farms * cell_area",
                "--set",
                "steps.in_degrees.aggregate={layer: nitrate, grid: {crs: EPSG:4326, resolution: 5 arcmin}}"
            )
            .Succeeds();
        var policies = $"'{Farms}/policies.csv'";

        Assert.InRange(
            Query("select max(abs(whole - 1)) from (select sum(value) whole from 'out/farms.parquet' group by zone, row, col)")[0],
            0,
            1e-9
        );
        Expect.Close(
            [0],
            Query(
                $"""
                select count(*) from 'out/farms.parquet' join '{Farms}/altitudes.csv' using ("group") join 'out/height.parquet' height using (zone, row, col)
                where height.value < "from" or height.value >= "to"
                """
            )
        );
        Expect.Close(
            Query($"select sum(coupled) from {policies} group by province, \"group\" order by province, \"group\""),
            Query(
                "select sum(value) from 'out/farmed.parquet' where \"group\" <> 'non_farm' group by zone, "
                    + "\"group\" order by zone, \"group\""
            ),
            1e-6
        );
        Expect.Close(
            Query($"select sum(decoupled) from {policies} group by province, landuse having sum(decoupled) > 0 order by province, landuse"),
            Query("select sum(value) from 'out/land.parquet' where scenario = 'decoupled' group by zone, landuse order by zone, landuse")
        );

        var nitrate = Query(
            $"""
            select sum(coupled * (c + d * greatest(0, ln(usd_per_t * tau * (b - a) / 1.1) / tau)))
            from {policies} join '{Farms}/responses.csv' using ("group", landuse) join '{Farms}/prices.csv' using (landuse)
            """
        );
        foreach (
            var (file, tolerance) in new[]
            {
                ("nitrate.parquet", 1e-9),
                ("nitrate_4km.parquet", 1e-9),
                ("in_degrees.parquet", 1e-6),
                ("nitrate_by_basin.csv", 1e-4),
            }
        )
        {
            Expect.Close(nitrate, Query($"select sum(value) from 'out/{file}' where scenario = 'coupled'"), tolerance);
        }
    }

    [CasesFact]
    public void Bern_from_district_totals_has_little_land_in_the_wrong_class_by_commune()
    {
        Downscale("run", Checkout.PathOf("pipelines/bern.yaml"), "--out", PathOf("out"), "--set", "output.formats=[]").Succeeds();

        // The even shares' figure is that of an independent NumPy trial.
        var wrong = Query("select sum(n * mae) / 2 / 583719 from 'out/check.csv' group by method order by method");
        Assert.InRange(wrong[0], 0, 0.065);
        Expect.Close(0.204, wrong[1], 0.001);
    }
}
