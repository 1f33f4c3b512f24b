using Raster.Downscale.Solvers.Markov;

namespace Raster.Downscale.Tests.Steps;

/// <summary>Districts a1 and a2 have 10 ha each. Corn has 8 and 2 ha of them, and soy the rest.</summary>
public class MarkovTests : Sandbox
{
    private const string Tables = """
        totals: {path: totals.csv, by: [crop, year], value: ha}
          history: {path: history.csv, id: code, by: [crop, year], value: ha}
        """;

    public MarkovTests()
    {
        WriteTotals((1, 10, 10), (2, 10, 10), (3, 10, 10), (4, 12, 8));
        Write("history.csv", "code,crop,year,ha\n" + Survey(1) + Survey(2));
    }

    [Fact]
    public void Proportional_fitting_keeps_the_odds_ratio_of_the_surveys()
    {
        // With x of corn in a1, x (x - 2) / ((10 - x) (12 - x)) = 16.
        var x = (350 - Math.Sqrt((350 * 350) - (4 * 15 * 1920))) / 30;
        Markov("transitions: proportional").Succeeds().Says("keeps the share");
        Expect.Close([8, x, 2, 10 - x, 2, 12 - x, 8, x - 2], Values("areas"), 1e-6);
    }

    [Fact]
    public void A_given_rotation_moves_each_districts_fields_on()
    {
        Write("turns.csv", "from,to,p\ncorn,soy,1\nsoy,corn,1");
        WriteTotals((1, 10, 10), (2, 10, 10), (3, 10, 10), (4, 10, 10));
        Markov("prior: turns, transitions: regional", "turns: {path: turns.csv, by: [from, to], value: p}").Succeeds();
        Expect.Close([2, 8, 8, 2], Values("areas")[..4], 1e-6);
    }

    [Fact]
    public void A_districts_own_prior_holds_there_alone_and_a_longer_run_of_crops_wins()
    {
        // In a1 the fields that had corn twice, 0.64 of all, go to soy, and all others to corn.
        Write("turns.csv", "code,from,to,p\na1,corn,corn,1\na1,soy,corn,1\na1,corn > corn,soy,1");
        Markov("prior: turns", "turns: {path: turns.csv, id: code, by: [from, to], value: p}").Succeeds();
        Expect.Close([3.6, 6.4], Query("select value from 'out/areas.csv' where crop = 'corn' and year = 3 order by zone"), 1e-6);
    }

    [Fact]
    public void The_transitions_written_can_be_given_back_as_the_prior()
    {
        Markov("").Succeeds();
        var first = Values("areas");
        File.Copy(PathOf("out/areas.transitions.csv"), PathOf("turns.csv"));
        Markov("prior: turns, supports: [0, 0.1, 1]", "turns: {path: turns.csv, id: zone, by: [from, to], value: value}").Succeeds();
        Expect.Close(first, Values("areas"), 1e-6);
    }

    [Theory]
    [InlineData("{a2: [soy]}")]
    [InlineData("banned")]
    public void A_forbidden_crop_gets_no_land(string setting)
    {
        Write("banned.csv", "code,crop,flag\na2,soy,1\na1,soy,0");
        WriteTotals((1, 10, 10), (2, 10, 10), (3, 12, 8));
        Markov($"forbidden: {setting}", "banned: {path: banned.csv, id: code, by: [crop], value: flag}").Succeeds();
        Expect.Close([2, 8, 10, 0], Values("areas"), 1e-6);
    }

    [Fact]
    public void Totals_that_forbidden_crops_rule_out_fail_unless_errors_are_allowed()
    {
        WriteTotals((1, 10, 10), (2, 10, 10), (3, 9.5, 10.5));
        Markov("forbidden: {a2: soy}").Fails(1, "the region, 3", "soy needs 10.5 ha, but only 10 ha");
        Downscale("check", PathOf("pipeline.yaml")).Fails(1, "soy needs 10.5 ha");
        Markov("forbidden: {a2: soy}, error: 0.2").Succeeds().Says("as 'error' allows");
        Assert.InRange(Query("select sum(value) from 'out/areas.csv' where crop = 'soy'")[0], 8.6, 10);
    }

