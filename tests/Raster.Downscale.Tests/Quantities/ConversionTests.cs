namespace Raster.Downscale.Tests.Quantities;

public class ConversionTests : Farmland
{
    private const string Area = "area: {allocate: {totals: planted, prior: cell_area}}";

    public ConversionTests() => Table("planted", "state", "s 5", "unit: acre");

    [Fact]
    public void Acres_times_bushels_per_acre_are_bushels()
    {
        Table("yields", "state", "s 180", "unit: bu/acre");
        RunCalmly(Area, "grain: {map: area * yields}", Sum("grain")).Says("multiplied by 2.471054 to convert ha to acre");
        Expect.Close([900], Values("sums"));
        Assert.Equal("bu", UnitOf("grain"));
    }

    [Fact]
    public void A_rate_keeps_its_own_unit_until_it_meets_another()
    {
        Table("yields", "district", "a 180 / b 140", "unit: bu/acre");
        RunCalmly("good: {map: yields > 150}", "same: {map: yields}");
        Expect.Close([1, 0, 0, 0], Cells("good"));
        Assert.Equal("bu/acre", UnitOf("same"));
    }

    [Theory]
    [InlineData("area * yields * 2.471", 900, 1e-4)]
    [InlineData("area / 0.404686 * yields", 900, 1e-5)]
    [InlineData("0.002471 * area * yields", 0.9, 1e-4)]
    [InlineData("area * yields * lost / 100", 90, 1e-9)]
    [InlineData("area * yields * (1 - lost / 100)", 810, 1e-9)]
    [InlineData("area * yields * lost", 90, 1e-9)]
    [InlineData("0.25 * area * yields", 225, 1e-9)]
    public void A_conversion_that_the_expression_makes_by_hand_is_not_made_twice(string layer, double expected, double tolerance)
    {
        Table("yields", "state", "s 180", "unit: bu/acre");
        Table("lost", "state", "s 10", "unit: '%'");
        RunCalmly(Area, Sum(layer));
        Expect.Close([expected], Values("sums"), tolerance);
    }

    // 5 acres are 2.0234 ha.
    [Theory]
    [InlineData("area * lost / 200", 2.0234282 * 10 / 200)]
    [InlineData("area * yields * 0.0628", 2.0234282 * 180 * 0.0628)]
    [InlineData("area * kilos / 1e6", 2.0234282 * 3000 / 1e6, "t")]
    public void A_number_that_may_hold_the_conversion_is_left_as_it_is_with_a_warning(string layer, double expected, string unit = "")
    {
        Table("yields", "state", "s 180", "unit: bu/acre");
        Table("kilos", "state", "s 3000", "unit: kg/ha");
        Table("lost", "state", "s 10", "unit: '%'");
        Run(Yaml(Area, Sum(layer, settings: $"unit: {unit}"))).Succeeds().Says($"warning: '{layer}'");
        Expect.Close([expected], Values("sums"), 1e-7);
    }

    [Theory]
    [InlineData("USD/kg", "tonnes * rate / 1000", "1000 USD", 6)]
    [InlineData("USD/kg", "tonnes * rate", "1000 USD", 6)]
    [InlineData("kg N/t", "tonnes * rate", "t N", 0.006)]
    [InlineData("capita/ha", "tonnes * rate * cell_area / zone_sum(rate * cell_area)", "kg", 2000)]
    public void A_stated_unit_follows_from_those_of_the_factors(string rate, string layer, string unit, double expected)
    {
        Table("tonnes", "state", "s 2", "unit: t");
        Layer("rate", $"{{expression: 3, unit: {rate}}}");
        RunCalmly(Sum(layer, settings: $"unit: {unit}"));
        Expect.Close([expected], Values("sums"));
    }

    [Theory]
    [InlineData("tonnes + kilos", 2.5)]
    [InlineData("kilos + tonnes", 2500)]
    [InlineData("kilos / 1000 + tonnes", 2.5)]
    [InlineData("kilos / 1000 + 0.5 * tonnes", 1.5)]
    [InlineData("tonnes * 1000 + kilos", 2500)]
    [InlineData("max(tonnes, kilos)", 2)]
    public void Terms_take_the_unit_of_the_first(string layer, double expected)
    {
        Table("tonnes", "state", "s 2", "unit: t");
        Table("kilos", "state", "s 500", "unit: kg");
        RunCalmly(Sum(layer));
        Expect.Close([expected], Values("sums"));
    }

