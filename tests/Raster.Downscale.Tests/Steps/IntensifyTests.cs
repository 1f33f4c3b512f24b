using System.Text.Json;

namespace Raster.Downscale.Tests.Steps;

/// <summary>Zone b has pieces of 0.5, 1 and 1 ha, with priors of 1, 3 and 4. Each is also a district. Zone a grows nothing.</summary>
public class IntensifyTests : TwoZones
{
    private const string Land = "prior: fit, capacity: cell_area";
    private const string Districts = "part: {path: parts.geojson, id: code, within: state}";
    private const string Local = "local: {path: local.csv, zones: part, id: code, by: crop, value: ha}";
    private const string Shares = "shares: {path: shares.csv, by: [crop], across: system}";

    public IntensifyTests()
    {
        WriteZones(
            "parts",
            Plane,
            ("a1", Box(0, 0, 150, 100)),
            ("b1", Box(150, 0, 200, 100)),
            ("b2", Box(200, 0, 300, 100)),
            ("b3", Box(300, 0, 400, 100))
        );
        Write("shares.csv", "crop,irrigated,rainfed\nrice,0.5,0.5");
        Totals(rice: 4);
    }

    [Fact]
    public void The_capacity_rises_by_the_totals_over_the_capacity()
    {
        // 4 ha on 2.5 ha.
        var run = Run(Intensify(Land)).Succeeds().Says("1 solved, 1 intensified", "state b: 4 ha imply 1.6 harvests a year\n");

        Assert.DoesNotContain("warning", run.Output);
        Expect.Close([0, 0.8, 1.6, 1.6], Cells("area/rice"), 1e-6);
        Expect.Close([0, 0.3, 0.6, 0.6], Cells("area.excess"), 1e-6);
        Assert.Equal(1, RunJson().GetProperty("format_version").GetInt32());
        Assert.Equal("intensified", Zone("b").GetProperty("status").GetString());
        Expect.Close([1.6, 1.6, 1.5, 0], Figures("implied_harvests", "capacity_factor", "excess", "over_capacity"), 1e-6);
        Assert.False(Zone("a").TryGetProperty("implied_harvests", out _));

        var report = File.ReadAllText(PathOf("out/report.html"));
        Assert.Contains("the capacity was raised in 1 zone", report);
        Assert.Contains("4 ha imply 1.6 harvests a year", report);
    }

