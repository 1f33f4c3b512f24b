using System.Globalization;

namespace Raster.Downscale.Tests.Steps;

public class LogitTests : Sandbox
{
    private static readonly string Fixtures = Checkout.PathOf("tests/Raster.Downscale.Tests/Fixtures/logit");

    [Fact]
    public void Unpenalised_coefficients_and_their_errors_are_those_of_nnet()
    {
        WriteFixture();
        Logit("[height, rain, soil], penalty: 0, reference: arable").Succeeds();

        var pairs = $"from '{Fixtures}/nnet.csv' r join 'out/fit.coefficients.csv' own using (use, term)";
        Expect.Close(Enumerable.Repeat(1.0, 10), Query($"select own.value / r.value {pairs}"), 1e-4);
        Expect.Close(Enumerable.Repeat(1.0, 10), Query($"select own.stderr / r.stderr {pairs}"), 1e-4);
    }

    [Fact]
    public void Penalised_probabilities_are_those_of_scikit_learn()
    {
        WriteFixture();
        Logit("[height, rain, soil], penalty: 4").Succeeds();
        foreach (var use in new[] { "arable", "forest", "meadow" })
            Expect.Close(Query($"select {use} from '{Fixtures}/sklearn.csv'"), Cells($"fit/{use}"), 1e-6);
    }

    [Fact]
    public void Known_coefficients_are_recovered_from_simulated_points()
    {
        Simulate(6000, (height, soil, _) => [0, -1 + (2 * height) + (soil == 2 ? 1 : 0), 0.5 - (1.5 * height)]);
        Logit("[height, soil], reference: u0").Succeeds().Says("cross-validated accuracy");

        const string Rows = "from 'out/fit.coefficients.csv' where stderr is not null order by use, term";
        double[] truth = [2, -1, 1, -1.5, 0.5, 0],
            errors = Query($"select stderr {Rows}");
        Assert.All(errors, error => Assert.InRange(error, 0.03, 0.15));
        Assert.All(Query($"select value {Rows}").Index(), value =>
            Assert.InRange((value.Item - truth[value.Index]) / errors[value.Index], -3, 3)
        );
    }

    [Fact]
    public void Accuracy_is_measured_on_points_that_the_fit_did_not_see()
    {
        // Each pair of points has a category of its own, so the fit can learn its points by heart, but the classes are random.
        var random = new Random(3);
        WriteCells([.. Enumerable.Range(0, 400).Select(cell => (0.0, (double)(cell / 2), $"u{random.Next(2)}"))]);
        Logit("[soil], penalty: 0.01").Succeeds();
        Assert.InRange(Query("select accuracy from 'out/fit.scores.csv' where use is null")[0], 0.4, 0.6);
    }

    [Fact]
    public void Zones_get_their_own_fit_unless_they_have_too_few_points()
    {
        Simulate(2010, (height, _, cell) => [0, (cell < 1000 ? 4 : -4) * (height - 0.5)]);
        WriteZones(
            "zones",
            Plane,
            ("a", Box(0, 0, 100_000, 100)),
            ("b", Box(100_000, 0, 200_000, 100)),
            ("c", Box(200_000, 0, 201_000, 100))
        );
        Logit("[height], zones: part, reference: u0", "zones: {part: {path: zones.geojson, id: code}}")
            .Succeeds()
            .Says("in 2 zones", "use the overall fit: part c");

        var slopes = Query("select value from 'out/fit.coefficients.csv' where use = 'u1' and term = 'height' order by zone nulls last");
        Assert.Equal(3, slopes.Length);
        Assert.All(slopes.Zip([4, -4, 0]), pair => Assert.InRange(pair.First - pair.Second, -0.7, 0.7));
        Assert.All(Cells("fit/u1")[2000..], probability => Assert.InRange(probability, 0.4, 0.6));
    }

    [Fact]
    public void Separation_and_rare_classes_give_finite_probabilities_and_are_reported()
    {
        WriteCells([
            .. Enumerable
                .Range(0, 60)
                .Select(cell =>
                    (
                        (double)cell,
                        1.0,
                        cell == 10 ? "vine"
                        : cell < 30 ? "low"
                        : "high"
                    )
                ),
        ]);
        Logit("[height]").Succeeds().Says("rare classes, with their points: vine (1)", "separate high perfectly");

        Assert.All(Query("select abs(value) + coalesce(stderr, 0) from 'out/fit.coefficients.csv'"), size => Assert.InRange(size, 0, 100));
        Expect.Close(Enumerable.Repeat(3.0, 60), Query("select count(*) from 'out/fit.parquet' where value > 0 group by col"));
        Expect.Close(Enumerable.Repeat(1.0, 60), Query("select sum(value) from 'out/fit.parquet' group by col"));
        Assert.InRange(Cells("fit/high")[50], 0.95, 1);
    }

