using System.Globalization;

namespace Raster.Downscale.Tests.Steps;

public class InterpolateTests : Sandbox
{
    private static readonly string Fixtures = Checkout.PathOf("tests/Raster.Downscale.Tests/Fixtures/stations");

    public InterpolateTests()
    {
        File.Copy($"{Fixtures}/stations.csv", PathOf("stations.csv"));
        File.Copy($"{Fixtures}/targets.csv", PathOf("targets.csv"));
    }

    [Theory]
    [InlineData("ols", "none")]
    [InlineData("gls", "{range: 300, sill: 4, nugget: 1}")]
    public void Without_autoregression_it_is_least_squares_as_r_has_it(string kind, string covariance)
    {
        Interpolate($"variables: [rain], covariates: [height, soil], autoregression: none, covariance: {covariance}").Succeeds();
        foreach (var column in new[] { "value", "stderr" })
        {
            Expect.Close(
                Query($"select {column} from '{Fixtures}/{kind}.csv'"),
                [.. Query($"select {column} from 'out/s.parameters.csv' limit 3"), .. Query($"select {column} from 'out/s.points.csv'")],
                1e-6
            );
        }
    }

    [Fact]
    public void Distances_on_longitude_and_latitude_are_true_also_across_180_degrees()
    {
        // The same stations, laid out in metres east and north of 60 N, 180 E, where a degree is 55,800 m and 111,412 m.
        const string Settings = "variables: [rain], covariance: {range: 300, sill: 4, nugget: 1}";
        Interpolate(Settings).Succeeds();
        var onPlane = Query("select value from 'out/s.points.csv'");
        foreach (var file in new[] { "stations.csv", "targets.csv" })
        {
            Rewrite(file, row =>
                [
                    $"{(180 + ((Number(row[0]) - 500) / 55_800) + 180) % 360 - 180}",
                    $"{60 + ((Number(row[1]) - 500) / 111_412)}",
                    .. row[2..],
                ]
            );
        }
        Interpolate(Settings, crs: ", crs: EPSG:4326").Succeeds();
        Expect.Close(onPlane, Query("select value from 'out/s.points.csv'"), 1e-4);
    }

    [Fact]
    public void A_layer_has_the_points_predictions_and_stations_beyond_the_grid_count()
    {
        WriteGrid(
            "height",
            string.Join(
                " / ",
                Enumerable.Range(0, 10).Select(row => string.Join(' ', Enumerable.Range(0, 10).Select(col => (row * row) + col)))
            )
        );
        Rewrite("stations.csv", row => row, "x,y,level,soil,rain");
        Write("targets.csv", "x,y\n50,150\n150,150\n50,50\n150,50");
        Interpolate(
                "variables: [rain], covariates: [height], autoregression: 0.4",
                "grid: {like: height.tif, bounds: [0, 0, 200, 200]}\nlayers: {height: {path: height.tif}}",
                $", crs: {Plane}"
            )
            .Succeeds()
            .Says("from 40 stations");
        Expect.Close(Query("select value from 'out/s.points.csv'"), Cells("s/rain"), 1e-6);
        Expect.Close(Query("select stderr from 'out/s.points.csv'"), Cells("s.stderr/rain"), 1e-6);
    }

    [Fact]
    public void Points_and_a_grid_without_a_crs_share_one_plane()
    {
        Write("height.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 500\n10 -9\n".Replace("500\n", "500\nNODATA_value -9\n"));
        Write("targets.csv", "x,y,height\n250,250,10");
        Interpolate("variables: [rain], covariates: [height]", "grid: {like: height.asc}\nlayers: {height: {path: height.asc}}")
            .Succeeds()
            .Says("lying on a plane", "missing or infinite in 1 of 2 pieces");
        Expect.Close(
            [Query("select value from 'out/s.points.csv'")[0], Missing],
            Query("select value from 'out/s.parquet'").Append(Missing),
            1e-9
        );
    }

    [Fact]
    public void A_station_keeps_its_own_value_and_two_at_one_spot_are_one()
    {
        File.AppendAllText(PathOf("stations.csv"), "1,1,50,clay,10\n1,1,50,clay,14\n");
        Write("targets.csv", "x,y\n1,1");
        Interpolate("variables: [rain]").Succeeds().Says("at 1 spot several rows were taken as one", "stations.csv:42");
        Expect.Close([12, 0], [Query("select value from 'out/s.points.csv'")[0], Values("s.points")[0]], 2e-3);
    }

