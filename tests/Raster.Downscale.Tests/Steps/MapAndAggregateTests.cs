namespace Raster.Downscale.Tests.Steps;

public class MapAndAggregateTests : TwoZones
{
    [Fact]
    public void An_expression_of_tables_counts_once_in_a_sum()
    {
        Run(Yaml("twice: {aggregate: {layer: totals * 2, zones: state}}\nwhole: {map: zone_sum(totals * 2)}")).Succeeds();
        Expect.Close([2, 3.2], Values("twice"));
        Expect.Close(3.2, Cells("whole/rice")[3], 1e-6);
    }

    private const string Children = "part: {path: parts.geojson, id: code, within: state}";

    [Theory]
    [InlineData("fit", new[] { 1.0, 2 })]
    [InlineData("fit * cell_area", new[] { 1.0, 1 })]
    [InlineData("area[rice] * 10", new[] { 5.0, 5 })]
    [InlineData("area[rice] / cell_area", new[] { 0.5, 1 })]
    [InlineData("{expression: fit, kind: count}", new[] { 1.0, 1 })]
    public void On_the_outer_border_an_amount_is_cut_to_the_zone_and_a_value_is_not(string map, double[] expected)
    {
        WriteZones("zones", Plane, ("a", Box(0, 0, 150, 100)));
        Write("totals.csv", "code,crop,ha\na,rice,1");
        Run(Yaml($"{Allocate()}\nresult:\n  map: {map}")).Succeeds();
        Expect.Close(expected, Cells("result"), 1e-6);
    }

    [Fact]
    public void A_table_gives_each_piece_its_own_zones_value()
    {
        Write("price.csv", "code,usd\na,10\nb,100");
        Run(Yaml($"{Allocate()}\nworth: {{map: area * price}}", tables: "price: {path: price.csv, zones: state, id: code, value: usd}"))
            .Succeeds();
        Expect.Close([5, 25, 60, 80], Cells("worth/rice"), 1e-7);
    }

    [Theory]
    [InlineData("sum", new[] { 2.0, 8 })]
    [InlineData("mean", new[] { 2 / 1.5, 8 / 2.5 })]
    public void A_raster_is_aggregated_by_covered_fractions(string statistic, double[] expected)
    {
        Run(Yaml($"result: {{aggregate: {{layer: fit, zones: state, statistic: {statistic}}}}}")).Succeeds();
        Expect.Close(expected, Values("result"));
    }

    [Fact]
    public void A_zone_outside_the_raster_has_no_mean()
    {
        WriteGrid("fit", "7");
        Run(Yaml("result: {aggregate: {layer: fit, zones: state, statistic: mean}}"))
            .Succeeds()
            .Says("left empty", "no value in part of state a: 33%");
        Expect.Close([7, Missing], Values("result"));
    }

    [Fact]
    public void Unrelated_zones_get_exactly_the_land_that_they_share()
    {
        // In the second cell, u has 0.4 of a's 0.5, and v the rest of it and all of b's 0.2.
        WriteZones("basins", Plane, ("u", Box(0, 0, 140, 100)), ("v", Box(140, 0, 350, 100)));
        SumOnto("part: {path: basins.geojson, id: code}").Says("do not cover all of state b: 20%");
        Expect.Close([0.9, 0.1 + 0.2 + 0.6 + 0.4], Values("result"));
    }

