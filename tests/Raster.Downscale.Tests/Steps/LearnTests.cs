namespace Raster.Downscale.Tests.Steps;

/// <summary>A row of 360 cells of one hectare, in 120 districts of three cells, in six states.</summary>
public class LearnTests : Sandbox
{
    private const int Districts = 120,
        PerState = 20;

    private readonly double[] _rain,
        _soil;

    public LearnTests()
    {
        var random = new Random(5);
        _rain = [.. Enumerable.Range(0, 3 * Districts).Select(_ => Math.Round(random.NextDouble(), 3))];
        _soil = [.. _rain.Select(_ => 1.0 + random.Next(2))];
        WriteGrid("rain", string.Join(' ', _rain));
        WriteGrid("soil", string.Join(' ', _soil));
        WriteZones("districts", Plane, [.. Enumerable.Range(0, Districts).Select(d => ($"{d}", Box(300 * d, 0, 300 * (d + 1), 100)))]);
        WriteZones(
            "states",
            Plane,
            [.. Enumerable.Range(0, Districts / PerState).Select(s => ($"{s}", Box(6000 * s, 0, 6000 * (s + 1), 100)))]
        );
    }

    [Fact]
    public void Known_coefficients_are_recovered_from_the_zones_sums_whatever_each_parents_level()
    {
        WriteCensus(cell => Math.Exp((2 * _rain[cell]) + (_soil[cell] == 2 ? -1 : 0) + (cell / 60)));
        Learn(", penalty: 0, curves: false").Succeeds().Says("scores against that table flatter it");

        var values = Query("select value from 'out/prior.coefficients.csv' order by term");
        Expect.Close([2, -1], [values[0], values[2] - values[1]], 2e-3);
    }

    [Fact]
    public void A_curved_truth_is_found_on_held_out_land()
    {
        double Truth(int cell) => Math.Exp(-20 * Math.Pow(_rain[cell] - 0.5, 2));
        WriteCensus(Truth);
        Learn(", folds: state").Succeeds();
        Assert.InRange(Query("select r2 from 'out/prior.scores.csv' where method = 'held_out'")[0], 0.95, 1);
        Assert.InRange(
            Cells("prior/rice")
                .Select((value, cell) => Math.Abs((value * Enumerable.Range(0, 360).Average(Truth)) - Truth(cell)))
                .Average(),
            0,
            0.05
        );

        Learn(", folds: state, curves: false").Succeeds();
        Assert.InRange(Query("select r2 from 'out/prior.scores.csv' where method = 'held_out'")[0], 0, 0.2);
    }

    [Theory]
    [InlineData(", folds: state")]
    [InlineData(", folds: state, most_folds: 2")]
    public void Changing_a_held_out_states_figures_leaves_its_prior_unchanged(string settings)
    {
        string Prior(string state) => $"select value from 'out/prior.parquet' where zone = '{state}' order by col";
        WriteCensus(cell => Math.Exp(2 * _rain[cell]));
        Learn(settings).Succeeds();
        double[] own = Query(Prior("2")),
            other = Query(Prior("3"));

        WriteCensus(cell => cell / 60 == 2 ? 50 * Math.Exp(-4 * _rain[cell]) : Math.Exp(2 * _rain[cell]));
        Learn(settings).Succeeds();
        Assert.Equal(60, own.Length);
        Assert.Equal(own, Query(Prior("2")));
        Assert.NotEqual(other, Query(Prior("3")));
    }

    [Fact]
    public void A_zone_without_figures_uses_the_full_fit_and_a_fold_without_any_is_even()
    {
        WriteCensus(cell => cell < 60 ? Math.Exp(2 * _rain[cell]) : Missing);
        Learn("").Succeeds();
        var full = Cells("prior/rice");

        Learn(", folds: state").Succeeds().Says("no figures to learn from for rice");
        Assert.Equal(full[60..], Cells("prior/rice")[60..]);
        Assert.Single(Cells("prior/rice")[..60].Distinct());
    }

    [Fact]
    public void Missing_covariates_get_a_term_of_their_own()
    {
        WriteGrid("rain", string.Join(' ', _rain.Select((rain, cell) => cell % 7 == 0 ? "x" : $"{rain}")));
        WriteCensus(cell => cell % 7 == 0 ? 10 : Math.Exp(_rain[cell]));
        Learn(", penalty: 0, curves: false").Succeeds().Says("'rain' in 52");
        Expect.Close(10 / Math.Exp(_rain[1]), Cells("prior/rice")[0] / Cells("prior/rice")[1], 5e-3);
    }

    [Fact]
    public void Random_figures_score_nothing_even_where_folds_meet_in_one_parent()
    {
        var random = new Random(2);
        WriteCensus(_ => Math.Exp(3 * random.NextDouble()));
        Learn(", folds: district, most_folds: 120").Succeeds().Says("folds: state is stricter");
        var scores = Query("select r2 from 'out/prior.scores.csv' order by method");
        Assert.InRange(scores[0], 0, scores[1] + 0.05);
    }

    [Fact]
    public void Threads_do_not_change_the_result()
    {
        WriteCensus(cell => Math.Exp(2 * _rain[cell] * _rain[cell]));
        Learn(", folds: district", "--threads", "1").Succeeds();
        var alone = Snapshot();
        Learn(", folds: district", "--threads", "4").Succeeds();
        Assert.Equal(alone, Snapshot());
    }

