namespace Raster.Downscale.Tests.Steps;

/// <summary>One nation over both zones, and each of their five pieces a district: a1 and a2, and b1 to b3.</summary>
public class NestedTotalsTests : TwoZones
{
    private const string Levels = "nation: {path: nation.geojson, id: code}, part: {path: parts.geojson, id: code, within: state}";
    private const string Tables =
        "local: {path: local.csv, zones: part, id: code, by: crop, value: ha}, whole: {path: whole.csv, zones: nation, id: "
        + "code, by: crop, value: ha}";

    public NestedTotalsTests()
    {
        WriteZones("nation", Plane, ("n", Box(0, 0, 400, 100)));
        WriteZones(
            "parts",
            Plane,
            ("a1", Box(0, 0, 100, 100)),
            ("a2", Box(100, 0, 150, 100)),
            ("b1", Box(150, 0, 200, 100)),
            ("b2", Box(200, 0, 300, 100)),
            ("b3", Box(300, 0, 400, 100))
        );
        Write("totals.csv", "code,crop,ha\na,rice,100\nb,rice,160");
        Write("whole.csv", "code,crop,ha\nn,rice,260");
    }

    [Theory]
    [InlineData("b2,rice,110", new[] { 50.0, 50, 10, 110, 40 })]
    [InlineData("b2,rice,0\na1,rice,...", new[] { 50.0, 50, 32, 0, 128 })]
    [InlineData("a1,rice,100\nb1,rice,1\nb2,rice,2\nb3,rice,157", new[] { 100.0, 0, 1, 2, 157 })]
    public void Known_districts_get_their_figures_and_unknown_ones_share_the_rest(string rows, double[] expected)
    {
        Nested(rows).Succeeds().Says("2 zones (state): 2 solved");
        Expect.Close(expected, Values("sums"), 1e-7);
    }

    [Fact]
    public void A_district_counts_against_the_nation_where_its_state_is_unknown()
    {
        // a1 and b take 190 of the 260, which leaves 70 to a2.
        Write("totals.csv", "code,crop,ha\nb,rice,160");
        Nested("a1,rice,30\nb3,rice,120", totals: "[local, whole, totals]").Succeeds().Says("1 zone (nation)");
        Expect.Close([30, 70, 10, 30, 120], Values("sums"), 1e-7);
    }

    [Fact]
    public void A_crop_that_only_some_districts_report_has_no_data_elsewhere()
    {
        Nested("b2,bean,5").Succeeds().Says("no data rather than 0", "no level above 'local' has bean");
        Expect.Close([Missing, Missing, 5, Missing], Cells("area/bean"));
    }

    [Fact]
    public void Levels_are_solved_together_so_that_a_known_crop_pushes_an_unknown_one_aside()
    {
        Write("totals.csv", "code,crop,ha\nb,rice,160\nb,bean,90");
        Nested("b3,bean,90", ", capacity: 110").Succeeds();
        Expect.Close([35, 105, 20], Query("select value from 'out/area.parquet' where crop = 'rice' order by zone"), 1e-6);
    }

    [Fact]
    public void A_rounding_difference_is_scaled_away_with_a_note()
    {
        Nested("a1,rice,60.24\na2,rice,40.16").Succeeds().Says("by rounding", "rice in state a (100.4 to 100)");
        Expect.Close([60, 40], Values("sums")[..2], 1e-7);
    }

    [Theory]
    [InlineData("a1,rice,30\na2,rice,20", "add up to 50", new[] { 60.0, 40 })]
    [InlineData("a1,rice,125", "add up to 125", new[] { 100.0, 0 })]
    [InlineData("a1,rice,0\na2,rice,0", "add up to 0", new[] { 50.0, 50 })]
    public void Children_that_contradict_their_parent_are_an_error_or_give_way(string rows, string cause, double[] expected)
    {
        Nested(rows).Fails(2, "totals.csv:2:3", "rice in state a is 100", cause, "infeasible: relax");
        foreach (var policy in new[] { "relax", "shortfall" })
        {
            Nested(rows, $", infeasible: {policy}").Succeeds().Says("contradict their parent", "rice in state a");
            Expect.Close(expected, Values("sums")[..2], 1e-7);
        }
    }

