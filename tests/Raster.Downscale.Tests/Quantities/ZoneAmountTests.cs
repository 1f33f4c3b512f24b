namespace Raster.Downscale.Tests.Quantities;

public class ZoneAmountTests : Farmland
{
    public ZoneAmountTests()
    {
        Table("tonnes", "district", "a 10 / b 30", "unit: t");
        Table("harvest", "state", "s 2", "unit: ha");
        Raster("price_map", "1 2 3 4");
    }

    // Each cell has 10 t.
    [Theory]
    [InlineData("tonnes * 2", 80)]
    [InlineData("tonnes * price_map", 100)]
    [InlineData("price_map * tonnes / 2", 50)]
    [InlineData("tonnes * price", (20 * 5) + (20 * 7))]
    [InlineData("tonnes * zone_mean(price_map)", 100)]
    [InlineData("tonnes * price * price_map", (30 * 5) + (70 * 7))]
    [InlineData("if(price_map > 2, tonnes, 0)", 20)]
    [InlineData("if(tonnes > 20, tonnes, 0) * price_map", 90)]
    [InlineData("if(price_map > 2, tonnes, 60)", 60 + 20 + 20)]
    [InlineData("tonnes / zone_sum(tonnes)", 1)]
    [InlineData("tonnes / cell_area * cell_area", 40)]
    [InlineData("zone_sum(tonnes) * price_map", 100)]
    public void A_zones_amount_times_any_rate_counts_once(string layer, double expected)
    {
        Table("price", "market", "u 5 / v 7");
        foreach (var metres in new[] { 100, 50 })
        {
            var ended = Run(Yaml(Sum(layer)), "--set", $"grid.resolution={metres}").Succeeds();
            Assert.DoesNotContain("warning", ended.Output);
            Expect.Close([expected], Values("sums"), 1e-6);
        }
    }

    [Fact]
    public void A_states_amount_at_its_districts_prices_counts_once()
    {
        Table("rent", "district", "a 100 / b 200");
        RunCalmly(Sum("harvest * rent", "district")).Says("the amount of each state was spread");
        Expect.Close([0.5 * 100, 1.5 * 200], Values("sums"), 1e-6);
    }

    [Theory]
    [InlineData("harvest * part", "a 0.8 / b 0.2")]
    [InlineData("harvest * part / 100", "a 80 / b 20")]
    [InlineData("harvest * part / zone_sum(part)", "a 4 / b 1")]
    public void A_states_amount_times_its_districts_shares_is_not_spread_over_the_state(string layer, string shares)
    {
        Table("part", "district", shares);
        RunCalmly(Sum(layer, "district"));
        Expect.Close([1.6, 0.4], Values("sums"), 1e-6);
    }

    [Theory]
    [InlineData("tonnes * price_map / zone_sum(price_map, district)")]
    [InlineData("tonnes * price_map * cell_area / zone_sum(price_map * cell_area, district)")]
    public void An_amount_that_is_shared_out_by_hand_is_not_spread_again(string expression)
    {
        var ended = RunCalmly($"shared: {{map: '{expression}'}}");
        Assert.DoesNotContain("spread", ended.Output);
        Expect.Close([10, 30 * 2 / 9.0, 30 * 3 / 9.0, 30 * 4 / 9.0], Cells("shared"), 1e-6);
    }

    [Fact]
    public void A_table_as_the_prior_weighs_each_district_by_its_figure()
    {
        Table("census", "district", "a 0.5 / b 0.5", "unit: ha");
        RunCalmly("area: {allocate: {totals: harvest, prior: census}}").Says("the amount of each district was spread");
        Expect.Close([1, 1 / 3.0, 1 / 3.0, 1 / 3.0], Cells("area"), 1e-6);
    }

    [Fact]
    public void Districts_shares_of_their_state_weigh_each_district_by_its_share()
    {
        RunCalmly("area: {allocate: {totals: harvest, prior: tonnes / zone_sum(tonnes)}}");
        Expect.Close([0.5, 0.5, 0.5, 0.5], Cells("area"), 1e-6);
    }