    [Fact]
    public void A_zone_that_fits_keeps_its_capacity()
    {
        // The last piece is full, and the others share 1.2 as 1 : 3.
        Totals(rice: 2.2);
        Run(Intensify(Land)).Succeeds().Says("2 solved");
        Expect.Close([0, 0.3, 0.9, 1], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void The_factor_is_rounded_up_to_three_digits()
    {
        // 3.01 / 2.5 is 1.204. At 1.21 the two large pieces are full, and the first takes the rest.
        Totals(rice: 3.01);
        Run(Intensify(Land)).Succeeds().Says("imply 1.21 harvests");
        Expect.Close([0, 0.59, 1.21, 1.21], Cells("area/rice"), 1e-6);
    }

    [Theory]
    [InlineData("prior: fit * (fit < 4)")]
    [InlineData("prior: fit, limit: 9 * cell_area * (fit < 4)")]
    [InlineData("prior: fit, pools: [{where: {crop: rice}, capacity: 9 * cell_area * (fit < 4)}]")]
    public void Land_that_is_closed_to_a_crop_stays_closed(string closing)
    {
        Totals(rice: 3);
        Run(Intensify($"{closing}, capacity: cell_area")).Succeeds().Says("1 intensified", "imply 2 harvests");
        Expect.Close([0, 1, 2, 0], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void A_crop_that_sets_the_factor_alone_is_named()
    {
        // Bean has only the first piece, so its 1 ha doubles the capacity. Rice then has room to follow its prior in the others.
        Write("totals.csv", "code,crop,ha\nb,rice,1.4\nb,bean,1");
        const string Prior = "own: {by: crop, cases: {bean: fit == 2, rice: fit * (fit > 2)}}";
        Run(Yaml(Allocate("prior: own, capacity: cell_area, infeasible: intensify"), layers: Prior))
            .Succeeds()
            .Says("2.4 ha imply 2 harvests a year on the land open to bean");
        Expect.Close([Missing, 0, 0.6, 0.8], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void A_limit_that_no_factor_satisfies_is_relaxed_and_does_not_drive_the_factor()
    {
        Run(Intensify($"{Land}, limit: cell_area"))
            .Succeeds()
            .Says("1 relaxed", "imply 1.6 harvests a year; even so, placed 1.5 ha over limit");
        Expect.Close([0, 0.8, 1.6, 1.6], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void The_ceiling_is_not_raised()
    {
        // The capacities are 0.1, 0.3 and 0.4. The last piece stops at 1, so the others hold 1.2 on 0.4.
        Totals(rice: 2.2);
        Run(Intensify("capacity: fit / 10 * cell_area, ceiling: cell_area")).Succeeds().Says("imply 3 harvests");
        Expect.Close([0, 0.3, 0.9, 1], Cells("area/rice"), 1e-6);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("check")]
    public void Totals_above_the_ceiling_fail(string command) =>
        Do(command, Intensify($"{Land}, ceiling: 1.2 * cell_area")).Fails(1, "1 ha over the ceiling");

    [Fact]
    public void A_zone_with_no_capacity_follows_its_prior_with_a_warning()
    {
        Run(Intensify("prior: fit, capacity: (fit < 2) * cell_area"))
            .Succeeds()
            .Says("1 relaxed", "warning: there is too little capacity to raise in all or part of state b");
        Expect.Close([0, 0.5, 1.5, 2], Cells("area/rice"), 1e-6);
        Assert.False(Zone("b").TryGetProperty("implied_harvests", out _));
    }

    [Fact]
    public void Without_a_capacity_it_relaxes_and_says_so()
    {
        Run(Intensify("prior: fit < 2")).Succeeds().Says("no 'capacity' for intensify to raise", "4 ha where the prior is 0");
        Expect.Close([0, 0.8, 1.6, 1.6], Cells("area/rice"), 1e-6);
    }

    [Theory]
    [InlineData("run", 7.5, false)]
    [InlineData("run", 10, true)]
    [InlineData("check", 10, true)]
    public void More_than_three_harvests_draw_a_warning(string command, double rice, bool warns)
    {
        Totals(rice);
        var output = Do(command, Intensify(Land)).Succeeds().Says($"imply {rice / 2.5} harvests").Output;
        Assert.Equal(warns, output.Contains("warning: more than 3 harvests a year are implied, which is not plausible: 4 in state b"));
    }

    [Fact]
    public void Implied_harvests_include_the_given_intensity()
    {
        // Irrigated rice takes 4 / 2 ha of land and rainfed rice 4, so 8 ha are harvested from 6, which must fit on 2.5.
        Totals(rice: 8);
        const string Harvests = "harvests: {by: system, cases: {irrigated: 2, rainfed: 1}}";
        var step = Allocate("capacity: cell_area, split: shares, intensity: harvests, infeasible: intensify");
        Run(Yaml(step, layers: Harvests, tables: Shares)).Succeeds();

        Expect.Close([3.2, 2.4], Figures("implied_harvests", "capacity_factor"));
        Expect.Close([0, 0.4, 0.8, 0.8], Cells("area.physical/rice_irrigated"), 1e-6);
        Expect.Close([0, 1.6, 3.2, 3.2], Cells("area.all/rice"), 1e-6);
    }

    [Theory]
    [InlineData("", "area/rice")]
    [InlineData(", split: shares", "area.all/rice")]
    public void A_crowded_district_raises_only_itself(string split, string map)
    {
        // b2 needs 2.5 harvests. The other two share 1 ha as 1 : 4, which fits.
        Totals(rice: 3.5);
        Run(Nested("b2,rice,2.5", split)).Succeeds().Says("1 intensified", "up to 2.5 harvests a year, in 1 zone within it (b2: 2.5)");
        Expect.Close([0, 0.2, 2.5, 0.8], Cells(map), 1e-6);
    }

    [Theory]
    [InlineData("", "area/rice")]
    [InlineData(", split: shares", "area.all/rice")]
    public void Districts_that_share_a_total_share_a_factor(string split, string map)
    {
        // b1 and b3 are left with 1.8 ha on 1.5.
        Totals(rice: 4.3);
        Run(Nested("b2,rice,2.5", split)).Succeeds().Says("1 intensified");

        var within = Zone("b").GetProperty("implied_harvests_within").Deserialize<Dictionary<string, double>>();
        Expect.Close([1.2, 2.5, 1.2], [within["b1"], within["b2"], within["b3"]]);
        Expect.Close([0, 0.6, 2.5, 1.2], Cells(map), 1e-5);
    }

    [Fact]
    public void A_district_with_no_capacity_does_not_drive_the_others_factor()
    {
        Totals(rice: 4.3);
        Run(Nested("b2,rice,2.5", ""), "--set", "steps.area.allocate.capacity=(fit != 3) * cell_area")
            .Succeeds()
            .Says("up to 1.2 harvests", "even so, placed 2.5 ha over capacity", "too little capacity to raise");
        Expect.Close([0, 0.6, 2.5, 1.2], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void A_total_is_divided_among_zones_with_shares_under_the_raised_capacity()
    {
        // At a factor of 1.6, b2 and b3 are full and leave 0.79 ha to b1.
        Totals(rice: 3.99);
        Write("shares.csv", "code,crop,irrigated,rainfed\na1,rice,0,1\nb1,rice,1,0\nb2,rice,0.5,0.5\nb3,rice,0,1");
        Run(Nested("b2,rice,...", ", split: shares"), "--set", "tables.shares.zones=part", "--set", "tables.shares.id=code").Succeeds();

        Expect.Close([0, 0.79, 0.8, 0], Cells("area/rice_irrigated"), 1e-6);
        Expect.Close([1.6], Figures("implied_harvests"));
    }

    [Fact]
    public void Each_year_has_its_own_factor()
    {
        Write("totals.csv", "code,crop,year,ha\nb,rice,2020,4\nb,rice,2021,5");
        Run(Yaml(Allocate($"{Land}, infeasible: intensify"), by: "crop, year")).Succeeds();
        var zones = RunJson().GetProperty("zones").EnumerateArray();
        Expect.Close([1.6, 2], zones.Select(zone => zone.GetProperty("implied_harvests").GetDouble()));
    }

    [Fact]
    public void Stored_partitions_keep_the_figures_and_the_warning()
    {
        Totals(rice: 5.5);
        var yaml = "partition: state\n" + Nested("b2,rice,4", "");
        Run(yaml, "--shard", "1/2").Succeeds();
        Run(yaml, "--shard", "2/2").Succeeds();

        Do("merge", yaml).Succeeds().Says("1 intensified", "not plausible: 4 in part of state b");

        Expect.Close([0, 0.5, 4, 1], Cells("area/rice"), 1e-6);
        Assert.Equal(4, Zone("b").GetProperty("implied_harvests_within").GetProperty("b2").GetDouble());
    }

    [Fact]
    public void A_failure_for_lack_of_capacity_suggests_it() => Run(Yaml(Allocate(Land))).Fails(1, "infeasible: intensify");

    private static string Intensify(string settings) => Yaml(Allocate($"{settings}, infeasible: intensify"));

    private string Nested(string rows, string split)
    {
        Write("local.csv", "code,crop,ha\n" + rows);
        var step = $"area: {{allocate: {{totals: [totals, local], {Land}, infeasible: intensify{split}}}}}";
        return Yaml(step, Districts, tables: $"{Local}, {Shares}");
    }

    private void Totals(double rice) => Write("totals.csv", $"code,crop,ha\na,rice,0\nb,rice,{rice}");

    private JsonElement Zone(string id) =>
        RunJson().GetProperty("zones").EnumerateArray().Single(zone => zone.GetProperty("zone").GetString() == id);

    private double[] Figures(params string[] names) => Array.ConvertAll(names, name => Zone("b").GetProperty(name).GetDouble());
}