    [Theory]
    [InlineData("tonnes", "kg", 2000, false)]
    [InlineData("tonnes * 1000", "kg", 2000, false)]
    [InlineData("tonnes * nitrogen", "t", 0.03, false)]
    [InlineData("tonnes * 250", "USD", 500, false)]
    [InlineData("tonnes * 15", "kg", 30, true)]
    [InlineData("tonnes", "USD", 2, true)]
    public void A_stated_unit_converts_what_is_certain_and_labels_the_rest(string expression, string unit, double sum, bool warns)
    {
        Table("tonnes", "state", "s 2", "unit: t");
        Layer("nitrogen", "{expression: 15, unit: kg/t}");
        var ended = Run(Yaml($"result: {{map: {{expression: {expression}, unit: {unit}}}}}")).Succeeds();
        Expect.Close(sum, Cells("result").Sum(), 1e-6);
        Assert.Equal(unit, UnitOf("result"));
        Assert.Equal(warns, ended.Output.Contains("warning", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("unit: km2", "land", 10 * 100)]
    [InlineData("unit: 1000 head", "land", 10 * 1000)]
    [InlineData("unit: '%', kind: fraction", "land * cell_area", 0.1)]
    [InlineData("unit: '%'", "land * cell_area", 0.1)]
    [InlineData("unit: persons/km2", "land * cell_area", 0.1)]
    public void A_raster_takes_a_unit(string settings, string layer, double expected)
    {
        Raster("land", "1 2 3 4", settings);
        Assert.DoesNotContain("warning", Run(Yaml(Sum(layer)), "--set", "grid.resolution=50").Succeeds().Output);
        Expect.Close([expected], Values("sums"), 1e-6);
    }

    [Theory]
    [InlineData("unit: t/ha, kind: count", "a rate")]
    [InlineData("unit: ha, kind: fraction", "is a fraction")]
    [InlineData("unit: m, kind: class", "class codes")]
    public void A_unit_that_goes_against_the_kind_is_refused(string settings, string cause)
    {
        Raster("land", "1 1 1 1", settings);
        Run(Yaml(Sum("land"))).Fails(2, "The layer 'land'", cause);
    }

    [Fact]
    public void Heights_in_feet_give_the_same_slope()
    {
        Raster("dem", "0 1000 2000 3000", "unit: ft");
        RunCalmly("steep: {map: slope(dem)}");
        Expect.Close(double.RadiansToDegrees(Math.Atan(3.048)), Cells("steep")[1], 1e-6);
    }

    [Fact]
    public void A_cap_and_finer_totals_are_converted_to_the_totals_unit()
    {
        Table("tonnes", "state", "s 10", "unit: t");
        Table("kilos", "district", "a 1000", "unit: kg");
        Raster("room", "9000 1000 9000 9000", "unit: kg");
        RunCalmly("grain: {allocate: {totals: [tonnes, kilos], prior: cell_area, capacity: room}}").Says("to convert kg to t");
        Expect.Close([1, 1, 4, 4], Cells("grain"), 1e-6);
    }

    [Fact]
    public void A_steps_table_is_converted_once_it_has_figures()
    {
        RunCalmly(Sum("planted", settings: "unit: acre"), "area: {allocate: {totals: sums, prior: cell_area}}");
        Expect.Close([5], Values("sums"));
        Expect.Close(5 * 0.40468564224, Cells("area").Sum(), 1e-6);
    }

    [Fact]
    public void Balance_converts_its_yield()
    {
        Table("tonnes", "state", "s 6", "unit: t");
        Layer("yields", "{expression: 3000, unit: kg/ha}");
        Write("tonnes.csv", "code,crop,value\ns,rice,6");
        var yaml = Yaml("area: {balance: {totals: tonnes, land: cell_area, yield: yields, remainder: fallow}}");
        Run(yaml, "--set", "tables.tonnes.by=crop").Succeeds().Says("to convert kg/ha to t/ha");
        Expect.Close(2, Cells("area/rice").Sum(), 1e-6);
    }

    [Fact]
    public void Validate_scores_in_the_observed_tables_unit()
    {
        Table("tonnes", "state", "s 4", "unit: t");
        Table("kilos", "district", "a 1500 / b 2500", "unit: kg");
        RunCalmly("grain: {allocate: {totals: tonnes, prior: cell_area}}", "check: {validate: {estimate: grain, observed: kilos}}");
        Expect.Close([500], Query("select mae from 'out/check.csv'"), 1e-6);
    }

    [Fact]
    public void Check_lists_each_names_quantity()
    {
        Table("yields", "state", "s 180", "unit: bu/acre");
        Raster("cropland", "1 1 1 1", "kind: fraction");
        Layer("fields", "cropland * cell_area");
        var listed = Do("check", Yaml(Area, "grain: {map: area * yields}"), "--quantities").Succeeds().Output;
        Assert.Matches(@"planted +table +an amount per state, in ha", listed);
        Assert.Matches(@"yields +table +a rate, in bu/acre", listed);
        Assert.Matches(@"cropland +layer +a share", listed);
        Assert.Matches(@"fields +layer +an amount per cell, in ha", listed);
        Assert.Matches(@"grain +result +an amount per cell, in bu", listed);
    }
}