    [Fact]
    public void A_district_that_cannot_hold_its_figure_is_named_or_relaxed_alone()
    {
        Nested("b2,rice,130", ", capacity: 100").Fails(1, "state b: 130 ha of rice in part b2", "30 ha over capacity");
        Nested("b2,rice,130", ", capacity: 100, infeasible: relax").Succeeds();
        Expect.Close([0, 0, 30, 0], Cells("area.excess"), 1e-6);
        Nested("b2,rice,130", ", capacity: 100, infeasible: shortfall").Succeeds();
        Expect.Close([50, 50, 6, 100, 24], Values("sums"), 1e-6);
    }

    [Fact]
    public void A_state_with_a_total_and_no_district_is_an_error()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 150, 100)));
        Nested("a1,rice,100").Fails(2, "zones that hold no part: b");
    }

    [Fact]
    public void Levels_that_are_not_nested_are_an_error() =>
        Run(Yaml("area: {allocate: {totals: [whole, totals]}}", Levels, tables: Tables.Split("}, ")[1])).Fails(2, "not at nested levels");

    [Fact]
    public void System_shares_hold_for_the_state_and_leave_its_districts_free_to_differ()
    {
        // Only b3 has irrigated land, so it must take all 40 irrigated hectares of b.
        Write("shares.csv", "system,share\nirrigated,0.25\nrainfed,0.75");
        var pool = ", split: shares, pools: [{where: {system: irrigated}, capacity: '(x < 100 or x > 300) * 50'}]";
        Nested("b2,rice,70\nb3,rice,60", pool, more: ", shares: {path: shares.csv, by: system, value: share}").Succeeds().Says("2 solved");
        Expect.Close([40, 30, 70, 20], Query("select value from 'out/area.parquet' where zone like 'b%' order by system, zone"), 1e-6);
    }

    [Theory]
    [InlineData("a1,rice,200\na2,rice,34\nb1,rice,26\nb2,rice,0\nb3,rice,0", "", 234)]
    [InlineData("a1,rice,", "", 52)]
    [InlineData("a1,rice,", ", capacity: 65", 97.5)]
    public void A_state_with_no_total_of_its_own_keeps_its_shares(string rows, string settings, double inA)
    {
        // With nothing known, the prior gives a 2 of 10 parts, unless b is full.
        Write("shares.csv", "code,irrigated,rainfed\na,0.5,0.5\nb,0,1");
        Nested(rows, ", split: shares" + settings, "[whole, local]", ", shares: {path: shares.csv, zones: state, id: code, across: system}")
            .Succeeds();
        var sums = Query("select sum(value) from 'out/area.parquet' group by zone[1], system order by zone[1], system");
        Expect.Close([inA / 2, inA / 2, 260 - inA], sums, 1e-6);
    }

    [Fact]
    public void Production_left_over_by_rounding_is_not_pressed_on_a_district_with_no_area()
    {
        Write("state_t.csv", "code,crop,t\na,rice,1000");
        Write("part_t.csv", "code,crop,t\na1,rice,999");
        var tonnes =
            ", coarse: {path: state_t.csv, zones: state, id: code, by: crop, value: t}, fine: {path: part_t.csv, zones: "
            + "part, id: code, by: crop, value: t}";
        Nested("a2,rice,0", ", production: [coarse, fine]", more: tonnes).Succeeds().Says("(999 to 1,000)");
        Expect.Close([1000, 0, Missing, Missing], Cells("area.production/rice"), 1e-7);
    }

    [Theory]
    [InlineData("a,rice,100\nb,rice,160", 260)]
    [InlineData("a,rice,...\nb,rice,160", 160)]
    public void A_zones_sum_of_a_table_counts_each_figure_once(string rows, double sum)
    {
        Write("totals.csv", "code,crop,ha\n" + rows);
        Run(Yaml("m: {map: 'zone_sum(totals, nation)'}", Levels), "--set", "zones.state.within=nation").Succeeds();
        Expect.Close([sum, sum, sum, sum], Cells("m/rice"), 1e-7);
    }

    private Ended Nested(string rows, string settings = "", string totals = "[totals, local]", string more = "")
    {
        Write("local.csv", "code,crop,ha\n" + rows);
        var steps = $"area: {{allocate: {{totals: {totals}, prior: fit{settings}}}}}\nsums: {{aggregate: {{layer: area, zones: part}}}}";
        return Run(Yaml(steps, Levels, tables: Tables + more), "--set", "zones.state.within=nation");
    }
}
