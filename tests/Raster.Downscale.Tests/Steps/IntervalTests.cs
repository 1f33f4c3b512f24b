namespace Raster.Downscale.Tests.Steps;

/// <summary>Two states of 30 by 20 cells of one hectare, in 300 districts of 2 by 2 cells. The figures are synthetic.</summary>
public class IntervalTests : Sandbox
{
    private const int Districts = 300;

    private const string Yaml = """
        grid: {like: fit.tif}
        zones:
          state: {path: states.geojson, id: code}
          district: {path: districts.geojson, id: code, within: state}
        layers: {fit: {path: fit.tif, kind: fraction}}
        tables:
          totals: {path: totals.csv, zones: state, id: code, value: ha, unit: ha}
          known: {path: known.csv, zones: district, id: code, value: ha, unit: ha}
          withheld: {path: withheld.csv, zones: district, id: code, value: ha, unit: ha}
        steps:
          learned: {learn: {observed: [totals, known], base: fit * cell_area, covariates: [fit]}}
          area: {allocate: {totals: [totals, known], prior: learned, interval: 0.8}}
          sums: {aggregate: {layer: area, zones: district}}
          states: {aggregate: {layer: area, zones: state}}
          check: {validate: {estimate: area, observed: withheld}}
        """;

    private readonly double[] _fit;

    public IntervalTests()
    {
        var random = new Random(8);
        _fit = [.. Enumerable.Range(0, Districts).Select(_ => Math.Round(0.1 + (0.4 * random.NextDouble()), 2))];
        var rows = Enumerable.Range(0, 20).Select(row => Enumerable.Range(0, 60).Select(col => _fit[(col / 2 * 10) + ((19 - row) / 2)]));
        WriteGrid("fit", string.Join(" / ", rows.Select(row => string.Join(' ', row))));
        WriteZones("states", Plane, ("0", Box(0, 0, 3000, 2000)), ("1", Box(3000, 0, 6000, 2000)));
        static string Outline(int d) => Box(200 * (d / 10), 200 * (d % 10), 200 * ((d / 10) + 1), 200 * ((d % 10) + 1));
        WriteZones("districts", Plane, [.. Enumerable.Range(0, Districts).Select(d => ($"{d}", Outline(d)))]);
        WriteFigures(noise => 0.5 + noise);
    }

    // An even spread over a width w has its middle 80% over 0.8 w, and a withheld district's mean estimate is 0.3.
    [Theory]
    [InlineData(0.4)]
    [InlineData(2)]
    public void The_intervals_are_as_wide_as_the_errors_and_hold_about_their_share(double width)
    {
        WriteFigures(noise => 1 + (width * (noise - 0.5)));
        Run(Yaml).Succeeds().Says("errors by district", "the 80% intervals hold");

        Assert.InRange(Query("select coverage from 'out/check.csv'")[0], 0.68, 0.93);
        Assert.InRange(Query("select width from 'out/check.csv'")[0] / (0.8 * width * 0.3), 0.7, 1.4);
    }

    [Fact]
    public void Validate_scores_the_bounds_that_aggregate_writes()
    {
        Run(Yaml).Succeeds();
        const string Pairs = "from 'out/sums.csv' join 'withheld.csv' on zone = code";
        Expect.Close(Query($"select avg((ha between low and high)::int) {Pairs}"), Query("select coverage from 'out/check.csv'"));
        Expect.Close(
            Query($"select avg(high - low + 10 * greatest(0, low - ha) + 10 * greatest(0, ha - high)) {Pairs}"),
            Query("select interval_score from 'out/check.csv'")
        );
    }

    [Fact]
    public void A_known_figures_interval_is_the_figure_and_a_sums_is_narrower_than_its_cells()
    {
        Run(Yaml, "--set", "steps.cells={aggregate: {layer: area.high, zones: state}}").Succeeds().Says("is no bound of a zone's sum");

        foreach (var (table, figures) in new[] { ("sums", "known"), ("states", "totals") })
        {
            var given = Query($"select ha from '{figures}.csv' order by code");
            Expect.Close(given, Query($"select low from 'out/{table}.csv' join '{figures}.csv' on zone = code order by code"), 1e-6);
            Expect.Close(given, Query($"select high from 'out/{table}.csv' join '{figures}.csv' on zone = code order by code"), 1e-6);
        }
        Assert.All(Values("cells").Zip(Values("states")), sums => Assert.True(sums.First > 1.05 * sums.Second));
        Assert.All(Cells("area.low").Zip(Cells("area"), Cells("area.high")), cell => Assert.InRange(cell.Second, cell.First, cell.Third));
    }

    [Fact]
    public void Where_many_figures_are_0_so_is_the_lower_bound()
    {
        WriteFigures(noise => noise < 0.6 ? 0 : 2.5);
        Run(Yaml).Succeeds();
        Assert.InRange(Query("select avg((low = 0)::int) from 'out/sums.csv' join 'withheld.csv' on zone = code")[0], 0.9, 1);
    }