    [Fact]
    public void Districts_take_their_sizes_and_a_new_crop_is_spread_about_evenly()
    {
        Write("sizes.csv", "code,year,ha\na1,3,15.1\na2,3,5.05");
        Write("totals.csv", "crop,year,ha\ncorn,1,10\nsoy,1,10\ncorn,2,10\nsoy,2,10\ncorn,3,10.4\nsoy,3,5.6\nhemp,3,4");
        var tables = "sizes: {path: sizes.csv, id: code, by: [year], value: ha}";
        Markov("sizes: sizes", tables).Fails(2, "no figure for hemp in the region in 1", "absent: zero");

        Markov("sizes: sizes", tables, "--set", "tables.totals.absent=zero").Succeeds().Says("sizes were scaled", "none of hemp");
        Expect.Close([15.1 / 1.0075, 5.05 / 1.0075], Query("select sum(value) from 'out/areas.csv' group by zone order by zone"));
        Expect.Close([3, 1], Query("select value from 'out/areas.csv' where crop = 'hemp' order by zone"), 0.1);
    }

    [Fact]
    public void Regions_named_by_a_key_and_scenarios_each_run_on_their_own()
    {
        Markov("").Succeeds();
        var alone = Values("areas");

        var totals = File.ReadAllLines(PathOf("totals.csv"))[1..];
        Write(
            "totals.csv",
            "region,scenario,crop,year,ha\n"
                + string.Concat(totals.Select(row => $"a,low,{row}\na,high,{row}\nb,low,{row}0\nb,high,{row}0\n"))
        );
        Write(
            "history.csv",
            "region,code,crop,year,ha\n"
                + string.Concat((Survey(1) + Survey(2)).Split('\n')[..^1].Select(row => $"a,{row}\nb,b{row[1..]}0\n"))
        );
        Markov(
                "",
                "",
                "--set",
                "tables.totals.id=region",
                "--set",
                "tables.totals.by=[crop, year, scenario]",
                "--set",
                "tables.history.by=[region, crop, year]"
            )
            .Succeeds()
            .Says("8 solved");
        Expect.Close(
            [.. alone, .. alone.Select(area => 10 * area)],
            Query("select value from 'out/areas.csv' where scenario = 'high' order by zone, crop, year"),
            1e-6
        );
    }

    [Fact]
    public void With_polygons_the_result_is_allocated_to_a_map_for_each_year()
    {
        WriteZones("regions", Plane, ("a", Box(0, 0, 2000, 100)), ("b", Box(2000, 0, 2100, 100)));
        WriteZones("districts", Plane, ("a1", Box(0, 0, 1000, 100)), ("a2", Box(1000, 0, 2000, 100)), ("b1", Box(2000, 0, 2100, 100)));
        Write(
            "totals.csv",
            "code,crop,year,ha\n" + string.Join('\n', File.ReadLines(PathOf("totals.csv")).Skip(1).Select(row => $"a,{row}"))
        );
        Run(
                $$"""
                grid: {resolution: 100 m}
                zones: {region: {path: regions.geojson, id: code}, district: {path: districts.geojson, id: code, within: region} }
                tables:
                  totals: {path: totals.csv, zones: region, id: code, by: [crop, year], value: ha}
                  history: {path: history.csv, zones: district, id: code, by: [crop, year], value: ha}
                steps:
                  areas: {markov: {totals: totals, history: history} }
                  maps: {allocate: {totals: areas, prior: x, capacity: cell_area} }
                """
            )
            .Succeeds()
            .Says("left empty: b1");

        Expect.Close(
            Values("areas")[..8],
            Query("select sum(value) from 'out/maps.parquet' group by zone, crop, year order by zone, crop, year"),
            1e-6
        );
        Expect.Close(12, Cells("maps/corn_4")[..20].Sum(), 1e-6);
    }

    [Fact]
    public void Totals_without_regions_go_to_all_districts_and_surveys_that_do_not_match_them_are_pointed_out()
    {
        Write(
            "history.csv",
            "region,code,crop,year,ha\n"
                + string.Concat((Survey(1) + Survey(2)).Split('\n')[..^1].Select(row => $"{(row[1] == '1' ? "n" : "s")},{row}0\n"))
        );
        Markov("", "", "--set", "tables.history.by=[region, crop, year]", "--set", "tables.history.absent=zero")
            .Succeeds()
            .Says("but to 1000% in the region");
        Expect.Close([20, 20], Query("select sum(value) from 'out/areas.csv' group by zone"));
    }

