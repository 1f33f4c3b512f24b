namespace Raster.Downscale.Tests.Quantities;

/// <summary>What a pipeline may have meant still runs as it is written, and the warning names both quantities and what to write.</summary>
public class WarningTests : Farmland
{
    public WarningTests()
    {
        Table("planted", "state", "s 0.4", "unit: ha");
        Table("tonnes", "state", "s 0.4", "unit: t");
        Table("yields", "state", "s 0.4", "unit: t/ha");
        Table("score", "district", "a 1 / b 1");
        Raster("cropland", "0.2 0.2 0.2 0.2", "kind: fraction");
    }

    [Theory]
    [InlineData("totals: planted, prior: cropland", "the prior 'cropland' is a share, but a weight is an amount", "cropland * cell_area")]
    [InlineData("totals: planted, prior: cropland + 0.1", "is a share", "(cropland + 0.1) * cell_area")]
    [InlineData("totals: planted, prior: score", "a zone weighs its figure times its cells", "kind: count")]
    [InlineData("totals: planted, capacity: cropland", "is a share, but a cap is an amount per cell, in ha", "cropland * cell_area")]
    [InlineData("totals: tonnes, capacity: cell_area", "is an amount per cell, in ha, but the totals are in t", "unit: t/ha")]
    [InlineData("totals: planted, limit: cell_area * cell_area", "one amount per cell by another", "no cell_area")]
    [InlineData("totals: yields", "holds a rate, in t/ha, but 'totals' takes amounts", "'unit'")]
    public void A_doubtful_input_is_used_as_it_is(string settings, string quantities, string advice)
    {
        Run(Yaml($"area: {{allocate: {{{settings}}}}}")).Succeeds().Says("step area: warning: ", quantities, advice);
        Expect.Close([0.1, 0.1, 0.1, 0.1], Cells("area"), 1e-6);
    }

    [Fact]
    public void A_plain_raster_as_the_prior_gets_a_warning_where_cells_differ_in_size()
    {
        WriteZones("state", "EPSG:4326", ("s", Box(0, 0, 30, 60)));
        WriteGrid("fit", "1 / 1", size: 30, crs: "EPSG:4326");
        const string Globe = """
            grid: {crs: EPSG:4326, resolution: 30 deg}
            zones: {state: {path: state.geojson, id: code}}
            layers: {fit: {path: fit.tif}}
            tables: {planted: {path: planted.csv, zones: state, id: code, value: value}}
            steps: {area: {allocate: {totals: planted, prior: fit}}}
            """;
        Run(Globe).Succeeds().Says("warning: the prior 'fit'", "fit * cell_area");
        Expect.Close([0.2, 0.2], Cells("area"), 1e-6);
    }

    [Fact]
    public void Numbers_with_no_declared_unit_get_no_warning_where_they_are_right_as_they_stand()
    {
        Raster("fit", "1 1 1 1");
        RunCalmly("area: {allocate: {totals: planted, prior: fit, capacity: fit, limit: 5}}");
        Run(Yaml("area: {allocate: {totals: planted, capacity: fit}}"), "--set", "grid.resolution=50")
            .Succeeds()
            .Says("warning: the capacity 'fit'");
    }

    [Theory]
    [InlineData("people", "", 20)]
    [InlineData("people * 2", "", 40)]
    [InlineData("people", "kind: count", 80)]
    public void The_sum_of_a_plain_raster_is_that_of_its_cells_means(string layer, string settings, double expected)
    {
        WriteGrid("people", "5 5 5 5 5 5 5 5 / 5 5 5 5 5 5 5 5", size: 50);
        Layer("people", $"{{path: people.tif, {settings}}}");
        var ended = Run(Yaml(Sum(layer))).Succeeds();
        Expect.Close([expected], Values("sums"));
        Assert.Equal(settings == "", ended.Output.Contains("warning: 'people", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("tonnes * (1 + growth)", "the 1 beside per cent is 1%")]
    [InlineData("tonnes * (1 + 0.5 * growth)", "the 1 beside per cent is 1%")]
    [InlineData("tonnes * if(growth > 15, 1, growth)", "the 1 beside per cent is 1%")]
    [InlineData("tonnes * price", "t does not convert to bu")]
    [InlineData("tonnes * price * 0.9", "t does not convert to bu")]
    [InlineData("planted * nitrogen * price", "kg N does not convert to bu")]
    [InlineData("grain / planted", "by that of its whole state")]
    [InlineData("tonnes * part", "write part / zone_sum(part, state)")]
    public void A_map_that_is_seldom_meant_is_pointed_out(string expression, string says)
    {
        Table("growth", "state", "s 10", "unit: '%'");
        Table("price", "state", "s 5", "unit: USD/bu");
        Table("nitrogen", "state", "s 100", "unit: kg N/ha");
        Table("part", "district", "a 0.3 / b 0.5");
        Run(Yaml("grain: {map: tonnes}", $"result: {{map: '{expression}'}}")).Succeeds().Says("step result: warning: ", says);
    }

    [Fact]
    public void Adding_hectares_to_tonnes_is_pointed_out() =>
        Run(Yaml(Sum("planted + tonnes")))
            .Succeeds()
            .Says("warning: 'planted + tonnes' joins an amount per state, in ha, to an amount per state, in t");

    [Fact]
    public void Totals_with_no_unit_do_not_take_that_of_their_cap()
    {
        Write("herd.csv", "code,cattle\ns,6");
        var yaml = Yaml("herd: {allocate: {totals: planted, prior: cell_area, capacity: 2 * cell_area}}");
        var ended = Run(yaml, "--set", "tables.planted={path: herd.csv, zones: state, id: code, value: cattle}").Succeeds();
        Assert.DoesNotContain("warning", ended.Output);
        Assert.Equal("cattle", UnitOf("herd"));
    }
}