    [Fact]
    public void Draws_keep_the_capacity_and_their_totals()
    {
        const string Capped =
            "steps.area={allocate: {totals: totals, prior: fit * cell_area, capacity: 0.3 * fit * cell_area, interval: 0.9}}";
        Run(Yaml, "--set", Capped).Succeeds().Says("the width of the intervals is an assumption");

        var shares = Cells("area.high").Zip(Cells("../fit"), (high, fit) => high / fit).ToList();
        Expect.Close(0.3, shares.Max(), 1e-6);
        Expect.Close(Values("states"), Query("select low from 'out/states.csv'"), 1e-9);
    }

    [Fact]
    public void A_sum_over_zones_that_cut_through_the_districts_has_bounds_too()
    {
        WriteZones("basins", Plane, ("north", Box(0, 1050, 6000, 2000)), ("south", Box(0, 0, 6000, 1050)));
        string[] basins = ["--set", "zones.basin={path: basins.geojson, id: code}", "--set", "steps.sums.aggregate.zones=basin"];
        Run(Yaml, basins).Succeeds();

        // The two add up to a known total, so one's gain is the other's loss.
        var gains = Query("select high - value from 'out/sums.csv' order by zone");
        Expect.Close(gains, Query("select value - low from 'out/sums.csv' order by zone desc"), 1e-6);
        Assert.All(gains, gain => Assert.InRange(gain, 0.1, 5));
    }

    [Fact]
    public void Threads_memory_partitions_and_a_resumed_run_give_the_same_bounds()
    {
        (string, double[]) Bounds() => (File.ReadAllText(PathOf("out/sums.csv")), Cells("area.high"));
        Run(Yaml, "--threads", "1").Succeeds();
        var alone = Bounds();

        Run(Yaml, "--threads", "3", "--memory", "1MB", "--set", "partition=state").Succeeds();
        Assert.Equivalent(alone, Bounds(), strict: true);

        // Only the sums are made anew, from stored results.
        Run(Yaml, "--set", "partition=state", "--set", "steps.sums.aggregate.statistic=sum").Succeeds();
        Assert.Equivalent(alone, Bounds(), strict: true);
    }

    [Theory]
    [InlineData("80")]
    [InlineData("0")]
    [InlineData("1")]
    public void An_interval_that_is_no_probability_is_refused(string interval) =>
        Run(Yaml, "--set", $"steps.area.allocate.interval={interval}").Fails(2, "For 80%, write 0.8");

    [Fact]
    public void A_learned_prior_times_a_map_loses_its_measured_width() =>
        Run(Yaml, "--set", "steps.area.allocate.prior=learned * fit").Succeeds().Says("the width of the intervals is an assumption");

    [Fact]
    public void A_baseline_is_given_the_known_figures_too()
    {
        string[] same =
        [
            "--set",
            "steps.area.allocate.prior=fit * cell_area",
            "--set",
            "steps.check.validate.baselines={same: fit * cell_area}",
        ];
        Assert.DoesNotContain("totals fix", Run(Yaml, same).Succeeds().Output);
        var errors = Query("select mae from 'out/check.csv'");
        Expect.Close(errors[0], errors[1], 1e-6);
    }

    [Fact]
    public void Scores_on_figures_that_were_given_are_pointed_out() =>
        Run(Yaml, "--set", "steps.check.validate.observed=known").Succeeds().Says("totals fix 200 of the 200 figures in 'known'");

    [Fact]
    public void So_are_figures_that_reached_the_estimate_through_other_steps()
    {
        const string Check = "steps.check={validate: {estimate: sums, observed: known, baselines: {land: cell_area}}}";
        Run(Yaml, "--set", Check).Succeeds().Says("made from the figures of 'known'", "baselines are not given the finer totals");
    }

    [Theory]
    [InlineData("known")]
    [InlineData("copy")]
    public void A_base_that_is_made_from_the_observed_figures_is_pointed_out(string observed)
    {
        const string Copy = "tables.copy={path: known.csv, zones: district, id: code, value: ha, unit: ha}";
        var again = $"steps.again={{learn: {{observed: {observed}, base: area}}}}";
        Run(Yaml, "--set", Copy, "--set", again).Succeeds().Says("again: warning: the base or a covariate");
    }

    [Fact]
    public void A_product_with_a_map_has_no_bounds_and_the_run_says_so()
    {
        Run(Yaml, "--set", "steps.sums.aggregate.layer=area * fit").Succeeds().Says("'area * fit' has no bounds");
        Assert.Equal("zone,value", File.ReadLines(PathOf("out/sums.csv")).First());
    }

    /// <summary>Each district has its fit times a function of an even random number. Every third one is withheld.</summary>
    private void WriteFigures(Func<double, double> factor)
    {
        var random = new Random(9);
        var figures = Array.ConvertAll(_fit, fit => fit * factor(random.NextDouble()));
        string Table(IEnumerable<(int Index, double Item)> rows) =>
            "code,ha\n" + string.Join('\n', rows.Select(row => $"{row.Index},{row.Item}"));
        Write("known.csv", Table(figures.Index().Where(row => row.Index % 3 != 0)));
        Write("withheld.csv", Table(figures.Index().Where(row => row.Index % 3 == 0)));
        Write("totals.csv", Table(figures.Chunk(Districts / 2).Select(state => state.Sum()).Index()));
    }
}
