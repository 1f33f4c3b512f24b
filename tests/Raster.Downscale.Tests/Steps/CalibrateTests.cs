using Raster.Downscale.Steps.Calibrate;

namespace Raster.Downscale.Tests.Steps;

public class CalibrateTests : TwoZones
{
    private const string Priors = "p: {by: crop, cases: {rice: fit / 5, bean: 1 - fit / 5}}";

    // From SciPy's SLSQP on the primal problem, for zone b's three pieces.
    [Theory]
    [InlineData("", 0.18301, 0.335111, 0.573384)]
    [InlineData(", weighting: cells", 0.269487, 0.314738, 0.550519)]
    [InlineData(", error: 0.5", 0.212691, 0.378046, 0.618451)]
    [InlineData(", error: 0.5, error_weight: 0.2, weighting: cells", 0.330375, 0.451012, 0.686595)]
    public void The_shares_are_the_optimum(string settings, double first, double second, double third)
    {
        Calibrate("b,rice,1\nb,bean,1.5", settings).Succeeds();
        Expect.Close([first, second, third], Shares("rice", "b"), 2e-6);
        Expect.Close([1 - first, 1 - second, 1 - third], Shares("bean", "b"), 2e-6);
    }

    [Fact]
    public void Totals_within_two_per_cent_are_scaled_with_a_note_and_a_larger_gap_needs_a_remainder()
    {
        Calibrate("b,rice,0.984\nb,bean,1.476").Succeeds().Says("scaled to the area", "state b up 1.63%");
        Expect.Close([1, 1.5], [Values("sums")[3], Values("sums")[2]], 1e-7);

        Calibrate("b,rice,0.97\nb,bean,1.47").Fails(1, "state b", "2.44 ha, but the land is 2.5 ha", "'remainder'");
        Calibrate("b,rice,0.97\nb,bean,1.47", ", remainder: other").Succeeds();
        Expect.Close([1.47, 0.97, 0.06], Values("sums")[3..], 1e-6);
        Calibrate("b,rice,1.1\nb,bean,1.5", ", remainder: other").Fails(1, "counted twice");
        Calibrate("b,rice,0\nb,bean,0").Fails(1, "0 ha, but the land is 2.5 ha");
    }

    [Fact]
    public void A_prior_that_fits_already_is_kept_and_the_remainder_has_what_it_leaves()
    {
        Calibrate("b,rice,0.8", ", remainder: other", "p: fit / 10").Succeeds();
        Expect.Close([0.2, 0.3, 0.4], Shares("rice", "b"), 1e-6);
    }

    [Fact]
    public void Classes_of_the_prior_without_a_total_are_the_remainder()
    {
        // The remainder's prior is the same everywhere, so the odds of rice are 2, 3 and 4 times one factor; 1/2 gives 1.5167 ha.
        const string Prior = "p: {by: crop, cases: {rice: fit, wood: fit, town: 5 - fit}, keys: {crop: [rice, wood, town]}}";
        Calibrate($"b,rice,{0.25 + 0.6 + (2 / 3.0)}", ", remainder: other", Prior).Succeeds().Says("wood, town, so that counts as 'other'");
        Expect.Close([0.5, 0.6, 2 / 3.0], Shares("rice", "b"), 1e-6);
    }

    [Fact]
    public void A_class_that_the_prior_lacks_is_spread_evenly_unless_it_looks_misnamed()
    {
        const string Prior = "p: {by: crop, cases: {rice: fit / 5, bean: 1 - fit / 5}, keys: {crop: [rice, bean]}}";
        Calibrate("b,rice,0.8\nb,bean,0.45\nb,vine,1.25", "", Prior).Succeeds().Says("nothing for vine");
        Expect.Close([0.5, 0.5, 0.5], Shares("vine", "b"), 1e-6);
        Calibrate("b,rice,1\nb,beans,1.5", "", Prior).Fails(2, "beans, which the prior lacks, while the prior has bean");
    }

    [Fact]
    public void Land_without_a_prior_gets_no_class()
    {
        WriteGrid("fit", "1 x 3 4");
        Calibrate("b,rice,1\nb,bean,1").Succeeds().Says("every share is 0 there");
        Expect.Close([1, 1], Values("sums")[2..], 1e-7);
        Calibrate("b,rice,1\nb,bean,1.5").Fails(1, "not counting 0.5 ha that are closed to them");

        Calibrate("b,rice,1.01\nb,bean,1.01", ", remainder: other").Succeeds().Says("scaled to the area");
        Expect.Close([1, 1, 0.5], Values("sums")[3..], 1e-7);
    }

    [Fact]
    public void Probabilities_that_miss_one_by_rounding_give_an_even_remainder()
    {
        Calibrate("b,rice,0.8\nb,bean,0.45", ", remainder: other", Priors.Replace("1 - fit / 5", "1 - fit / 5 - (fit == 3) / 1e7"))
            .Succeeds();
        Expect.Close([0.5, 0.5, 0.5], Shares("other", "b"), 1e-6);
    }

