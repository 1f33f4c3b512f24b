namespace Raster.Downscale.Tests.Pipelines;

public class TwoSeasonsTests : Sandbox
{
    [Fact]
    public void Each_season_fits_the_cropland_and_the_two_together_use_some_of_it_twice()
    {
        var pipeline = Checkout.PathOf("pipelines/two-seasons.yaml");
        Downscale("run", pipeline, "--out", PathOf("out"), "--set", "steps.land={map: cropland}").Succeeds();

        const string Both = "read_parquet(['out/wet.parquet', 'out/dry.parquet'])";
        Expect.Close(
            Query($"select harvested_ha from '{Checkout.PathOf("testdata/country/harvested.csv")}' order by province, crop"),
            Query($"select sum(value) from {Both} group by zone, crop order by zone, crop"),
            1e-7
        );

        double MostUse(string crops) =>
            Query(
                $"""
                select max(used / coalesce(land.value, 1e-30))
                from (select zone, row, col, sum(value) as used from {Both} where {crops} group by all)
                left join 'out/land.parquet' land using (zone, row, col)
                """
            )[0];
        Assert.InRange(MostUse("crop != 'wheat'"), 0, 1 + 1e-6);
        Assert.InRange(MostUse("crop in ('wheat', 'cassava', 'coffee')"), 0, 1 + 1e-6);
        Assert.InRange(MostUse("true"), 1.01, 2);
    }
}