    [Theory]
    [InlineData("a,rice,20 b,rice,80 a,teff,50 b,teff,", new[] { 0.4, 1, 1.6, Missing })]
    [InlineData("a,rice,20 b,rice,80 a,teff,50 b,teff,47", new[] { 0.4, 1, 1.6, 0.94 })]
    public void Shares_with_a_gap_or_a_shortfall_are_still_shares(string rows, double[] expected)
    {
        Write("parts.csv", "code,crop,value\n" + rows.Replace(' ', '\n'));
        const string Parts = "tables.part={path: parts.csv, zones: district, id: code, by: [crop], value: value}";
        Assert.DoesNotContain("warning", Run(Yaml(Sum("harvest * part / 100", "district")), "--set", Parts).Succeeds().Output);
        Expect.Close(expected, Values("sums"), 1e-6);
    }

    // Of the state's 2 t, district a has a quarter by land.
    [Theory]
    [InlineData("", 2 * (45 + 52), "add up to 97 in each state")]
    [InlineData("kind: value", 2 * ((0.25 * 45) + (0.75 * 52)), "spread over its land")]
    public void Rates_that_happen_to_add_up_to_about_100_are_told_from_shares_by_their_kind(string settings, double expected, string says)
    {
        Table("loss", "district", "a 45 / b 52", settings);
        Run(Yaml(Sum("harvest * loss"))).Succeeds().Says(says);
        Expect.Close([expected], Values("sums"), 1e-6);
    }

    [Theory]
    [InlineData("price_usd_t", 30)]
    [InlineData("yield_t", 30)]
    [InlineData("farm_size_ha", 30)]
    [InlineData("maize_ha", 10)]
    public void A_heading_makes_a_table_an_amount_unless_it_names_a_rate(string heading, double inLastCell)
    {
        Write("other.csv", $"code,{heading}\na,10\nb,30");
        var table = $"tables.other={{path: other.csv, zones: district, id: code, value: {heading}}}";
        Run(Yaml("result: {map: other}"), "--set", table).Succeeds();
        Expect.Close(inLastCell, Cells("result")[^1], 1e-6);
    }

    [Fact]
    public void A_table_as_a_cap_holds_for_the_whole_district()
    {
        Table("arable", "district", "a 1 / b 1.2", "unit: ha");
        RunCalmly("area: {allocate: {totals: harvest, prior: cell_area, capacity: arable}}");
        Expect.Close([0.8, 0.4, 0.4, 0.4], Cells("area"), 1e-6);
    }

    [Fact]
    public void A_table_with_no_unit_stays_a_rate_until_its_kind_or_its_use_says_otherwise()
    {
        Table("herd", "district", "a 10 / b 30");
        Run(Yaml(Sum("herd * price_map"))).Succeeds().Says("warning: 'herd * price_map' holds values", "kind: count");
        Expect.Close([10 + (30 * 9)], Values("sums"));

        Run(Yaml(Sum("herd * price_map")), "--set", "tables.herd.kind=count").Succeeds();
        Expect.Close([100], Values("sums"), 1e-6);

        RunCalmly(Sum("herd * price_map"), "cattle: {allocate: {totals: herd, prior: cell_area}}");
        Expect.Close([100], Values("sums"), 1e-6);
    }

    [Fact]
    public void An_amount_over_a_table_with_no_unit_may_be_a_yield_and_is_not_spread()
    {
        Table("planted", "district", "a 2 / b 10");
        RunCalmly("yields: {map: tonnes / planted}");
        Expect.Close([5, 3, 3, 3], Cells("yields"));
    }

    [Theory]
    [InlineData("tonnes", new[] { 10.0, 10, 10, 10 })]
    [InlineData("{expression: tonnes, kind: value}", new[] { 10.0, 30, 30, 30 })]
    [InlineData("zone_sum(tonnes)", new[] { 40.0, 40, 40, 40 })]
    [InlineData("tonnes > 20", new[] { 0.0, 1, 1, 1 })]
    [InlineData("'min(cell_area, 0.1 * zone_sum(cell_area))'", new[] { 0.4, 0.4, 0.4, 0.4 })]
    public void A_map_spreads_a_tables_amount_unless_it_asks_for_the_figure(string map, double[] expected)
    {
        RunCalmly($"result: {{map: {map}}}");
        Expect.Close(expected, Cells("result"), 1e-6);
    }

    [Fact]
    public void A_yield_that_is_labelled_as_an_amount_is_still_taken_as_a_rate_with_a_warning()
    {
        Run(Yaml("area: {allocate: {totals: harvest, prior: cell_area}}", Sum("area * tonnes")))
            .Succeeds()
            .Says("warning: 'area * tonnes' multiplies a zone's amount by another amount", "t/ha");
        Expect.Close([(0.5 * 10) + (1.5 * 30)], Values("sums"), 1e-6);
    }
}