    [Fact]
    public void Errors_do_not_depend_on_the_unit_and_one_census_is_enough_for_proportions()
    {
        Write("history.csv", "code,crop,year,ha\n" + Survey(2));
        Markov("transitions: proportional, error: 0.2").Succeeds();
        var hectares = Values("areas");
        Markov("transitions: proportional, error: 0.2", "", "--set", "tables.totals.unit=km2").Succeeds();
        Expect.Close(hectares, Values("areas").Select(area => area / 100), 1e-6);
    }

    [Theory]
    [InlineData("order: 3", "starts from 3 surveys in a row, but 'history' has only 1, 2")]
    [InlineData("fit: [3, 4]", "at least 3 totals in a row")]
    [InlineData("fit: [0, 4]", "both in 'totals'")]
    [InlineData("time: season", "needs the key 'season'")]
    [InlineData("supports: [0, 0.5]", "must rise from 0 to 1")]
    [InlineData("forbidden: {a1: [soya]}", "Did you mean 'soy'")]
    [InlineData("sizes: history", "no size for district a1 in 3")]
    public void Bad_settings_are_refused_with_their_cause(string settings, string cause) =>
        Markov(settings).Fails(2, "pipeline.yaml:", cause);

    [Fact]
    public void A_gap_in_the_years_is_refused()
    {
        WriteTotals((1, 10, 10), (2, 10, 10), (3, 10, 10), (5, 12, 8));
        Markov("").Fails(2, "gap in 'totals'", "after 3 is 5, not 4");

        WriteTotals((1, 10, 10), (2, 10, 10), (3, 10, 10), (4, 12, 8));
        Write("history.csv", "code,crop,year,ha\n" + Survey(1) + Survey(3));
        Markov("").Fails(2, "gap in 'history'", "after 1 is 3, not 2");
    }

    [Fact]
    public void Too_many_states_are_refused_before_any_is_held()
    {
        WriteTotals([.. Enumerable.Range(1, 41).Select(year => (year, 10.0, 10.0))]);
        Write("history.csv", "code,crop,year,ha\n" + string.Concat(Enumerable.Range(1, 40).Select(Survey)));
        Markov("order: 40").Fails(2, "2 crops at order 40 make 1,099,511,627,776 states", "Lower 'order'");
    }

    [Fact]
    public void Any_seeded_series_has_a_chain_whose_rows_add_up_to_one()
    {
        Expect.ForAll(CsCheck.Gen.Int[0, int.MaxValue], seed =>
        {
            var random = new Random(seed);
            var (states, noise, gaps) = (
                new States(random.Next(2, 7), random.Next(1, 4)),
                Math.Pow(10, random.Next(-6, 2) / 2.0),
                random.Next(3) * 0.15
            );
            double[] sizes = [.. Enumerable.Range(0, states.Crops).Select(_ => Math.Exp(-9 * random.NextDouble()))];
            double[][] shares =
            [
                .. Enumerable
                    .Range(0, states.Order + random.Next(1, 15))
                    .Select(_ =>
                        sizes
                            .Select(
                                (size, crop) => crop > 0 && random.NextDouble() < gaps ? 0 : size * Math.Exp(noise * random.NextDouble())
                            )
                            .ToArray()
                    )
                    .Select(areas => Array.ConvertAll(areas, area => area / areas.Sum())),
            ];

            var chain = RegionalChain.Fit(states, shares, new Supports([0, 0.5, 1]), new Supports([-3, 0, 3]), Workers.One);
            Expect.Close(chain.Transitions.Select(_ => 1.0), chain.Transitions.Select(row => row.Sum()), 1e-6);
        });
    }

    private static string Survey(int year) => $"a1,corn,{year},8\na1,soy,{year},2\na2,corn,{year},2\na2,soy,{year},8\n";

    private void WriteTotals(params (int Year, double Corn, double Soy)[] years) =>
        Write(
            "totals.csv",
            "crop,year,ha\n" + string.Concat(years.Select(year => $"corn,{year.Year},{year.Corn}\nsoy,{year.Year},{year.Soy}\n"))
        );

    private Ended Markov(string settings, string tables = "", params string[] options) =>
        Run($"tables:\n  {Tables}\n  {tables}\nsteps: {{areas: {{markov: {{totals: totals, history: history, {settings}}}}}}}", options);
}