    [Fact]
    public void A_missing_covariate_or_an_unseen_category_gives_the_fit_without_it()
    {
        // Soil 1 has 3 of 4 points in u1 and soil 2 has 1 of 6, which is 4 of 10 overall.
        WriteCells([.. "1110100000".Select((use, cell) => (1.0, cell < 4 ? 1.0 : 2, $"u{use}")), (1, 7, null), (1, Missing, null)]);
        Logit("[soil], penalty: 0")
            .Succeeds()
            .Says("no point fell on these categories of 'soil': 7", "'soil' is missing in 1 of 12 pieces");
        Expect.Close([0.75, 1 / 6.0, 0.4, 0.4], Cells("fit/u1").Where((_, cell) => cell is 0 or >= 9), 1e-5);
    }

    [Fact]
    public void The_mask_keeps_points_and_cells_out()
    {
        WriteCells([.. "110011".Select((use, cell) => ((double)cell, 1.0, $"u{use}"))]);
        File.AppendAllText(PathOf("points.csv"), "\n-50,50,u1\n50,50,-9999");
        Logit("[soil], mask: height < 3")
            .Succeeds()
            .Says("1 outside the zones, 1 with no use, 3 outside the mask", "0 or missing in 3 of 6 pieces");
        Expect.Close([2 / 3.0, 2 / 3.0, 2 / 3.0, 0, 0, 0], Cells("fit/u1"), 1e-5);
    }

    [Fact]
    public void Codes_that_are_used_as_a_quantity_are_pointed_out_and_category_mends_that()
    {
        WriteCells([.. Enumerable.Range(0, 60).Select(cell => ((double)(cell % 3), 1.0, cell % 3 == 1 ? "a" : "b"))]);
        Logit("[height]").Succeeds().Says("only 3 whole values");
        Logit("{kind: category(height)}").Succeeds().Says("accuracy 100%");
    }

    [Theory]
    [InlineData("[log(height)]", "is infinite at x 50")]
    [InlineData("[height, height]", "listed twice")]
    [InlineData("[hieght]", "Did you mean 'height'")]
    [InlineData("[height], mask: height > 99", "0 or missing at every point")]
    [InlineData("[sqrt(-1 - height)]", "have every covariate")]
    [InlineData("[height], reference: u7", "No point has the use 'u7'")]
    [InlineData("[height], penalty: -1", "'penalty' must be 0 or more")]
    public void Bad_settings_are_refused_with_their_cause(string settings, string cause)
    {
        WriteCells([.. "1100".Select((use, cell) => ((double)cell, 1.0, $"u{use}"))]);
        Logit(settings).Fails(2, "pipeline.yaml:", cause);
    }

    private void WriteFixture()
    {
        var rows = File.ReadLines($"{Fixtures}/points.csv").Skip(1).Select(line => line.Split(',')).ToList();
        WriteCells([
            .. rows.Select(row =>
                (double.Parse(row[0], CultureInfo.InvariantCulture), double.Parse(row[2], CultureInfo.InvariantCulture), row[3])
            ),
        ]);
        WriteGrid("rain", string.Join(' ', rows.Select(row => row[1])));
    }

    private void Simulate(int count, Func<double, int, int, double[]> logOdds)
    {
        var random = new Random(1);
        WriteCells([
            .. Enumerable
                .Range(0, count)
                .Select(cell =>
                {
                    var (height, soil) = (random.NextDouble(), random.Next(3) / 2 + 1);
                    var odds = Array.ConvertAll(logOdds(height, soil, cell), Math.Exp);
                    var luck = random.NextDouble() * odds.Sum();
                    return (height, (double)soil, $"u{Array.FindIndex(odds, own => (luck -= own) < 0)}");
                }),
        ]);
    }

    /// <summary>One row of cells, with a point in each that has a use.</summary>
    private void WriteCells((double Height, double Soil, string Use)[] cells)
    {
        WriteGrid("height", string.Join(' ', cells.Select(cell => cell.Height)));
        WriteGrid("soil", string.Join(' ', cells.Select(cell => cell.Soil)).Replace("NaN", "x"));
        Write(
            "points.csv",
            "x,y,use\n"
                + string.Join(
                    '\n',
                    cells.Index().Where(cell => cell.Item.Use is not null).Select(cell => $"{(100 * cell.Index) + 50},50,{cell.Item.Use}")
                )
        );
    }

    private Ended Logit(string covariatesAndMore, string zones = "") =>
        Run(
            $$"""
            grid: {like: height.tif}
            {{zones}}
            layers: {height: {path: height.tif}, soil: {path: soil.tif, kind: class}{{(
                File.Exists(PathOf("rain.tif")) ? ", rain: {path: rain.tif}" : ""
            )}} }
            tables: {survey: {path: points.csv, x: x, y: y, crs: {{Plane}} } }
            steps: {fit: {logit: {points: survey, class: use, covariates: {{covariatesAndMore}} } } }
            """
        );
}