    [Fact]
    public void A_class_with_no_figure_does_not_take_the_land_of_a_remainder_that_has_no_prior()
    {
        Calibrate("b,rice,0.8\nb,bean,", ", remainder: other").Succeeds().Says("its land counts as 'other'");
        Expect.Close([Missing, 0.8, 1.7], Values("sums")[3..], 1e-6);
    }

    [Fact]
    public void A_class_with_too_little_open_land_is_named_and_an_error_term_can_absorb_that()
    {
        WriteGrid("fit", "0 0 0 4");
        Calibrate("b,rice,1.1\nb,bean,1.4").Fails(1, "rice needs 1.1 ha, but only 1 ha are open to it");
        Calibrate("b,rice,1.1\nb,bean,1.4", ", error: 0.2").Succeeds();
        Assert.InRange(Values("sums")[3], 0.88, 1);
    }

    [Fact]
    public void A_second_calibration_meets_finer_totals_and_leaves_zones_without_figures_alone()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 150, 100)), ("b1", Box(150, 0, 300, 100)), ("b2", Box(300, 0, 400, 100)));
        Write("totals.csv", "code,crop,ha\na,rice,0.4\na,bean,1.1\nb,rice,1\nb,bean,1.5");
        Write("fine.csv", "code,crop,ha\nb1,rice,0.9\nb1,bean,0.6\nb2,rice,0.1\nb2,bean,");
        const string Steps =
            "first: {calibrate: {prior: p, totals: totals}}\nshares: {calibrate: {prior: first, totals: fine}}\n"
            + "sums: {aggregate: {layer: shares * cell_area, zones: part}}";
        Run(
                Yaml(
                    Steps,
                    "part: {path: parts.geojson, id: code, within: state}",
                    Priors,
                    "fine: {path: fine.csv, zones: part, id: code, by: [crop], value: ha}"
                )
            )
            .Succeeds()
            .Says("lacks figures in part a1, b2");
        Expect.Close([1.1, 0.4, 0.6, 0.9, 0.9, 0.1], Values("sums"), 1e-6);
    }

    [Fact]
    public void Any_seeded_zone_is_filled_and_meets_its_totals_within_their_errors()
    {
        Expect.ForAll(
            CsCheck.Gen.Int[0, int.MaxValue],
            seed =>
            {
                var random = new Random(seed);
                var (pieces, classes, size, error) = (
                    random.Next(1, 300),
                    random.Next(2, 8),
                    Math.Pow(10, random.Next(-1, 5)),
                    new[] { 0, 1e-4, 0.05, 1 }[random.Next(4)]
                );
                double[] areas = [.. Enumerable.Range(0, pieces).Select(_ => size * (0.001 + random.NextDouble()))],
                    mix = [.. Enumerable.Range(0, classes).Select(_ => Math.Exp(-8 * random.NextDouble()))],
                    totals = Array.ConvertAll(mix, share => share / mix.Sum() * areas.Sum());
                double[][] prior = [.. mix.Select(_ => Array.ConvertAll(areas, _ => Math.Exp(-25 * random.NextDouble())))];

                var calibration = new LandCalibration(0.02, 1e-7, Workers.One)
                {
                    Advice = "",
                    Error = error,
                    CountsPieces = random.Next(2) == 0,
                };
                var zone = calibration.Fit([.. mix.Select(_ => "")], totals, prior, areas, solve: true);
                Assert.Null(zone.Failure);
                Expect.Close(areas.Select(_ => 1.0), areas.Select((_, piece) => zone.Shares.Sum(own => own[piece])), 1e-9);
                Assert.All(totals.Zip(zone.Shares), own =>
                    Assert.InRange(Math.Abs((own.Second.Zip(areas, (share, area) => share * area).Sum() / own.First) - 1), 0, error + 2e-7)
                );
            },
            count: 400
        );
    }

    [Fact]
    public void One_rule_for_the_remainder_holds_in_all_zones()
    {
        // Only zone b has priors above 1. In zone a, odds of 1/2 and 1 give 1/3 + 1/4 ha.
        Calibrate($"a,rice,{7 / 12.0}\nb,rice,1", ", remainder: other", "p: fit / 2").Succeeds().Says("taken as weights");
        Expect.Close([1 / 3.0, 0.5], Shares("rice", "a"), 1e-6);
    }

    [Fact]
    public void A_check_finds_totals_larger_than_the_land_before_the_prior_exists()
    {
        Write("totals.csv", "code,crop,ha\nb,rice,6");
        Do("check", Yaml("p: {map: fit}\nshares: {calibrate: {prior: p, totals: totals, remainder: other}}"))
            .Fails(1, "6 ha, but the land is 2.5 ha");
    }

    private double[] Shares(string crop, string zone) =>
        Query($"select value from 'out/shares.parquet' where crop = '{crop}' and zone = '{zone}' order by col");

    private Ended Calibrate(string rows, string settings = "", string priors = Priors)
    {
        Write("totals.csv", "code,crop,ha\n" + rows);
        return Run(
            Yaml(
                $"shares: {{calibrate: {{prior: p, totals: totals{settings}}}}}\n"
                    + $"sums: {{aggregate: {{layer: shares * cell_area, zones: state}}}}",
                layers: priors
            )
        );
    }
}
