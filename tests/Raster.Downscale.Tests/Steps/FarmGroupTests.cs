namespace Raster.Downscale.Tests.Steps;

/// <summary>In zone b, grass has 0.2, 0.3 and 0.4 of the three pieces, 0.8 ha in all, and corn has 0.4 of each, 1 ha.</summary>
public class FarmGroupTests : TwoZones
{
    private const string Groups = "farms: {groups: {shares: q, areas: accounts}}";

    public FarmGroupTests()
    {
        Write("accounts.csv", "code,group,use,ha\nb,dairy,grass,0.6\nb,dairy,corn,0.25\nb,mixed,grass,0.2\nb,mixed,corn,0.75");
        Write("milk.csv", "code,group,scenario,t\nb,dairy,now,17\nb,mixed,now,1.9\nb,dairy,then,8.5\nb,mixed,then,0");
    }

    [Fact]
    public void Without_restrictions_the_probabilities_are_equation_five()
    {
        Farms(Groups).Succeeds().Says("no figures for state a");
        Expect.Close([Missing, 0.25, 0.325, 0.4], Cells("farms/dairy"), 1e-6);
        Expect.Close([Missing, 0.35, 0.375, 0.4], Cells("farms/mixed"), 1e-6);
        Expect.Close([Missing, 0.4, 0.3, 0.2], Cells("farms/non_farm"), 1e-6);
    }

    [Fact]
    public void With_altitude_classes_each_group_still_gets_its_area_and_each_piece_is_whole()
    {
        Farms(Groups.Replace("accounts", "accounts, eligible: may")).Succeeds();
        Assert.Equal(0, Cells("farms/dairy")[1]);
        Expect.Close([1, 1, 1], Query("select sum(value) from 'out/farms.parquet' group by col"));
        Expect.Close(
            [0.85, 0.95, 0.7],
            Query("select sum(value * if(col = 1, 0.5, 1)) from 'out/farms.parquet' group by \"group\" order by \"group\""),
            1e-7
        );
    }

    [Fact]
    public void A_class_that_the_groups_farm_only_in_part_leaves_the_rest_unfarmed()
    {
        Write("accounts.csv", "code,group,use,ha\nb,dairy,grass,0.4");
        Farms(Groups).Succeeds().Says("more than the groups have of grass in state b (0.8 ha against 0.4)");
        Expect.Close([Missing, 0.1, 0.15, 0.2], Cells("farms/dairy"), 1e-6);
    }

    [Fact]
    public void Amounts_follow_each_groups_land_by_scenario_and_can_be_compared_and_summed_elsewhere()
    {
        // Now dairy gives 20 t/ha and mixed farms 2; then dairy gives 10.
        const string Steps = """
            out: {spread: {groups: farms, amounts: milk}}
            change: {map: "out[then] - out[now]"}
            half: {spread: {groups: farms, amounts: "milk[now] / 2"}}
            coarse: {aggregate: {layer: out, grid: {resolution: 300 m}}}
            """;
        Farms($"{Groups}\n{Steps}").Succeeds();
        Expect.Close([Missing, 2.85, 7.25, 8.8], Cells("out/now"), 1e-6);
        Expect.Close([Missing, -1.6, -4, -4.8], Cells("change"), 1e-6);
        Expect.Close([Missing, 1.425, 3.625, 4.4], Cells("half"), 1e-6);
        Expect.Close([10.1, 8.8], Cells("coarse/now"), 1e-6);
    }

    [Fact]
    public void Tables_without_zones_stand_for_the_whole_map()
    {
        Write("all.csv", "group,use,ha\ndairy,grass,1");
        Write("herd.csv", "group,head\ndairy,50");
        const string Steps = "farms: {groups: {shares: q, areas: all}}\nout: {spread: {groups: farms, amounts: herd}}";
        Farms(Steps, "all: {path: all.csv, by: [group, use], value: ha}, herd: {path: herd.csv, by: [group], value: head}").Succeeds();
        Expect.Close([5, 10, 15, 20], Cells("out"), 1e-6);
    }

    [Fact]
    public void A_row_that_one_table_of_an_expression_lacks_is_reported()
    {
        Write("rate.csv", "group,k\ndairy,2");
        Farms($"{Groups}\nout: {{spread: {{groups: farms, amounts: rate * milk}}}}", "rate: {path: rate.csv, by: [group], value: k}")
            .Succeeds()
            .Says("for group mixed now in state b");
    }

    [Fact]
    public void A_sum_keeps_the_rows_that_there_are_and_a_scenario_without_any_has_no_data()
    {
        Write("milk.csv", "code,group,scenario,t\nb,dairy,now,17\nb,mixed,now,1.9\nb,dairy,then,8.5\nb,dairy,never,");
        Farms(
                $"{Groups}\nout: {{spread: {{groups: farms, amounts: milk}}}}\n"
                    + $"all: {{spread: {{groups: farms, amounts: 'total(milk, scenario)'}}}}"
            )
            .Succeeds()
            .Says("only part of a sum");
        Expect.Close([27.4], Query("select sum(value) from 'out/all.parquet'"));
        Assert.All(Cells("out/never"), cell => Assert.Equal(Missing, cell));
    }

    [Theory]
    [InlineData("farms: {groups: {shares: q, areas: accounts, eligible: fit < 3}}", 1, "1.8 ha, but the land is 0.5 ha")]
    [InlineData("farms: {groups: {shares: q, areas: accounts, eligible: fit < 4}}", 1, "'eligible'")]
    [InlineData("farms: {groups: {shares: q * cell_area, areas: accounts}}", 2, "holds amounts")]
    [InlineData("farms: {groups: {shares: q * 100, areas: accounts}}", 2, "add up to 80")]
    [InlineData("farms: {groups: {shares: q, areas: milk}}", 2, "by: [group, use]")]
    [InlineData(Groups + "\nout: {spread: {groups: farms, amounts: milk * fit}}", 2, "one number for each group")]
    [InlineData(Groups + "\nout: {spread: {groups: farms, amounts: milk, unit: kg/ha}}", 2, "takes each group's total")]
    [InlineData(Groups + "\nout: {spread: {groups: farms, amounts: totals}}", 2, "must be by group")]
    [InlineData(Groups + "\nout: {spread: {groups: farms * (fit > 9), amounts: milk}}", 2, "no land there")]
    public void What_cannot_add_up_is_refused(string steps, int status, string cause) => Farms(steps).Fails(status, cause);

    private Ended Farms(string steps, string tables = "") =>
        Run(
            Yaml(
                steps,
                layers: "q: {by: use, cases: {grass: fit / 10, corn: 0.4}}, may: {by: group, cases: {dairy: fit > 2, default: 1}}",
                tables: "accounts: {path: accounts.csv, zones: state, id: code, by: [group, use], value: ha}, "
                    + $"milk: {{path: milk.csv, zones: state, id: code, by: [group, scenario], value: t}}, {tables}"
            )
        );
}