    [Fact]
    public void A_collinear_covariate_is_left_out_with_a_note()
    {
        Interpolate("variables: [rain], covariates: [height]").Succeeds();
        var alone = Query("select value from 'out/s.points.csv'");
        Interpolate("variables: [rain], covariates: {height: height, again: height}").Succeeds().Says("collinear", "'again'");
        Expect.Close(alone, Query("select value from 'out/s.points.csv'"));
    }

    [Fact]
    public void A_log_gives_the_mean_of_the_lognormal_and_bounds_hold()
    {
        Rewrite("stations.csv", row => [.. row, $"{Math.Log(Number(row[4]))}"], "x,y,height,soil,rain,logged");
        Interpolate("variables: [logged], covariates: [height], covariance: none").Succeeds();
        var expected = Query("select exp(value + stderr * stderr / 2) from 'out/s.points.csv'");
        Interpolate("variables: [rain], covariates: [height], covariance: none, transform: log").Succeeds();
        Expect.Close(expected, Query("select value from 'out/s.points.csv'"), 1e-6);

        Write("targets.csv", "x,y,height\n1,1,-9000\n1,1,9000");
        Interpolate("variables: [rain], covariates: [height], max: 99")
            .Succeeds()
            .Says("negative in 1 of 2", "held at its 'min' or 'max' in 1 of 2");
        Assert.Equal(99, Query("select value from 'out/s.points.csv'")[1]);
    }

    [Theory]
    [InlineData("variables: [rain], transform: log", "1,1,5,clay,0", "stations.csv:42:5: rain is 0 here")]
    [InlineData("variables: [rain], min: 0", "1,1,5,clay,-2", "beyond its 'min'")]
    [InlineData("variables: [rain]", "1,1,5,clay,-999.9", "looks like a mark for no data")]
    [InlineData("variables: [rian]", "", "Did you mean 'rain'")]
    [InlineData("variables: [rain], covariates: [log(height)]", "", "needs a 'grid'")]
    [InlineData("variables: [rain], covariates: [rain]", "", "both a variable and a covariate")]
    [InlineData("variables: [rain, height], covariates: [x], depends: {rain: [x, height]}", "", "cannot be told from")]
    [InlineData("variables: [rain], transform: root", "", "Choose none, log or box_cox")]
    [InlineData("variables: [rain], covariates: [height], covariate_error: {height: 500}", "", "covariate's error is as large")]
    public void Bad_input_is_refused_with_its_cause(string settings, string row, string cause)
    {
        File.AppendAllText(PathOf("stations.csv"), row);
        Interpolate(settings).Fails(2, cause);
    }

    [Fact]
    public void A_constant_variable_and_too_few_observations_are_refused()
    {
        Rewrite("stations.csv", row => [.. row[..4], "7"]);
        Interpolate("variables: [rain]").Fails(2, "rain is constant, 7");
        Write("stations.csv", "x,y,rain\n1,1,1\n2,5,2\n7,1,4\n3,3,");
        Interpolate("variables: [rain]").Fails(2, "too few observations: 3");
    }

    [Fact]
    public void Inputs_that_contradict_the_rest_are_pointed_out()
    {
        WriteGrid("height", "0 30 / 60 120", size: 500);
        WriteZones("zones", Plane, ("a", Box(0, 0, 1000, 1000)));
        Write("means.csv", "code,rain\na,250");
        const string Grid = "grid: {like: height.tif}\nlayers: {height: {path: height.tif}}\nzones: {all: {path: zones.geojson, id: code}}";
        Interpolate("variables: [rain], covariates: [height]", Grid, $", crs: {Plane}")
            .Succeeds()
            .Says("the column and the layer 'height' disagree");
        Run(
                File.ReadAllText(PathOf("pipeline.yaml")).Replace("covariates: [height]", "averages: means"),
                "--set",
                "tables.means={path: means.csv, zones: all, id: code, value: rain}"
            )
            .Succeeds()
            .Says("contradict the stations", "all a has 250 against 2");

        File.AppendAllText(PathOf("stations.csv"), "1,1,5,10YR,4321");
        Interpolate("variables: [rain], covariates: [soil]").Succeeds().Says("4321 at");
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private void Rewrite(string file, Func<string[], string[]> change, string header = null)
    {
        var lines = File.ReadAllLines(PathOf(file));
        File.WriteAllLines(PathOf(file), [header ?? lines[0], .. lines[1..].Select(line => string.Join(',', change(line.Split(','))))]);
    }

    private Ended Interpolate(string settings, string more = "", string crs = "") =>
        Run(
            $$"""
            {{more}}
            tables:
              stations: {path: stations.csv, x: x, y: y{{crs}} }
              targets: {path: targets.csv, x: x, y: y{{crs}} }
            steps: {s: {interpolate: {points: stations, at: targets, {{settings}} } } }
            """
        );
}