    [Theory]
    [InlineData(0, "", "nothing to learn")]
    [InlineData(-1, "", "cannot be negative")]
    [InlineData(1, ", folds: state, most_folds: 1", "2 or more")]
    [InlineData(1, ", folds: stat", "Did you mean 'state'")]
    public void Bad_input_is_refused_with_its_cause(double figure, string settings, string cause)
    {
        WriteCensus(_ => figure);
        Learn(settings).Fails(2, cause);
    }

    [Fact]
    public void With_its_total_kept_a_held_out_states_figures_do_not_reach_its_prior()
    {
        const string Prior = "select value from 'out/prior.parquet' where zone = '2' order by col";
        var random = new Random(3);
        double[] amounts = [.. _rain.Select(rain => Math.Round(100 * Math.Exp(2 * rain) * random.NextDouble()))];
        WriteBoth(amounts);
        Learn(", folds: state", Nested).Succeeds();
        var before = Query(Prior);

        Array.Reverse(amounts, 120, 60);
        WriteBoth(amounts);
        Learn(", folds: state", Nested).Succeeds();
        Assert.Equal(before, Query(Prior));
    }

    [Fact]
    public void What_the_others_leave_of_a_total_does_not_give_a_held_out_district_away()
    {
        const string Prior = "select value from 'out/prior.parquet' where zone = '47' order by col";
        double[] amounts = [.. _rain.Select(rain => Math.Exp(2 * rain))];
        WriteBoth(amounts);
        Learn(", folds: district, spatial: true", Nested).Succeeds();
        var before = Query(Prior);

        amounts[3 * 47] += 500;
        WriteBoth(amounts);
        Learn(", folds: district, spatial: true", Nested).Succeeds();
        Assert.Equal(before, Query(Prior));
    }

    [Fact]
    public void Figures_that_follow_the_base_give_the_base_and_the_summary_says_that_it_is_no_better()
    {
        WriteCensus(cell => 7 * (_rain[cell] + 0.1));
        Learn(", folds: state, base: (rain + 0.1) * cell_area").Succeeds().Says("held_out  base", "no better than its base for rice");
        Expect.Close(_rain.Select(rain => rain + 0.1), Cells("prior/rice"), 1e-3);
        Expect.Close([1], Query("select r2 from 'out/prior.scores.csv' where method = 'base'"), 1e-6);
    }

    [Fact]
    public void Without_folds_the_summary_still_scores_zones_that_a_fit_did_not_see()
    {
        var random = new Random(2);
        WriteCensus(_ => Math.Exp(3 * random.NextDouble()));
        Learn("").Succeeds().Says("each district from a fit that did not see it", "no better than its base", "field was left out");
        Assert.InRange(Query("select r2 from 'out/prior.scores.csv' where method = 'held_out'")[0], 0, 0.15);
    }

    [Fact]
    public void The_effects_of_covariates_are_the_factors_that_made_the_figures()
    {
        WriteCensus(cell => Math.Exp(2 * _rain[cell]) * (_soil[cell] == 2 ? 0.5 : 1));
        Learn(", penalty: 0, curves: false").Succeeds().Says("it is better than its base");

        var soil = Query("select factor from 'out/prior.effects.csv' where covariate = 'soil' order by value");
        Expect.Close(0.5, soil[1] / soil[0], 5e-3);
        Expect.Close([2], Query("select regr_slope(ln(factor), value) from 'out/prior.effects.csv' where covariate = 'rain'"), 5e-3);
    }

    [Fact]
    public void A_figure_where_the_base_is_0_is_pointed_out()
    {
        WriteCensus(cell => Math.Exp(_rain[cell]));
        Learn(", base: (x > 300) * cell_area").Succeeds().Says("warning: the fit leaves out 1 figure", "rice in district 0");
        Assert.Equal([0, 0, 0], Cells("prior/rice")[..3]);
    }

    private static string[] Nested =>
        [
            "--set",
            "tables.totals={path: totals.csv, zones: state, id: code, by: [crop], value: ha}",
            "--set",
            "steps.prior.learn.observed=[totals, census]",
        ];

    private void WriteBoth(double[] amounts)
    {
        WriteCensus(cell => amounts[cell]);
        Write("totals.csv", "code,crop,ha\n" + string.Join('\n', amounts.Chunk(3 * PerState).Select((own, s) => $"{s},rice,{own.Sum()}")));
    }

    private void WriteCensus(Func<int, double> amountIn) =>
        Write(
            "census.csv",
            "code,crop,ha\n"
                + string.Join('\n', Enumerable.Range(0, Districts).Select(d => $"{d},rice,{Enumerable.Range(3 * d, 3).Sum(amountIn)}"))
        );

    private Ended Learn(string settings, params string[] options) =>
        Run(
            $$"""
            grid: {like: rain.tif}
            zones: {state: {path: states.geojson, id: code}, district: {path: districts.geojson, id: code, within: state} }
            layers: {rain: {path: rain.tif}, soil: {path: soil.tif, kind: class} }
            tables: {census: {path: census.csv, zones: district, id: code, by: [crop], value: ha} }
            steps: {prior: {learn: {observed: census, covariates: [rain, soil]{{settings}} } } }
            """,
            options
        );
}
