using Raster.Downscale.Benchmarks;

namespace Raster.Downscale.Tests.Steps;

public class BalanceTests : TwoZones
{
    private const string Yields =
        "gain: {by: crop, cases: {rice: fit, bean: 5 - fit}}, worth: {by: crop, cases: {fallow: 2, default: gain}}";

    [Fact]
    public void Production_is_met_through_yields_and_the_remainder_takes_the_land_left()
    {
        Balance("b,rice,30\nb,bean,10", ", prior: worth, remainder: fallow").Succeeds().Says("1 solved");

        var (expected, _) = PlainFischer.Solve(
            [10, 30, double.NaN],
            [
                [3, 2, 1],
                [2, 3, 4],
                [2, 2, 2],
            ],
            [
                [3, 2, 1],
                [2, 3, 4],
                [0, 0, 0],
            ],
            [5, 10, 10],
            1e-10
        );
        Expect.Close(
            [.. expected[0], .. expected[2], .. expected[1]],
            Query("select value from 'out/area.parquet' order by crop, col"),
            1e-6
        );
        Expect.Close([5, 10, 10], Query("select sum(value) from 'out/area.parquet' group by col order by col"));
        Expect.Close([10, 30], Query("select sum(value) from 'out/area.production.parquet' group by crop order by crop"), 1e-7);
        Expect.Close([2 * 40], Query("select sum(value) from 'out/worth.parquet'"), 1e-7);
    }

    [Fact]
    public void Without_a_remainder_the_crops_fill_all_land()
    {
        // Half of each piece for each crop gives 40 of rice and 22.5 of bean.
        Balance("b,rice,40\nb,bean,22.5", "").Succeeds();
        Expect.Close([Missing, 2.5, 5, 5], Cells("area/rice"), 1e-6);
    }

    [Theory]
    [InlineData("b,rice,81\nb,bean,1", ", remainder: fallow", "81 t rice is out of reach, since the land can give from 0 to 80 t")]
    [InlineData("b,rice,50\nb,bean,0", "", "from 80 to 80 t")]
    [InlineData("b,rice,80\nb,bean,30", ", remainder: fallow", "at most 73.9%")]
    [InlineData("b,rice,4\nb,bean,2", "", "name a 'remainder'")]
    public void A_target_out_of_reach_is_reported_with_what_can_be_reached(string rows, string settings, string reach)
    {
        // In the third case bean takes the first piece and s of the second: (15 + 2s) / 30 = (70 - 3s) / 80 gives 74%, found to 0.1%.
        Balance(rows, settings).Fails(1, "state b", reach);
        Assert.False(Directory.Exists(PathOf("out")));
    }

    [Fact]
    public void Land_on_which_no_crop_yields_goes_to_the_remainder_or_is_an_error()
    {
        WriteGrid("fit", "1 0 3 4");
        Balance("b,rice,35", ", remainder: fallow").Succeeds();
        Expect.Close(5, Cells("area/fallow")[1]);
        Balance("b,rice,70", "").Fails(1, "5 ha of land", "'remainder'");
    }

    private Ended Balance(string rows, string settings)
    {
        Write("tonnes.csv", "code,crop,t\n" + rows);
        var steps = $"area: {{balance: {{totals: tonnes, land: 10, yield: gain{settings}}}}}\nworth: {{map: 2 * total(area.production)}}";
        return Run(Yaml(steps, layers: Yields, tables: "tonnes: {path: tonnes.csv, zones: state, id: code, by: [crop], value: t}"));
    }
}