    [Fact]
    public void Children_drawn_from_another_source_still_add_up_to_their_parent()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 154, 100)), ("b1", Box(154, 0, 300, 100)), ("b2", Box(300, 3, 400, 100)));
        SumOnto(Children).Says("they leave gaps in state b");
        Expect.Close([1, 0.8, 0.8], Values("result"));
    }

    [Fact]
    public void A_sliver_in_a_cell_of_its_own_goes_to_the_nearest_child()
    {
        WriteZones("zones", Plane, ("a", Box(0, 0, 100, 100)), ("b", Box(100, 0, 305, 100)));
        WriteZones("parts", Plane, ("a1", Box(0, 0, 100, 100)), ("b1", Box(100, 0, 200, 100)), ("b2", Box(200, 0, 300, 100)));
        SumOnto(Children);
        Expect.Close([1, 1.6 * 2 / 5.2, 1.6 * 3.2 / 5.2], Values("result"));
    }

    [Fact]
    public void The_land_of_a_missing_child_is_not_given_to_its_neighbours()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 150, 100)), ("b1", Box(150, 0, 250, 100)));
        SumOnto(Children).Says("do not cover all of state b: 60%");
        Expect.Close([1, 0.5], Values("result"));
    }

    [Fact]
    public void A_parent_gets_all_that_its_children_hold()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 220, 100)), ("b1", Box(220, 0, 400, 100)));
        Write("local.csv", "code,ha\na1,2\nb1,1");
        var steps = "area: {allocate: {totals: local, prior: fit}}\nresult: {aggregate: {layer: area, zones: state}}";
        Run(Yaml(steps, zones: Children, tables: "local: {path: local.csv, zones: part, id: code, value: ha}")).Succeeds();
        Expect.Close([2, 1], Values("result"));
    }

    [Fact]
    public void An_amount_mapped_on_a_finer_level_keeps_its_sum()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 154, 100)), ("b1", Box(154, 0, 330, 100)), ("b2", Box(330, 3, 400, 100)));
        Run(Yaml($"{Allocate()}\nresult: {{map: {{expression: area, zones: part}}}}", zones: Children)).Succeeds();
        Expect.Close([0.5, 0.7, 0.6, 0.8], Cells("result/rice"), 1e-7);
    }

    [Theory]
    [InlineData("count", "land")]
    [InlineData("fraction", "land * cell_area * 4")]
    [InlineData("class", "share(land, 1) * cell_area * 4")]
    public void What_a_clipped_raster_loses_in_border_cells_is_reported_and_can_be_kept(string kind, string amount)
    {
        // Six pixels of a quarter hectare, which end where the zone does.
        WriteZones("zones", Plane, ("a", Box(0, 0, 150, 100)));
        WriteGrid("land", "1 1 1 / 1 1 1", size: 50);
        var steps = $"result: {{aggregate: {{layer: '{amount}', zones: state}}}}";
        Write("totals.csv", "code,crop,ha\na,rice,1");

        Run(Yaml(steps, layers: $"land: {{path: land.tif, kind: {kind}}}")).Succeeds().Says("17% of what it has", "clipped: true");
        Expect.Close([5], Values("result"), 1e-7);
        Assert.DoesNotContain(
            "clipped",
            Run(Yaml(steps, layers: $"land: {{path: land.tif, kind: {kind}, clipped: true}}")).Succeeds().Output
        );
        Expect.Close([6], Values("result"), 1e-7);
    }

    [Fact]
    public void A_class_that_never_occurs_is_reported() =>
        Run(Yaml("result: {map: 'share(fit, 41)'}")).Succeeds().Says("no pixel under the zones has the class 41");

    [Fact]
    public void The_sum_of_a_table_counts_each_figure_once()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 150, 100)), ("b1", Box(150, 0, 330, 100)), ("b2", Box(330, 0, 400, 100)));
        Write("local.csv", "code,ha\na1,9\nb1,7\nb2,5");
        var table = "local: {path: local.csv, zones: part, id: code, value: ha}";
        Run(Yaml("result: {aggregate: {layer: local, zones: state}}", zones: Children, tables: table)).Succeeds();
        Expect.Close([9, 12], Values("result"));
    }

    [Fact]
    public void Prices_of_unrelated_zones_are_not_mixed_in_a_cell()
    {
        // The last cell holds 0.8, half of it in each basin.
        WriteZones("basins", Plane, ("u", Box(300, 0, 350, 100)), ("v", Box(350, 0, 400, 100)));
        Write("price.csv", "code,usd\nu,1\nv,9");
        var (basin, price) = ("basin: {path: basins.geojson, id: code}", "price: {path: price.csv, zones: basin, id: code, value: usd}");
        Run(Yaml($"{Allocate()}\nresult: {{aggregate: {{layer: area * price, zones: basin}}}}", zones: basin, tables: price)).Succeeds();
        Expect.Close([0.4, 3.6], Values("result"));
    }

    [Fact]
    public void A_child_that_sticks_out_takes_its_parents_value_throughout()
    {
        WriteZones("parts", Plane, ("a1", Box(0, 0, 200, 100)), ("b1", Box(200, 0, 400, 100)));
        const string Price = "price: {path: totals.csv, zones: state, id: code, by: [crop], value: ha, kind: value}";
        Run(Yaml("result: {aggregate: {layer: fit * price, zones: part}}", zones: Children, tables: Price)).Succeeds();
        Expect.Close([3, 7 * 1.6], Values("result"));
    }

    [Theory]
    [InlineData("total(area)", new[] { 7.0, 8 })]
    [InlineData("total(area * 2)", new[] { 14.0, 16 })]
    [InlineData("total(total(area, system))", new[] { 7.0, 8 })]
    [InlineData("total(area[irrigated])", new[] { 1, Missing })]
    [InlineData("total(area[maize])", new[] { 4.0, 8 })]
    [InlineData("total(area * price)", new[] { Missing, 80 })]
    public void A_total_passes_over_crops_with_no_figure_but_not_over_a_missing_price(string expression, double[] expected)
    {
        Write("totals.csv", "code,crop,system,ha\na,rice,irrigated,1\na,rice,rainfed,2\na,maize,rainfed,4\nb,maize,rainfed,8");
        Write("price.csv", "crop,usd\nrice,\nmaize,10");
        var steps = $"{Allocate()}\nresult: {{aggregate: {{layer: '{expression}', zones: state}}}}";
        Run(Yaml(steps, tables: "price: {path: price.csv, by: crop, value: usd}", by: "crop, system")).Succeeds();
        Expect.Close(expected, Values("result"));
    }

    private Ended SumOnto(string level) =>
        Run(Yaml($"{Allocate()}\nresult: {{aggregate: {{layer: area, zones: part}}}}", zones: level)).Succeeds();
}
