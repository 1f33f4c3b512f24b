namespace Raster.Downscale.Tests.Steps;

public class AllocateTests : TwoZones
{
    [Fact]
    public void A_border_cell_holds_the_sum_of_its_pieces()
    {
        // a shares 1 as 1 : 1, and b shares 1.6 as 1 : 3 : 4.
        Run(Yaml(Allocate())).Succeeds().Says("2 solved");
        Expect.Close([0.5, 0.7, 0.6, 0.8], Cells("area/rice"), 1e-7);
        Expect.Close(
            [0.5, 0.5, 0.2, 0.6, 0.8],
            Query("select value from 'out/area.parquet' where crop = 'rice' and row = 0 and y = 50 order by zone, col")
        );
        Expect.Close([50, 150, 150, 250, 350], Query("select x from 'out/area.parquet' order by zone, col"));
    }

    [Fact]
    public void A_piece_gets_its_covered_fraction_of_the_capacity()
    {
        Run(Yaml(Allocate("prior: fit, capacity: 0.7 * cell_area"))).Succeeds();
        Expect.Close([0.65, 0.35 + 0.225, 0.675, 0.7], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void A_zone_that_holds_no_cell_centre_gets_its_whole_total()
    {
        WriteZones("zones", Plane, ("a", Box(10, 10, 10.001, 10.001)), ("b", Box(100, 0, 200, 100)));
        Run(Yaml(Allocate())).Succeeds().Says("more hectares were placed than there is land");
        Expect.Close([1, 1.6], Cells("area/rice"), 1e-7);
    }

    [Fact]
    public void A_reported_0_is_0_and_an_unknown_is_no_data()
    {
        Write("totals.csv", "code,crop,ha\na,rice,0\nb,rice,...\na,bean,1");
        Run(Yaml(Allocate())).Succeeds().Says("lacks figures for all or part of 1 zone");
        Expect.Close([0, 0, Missing, Missing], Cells("area/rice"));
        Expect.Close([0.5, 0.5, Missing, Missing], Cells("area/bean"));
    }

    [Fact]
    public void A_missing_prior_counts_as_0_and_is_reported()
    {
        WriteGrid("fit", "1 2 x 3");
        Run(Yaml(Allocate())).Succeeds().Says("the prior is missing in 1 of 5 pieces");
        Expect.Close([0.5, 0.9, 0, 1.2], Cells("area/rice"), 1e-7);
    }

    [Fact]
    public void Fail_names_the_zone_the_crops_the_cap_and_the_amount_and_writes_nothing()
    {
        Write("totals.csv", "code,crop,ha\na,rice,1\nb,rice,2\nb,bean,1");
        foreach (var command in new[] { "run", "check" })
        {
            Do(command, Yaml(Allocate("capacity: cell_area")))
                .Fails(1, "state b: 3 ha of rice, bean", "0.5 ha over capacity", "infeasible: relax", "1 zone");
        }

        Assert.False(Directory.Exists(PathOf("out")));
    }

    [Fact]
    public void A_zone_outside_every_raster_never_gets_silent_zeros()
    {
        WriteGrid("fit", "1");
        Run(Yaml(Allocate())).Fails(1, "state b", "The prior is missing in 100% of this zone");
        Run(Yaml(Allocate("prior: fit, infeasible: relax"))).Succeeds().Says("1.6 ha where the prior is 0");
        Expect.Close([1, 0.32, 0.64, 0.64], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void A_raster_that_misses_every_zone_is_an_error_even_under_relax()
    {
        WriteGrid("fit", "1", south: 5000);
        Run(Yaml(Allocate("prior: fit, infeasible: relax"))).Fails(2, "no value anywhere", "fit.tif", "check the CRS");
    }

    [Fact]
    public void Absent_rows_can_be_declared_to_mean_0()
    {
        Write("totals.csv", "code,crop,ha\na,rice,1");
        Run(Yaml(Allocate()), "--set", "tables.totals.absent=zero").Succeeds().Says("1 absent figure as 0");
        Expect.Close([0.5, 0.5, 0, 0], Cells("area/rice"));
    }

    [Fact]
    public void Relax_maps_and_records_the_excess()
    {
        Run(Yaml(Allocate("prior: fit, capacity: 0.4 * cell_area, infeasible: relax")))
            .Succeeds()
            .Says("2 relaxed", "state b: of 1.6 ha, placed 0.6 ha over capacity");
        Expect.Close([0.2, 0.2 + 0.075, 0.225, 0.3], Cells("area.excess"), 1e-6);
        var zone = RunJson().GetProperty("zones")[1];
        Assert.Equal(("b", "relaxed"), (zone.GetProperty("zone").GetString(), zone.GetProperty("status").GetString()));
        Expect.Close(0.6, zone.GetProperty("excess").GetDouble(), 1e-6);
    }

    [Fact]
    public void Relax_never_passes_the_ceiling() =>
        Run(Yaml(Allocate("capacity: 0.1, ceiling: 0.65 * cell_area, infeasible: relax"))).Fails(1, "state a", "0.025 ha over the ceiling");

    [Fact]
    public void Shortfall_keeps_the_caps_and_records_the_rest()
    {
        Run(Yaml(Allocate("prior: fit, limit: 0.4 * cell_area, infeasible: shortfall"))).Succeeds().Says("0.6 ha not placed (rice 0.6)");
        Expect.Close([0.4, 0.4, 0.4, 0.4], Cells("area/rice"), 1e-6);
        Expect.Close(0.6, RunJson().GetProperty("zones")[1].GetProperty("unplaced").GetProperty("rice").GetDouble(), 1e-6);
    }

    [Fact]
    public void Years_do_not_compete_for_land_unless_told_to()
    {
        Write("totals.csv", "code,crop,ano,ha\na,rice,2023,1.5\na,rice,2024,1.2");
        Run(Yaml(Allocate("capacity: cell_area"), by: "crop, ano")).Succeeds().Says("each ano is allocated on its own");
        Expect.Close([0.8, 0.4, Missing, Missing], Cells("area/rice_2024"), 1e-6);
        Run(Yaml(Allocate("capacity: cell_area, separate: []"), by: "crop, ano")).Fails(1, "over capacity");
    }

    [Fact]
    public void A_later_step_can_take_the_land_that_an_earlier_one_left()
    {
        Write("trees.csv", "code,n\na,0.5\nb,0.9");
        var steps = Allocate() + "\nforest: {allocate: {totals: trees, capacity: cell_area - total(area)}}";
        Run(Yaml(steps, tables: "trees: {path: trees.csv, zones: state, id: code, value: n}")).Succeeds();
        Expect.Close([0.5, 0.3, 0.4, 0.2], Cells("forest"), 1e-6);
    }

    [Fact]
    public void Keys_stay_text_in_file_names_and_tables()
    {
        Write("totals.csv", "code,crop,ha\na,../x,1\na,a/b,0.2\na,a_b,0.4\na,CON,1\na,=1+1,1\na,<script>,1");
        Run(Yaml(Allocate() + "\nsums: {aggregate: {layer: area, zones: state}}")).Succeeds().Says("'a/b' as area/a_b~2.tif");
        Assert.Equal(12, Directory.GetFiles(PathOf("out/area")).Length);
        Assert.Equal(
            ["area.parquet", "report.html", "run.json", "sums.csv", "sums.gpkg"],
            Directory.GetFiles(PathOf("out")).Select(Path.GetFileName).Order()
        );
        Expect.Close(0.2, Cells("area/a_b")[0], 1e-7);
        Assert.Contains("a,'=1+1,1", File.ReadAllText(PathOf("out/sums.csv")));
    }
}
