using Xunit.Abstractions;

namespace Raster.Downscale.Tests.Pipelines;

public class ClimateTests(ITestOutputHelper output) : Sandbox
{
    [Fact]
    public void Stations_give_layers_and_then_an_allocation_whatever_the_threads()
    {
        Climate("--threads", "1");
        Expect.Close(
            Query($"select harvested_ha from '{Checkout.PathOf("testdata/country/harvested.csv")}' order by province, crop"),
            Query("select sum(value) from 'out/area.parquet' group by zone, crop order by zone, crop"),
            1e-6
        );
        Expect.Close(
            [-0.006],
            Query("select value from 'out/climate.parameters.csv' where variable = 'temperature' and parameter = 'elevation'"),
            5e-4
        );

        var alone = Snapshot();
        Climate("--threads", "3");
        Assert.Equal(alone, Snapshot());
    }

    [Theory]
    [InlineData("none")]
    [InlineData("log")]
    public void Averages_lower_the_error_where_stations_are_sparse_and_the_map_keeps_to_them(string transform)
    {
        File.WriteAllLines(PathOf("few.csv"), File.ReadLines(Checkout.PathOf("testdata/country/stations.csv")).Take(13));
        double ErrorWith(string averages)
        {
            Climate(
                "--set",
                $"tables.stations.path={PathOf("few.csv")}",
                "--set",
                $"steps={{climate: {{interpolate: {{points: stations, variables: [rain], transform: {transform}{averages} }} }} }}",
                "--set",
                "steps.miss.map=climate[rain] - truth",
                "--set",
                "steps.means.aggregate={layer: climate, zones: province, statistic: mean}",
                "--set",
                "layers={truth: {path: rainfall.tif}}"
            );
            return Query("select sqrt(avg(value * value)) from 'out/miss.parquet'")[0];
        }

        var (without, with) = (ErrorWith(""), ErrorWith(", averages: rain_means"));
        output.WriteLine($"RMSE {without:0} without averages, {with:0} with.");
        Assert.InRange(with, 0, without);
        Expect.Close(Query($"select rain from '{Checkout.PathOf("testdata/country/rain_by_province.csv")}'"), Values("means"), 0.005);
    }

    [CasesTheory]
    [InlineData("sic97_train", "sic97_validation", "x: x, y: y", "rainfall", "sqrt(avg(miss * miss))", 57)]
    [InlineData("jura_incomplete", "jura_validation", "x: Xloc, y: Yloc", "Cd, Ni, Zn", "avg(abs(miss))", 0.5)]
    public void Real_stations_are_predicted_as_well_as_by_kriging(
        string known,
        string unknown,
        string axes,
        string variables,
        string score,
        double most
    )
    {
        var (data, variable) = ($"{Checkout.Cases}/stations", variables.Split(',')[0]);
        Run(
                $$"""
                data: {{data}}
                tables: {known: {path: {{known}}.csv, {{axes}} }, unknown: {path: {{unknown}}.csv, {{axes}} } }
                steps: {s: {interpolate: {points: known, variables: [{{variables}}], at: unknown} } }
                """
            )
            .Succeeds();
        var error = Query(
            $"select {score} from (select value - {variable} miss from (from 'out/s.points.csv' where variable = '{variable}') "
                + $"positional join '{data}/{unknown}.csv')"
        )[0];
        output.WriteLine($"{variable}: {error}");
        Assert.InRange(error, 0, most);
    }

    private void Climate(params string[] options) =>
        Downscale(["run", Checkout.PathOf("pipelines/climate.yaml"), "--out", PathOf("out"), .. options]).Succeeds();
}
