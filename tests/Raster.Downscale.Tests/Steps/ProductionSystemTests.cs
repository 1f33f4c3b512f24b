namespace Raster.Downscale.Tests.Steps;

public class ProductionSystemTests : TwoZones
{
    private const string Tables =
        "shares: {path: shares.csv, zones: state, id: code, by: [crop], across: system}, "
        + "harvests: {path: harvests.csv, by: [crop, system], value: n}, tonnes: {path: tonnes.csv, zones: state, id: code, by: "
        + "[crop], value: t}";

    public ProductionSystemTests()
    {
        Write("totals.csv", "code,crop,ha\na,rice,0\nb,rice,160");
        Write("shares.csv", "code,crop,irrigated,rainfed\na,rice,0,0\nb,rice,0.5,0.5");
        Write("harvests.csv", "crop,system,n\nrice,irrigated,2\nrice,rainfed,1");
        Write("tonnes.csv", "code,crop,t\na,rice,0\nb,rice,780");
    }

    [Fact]
    public void Areas_production_and_yield_come_by_system_and_summed()
    {
        // Each system harvests 10, 30 and 40. Times 2, 3, 4 that weighs 270, and irrigated land yields twice as much: 810 in all.
        Write("tonnes.csv", "code,crop,t\nb,rice,1620");
        Systems(", potential_yield: fit * harvests").Succeeds();

        Expect.Close([0, 10, 30, 40], Cells("area/rice_irrigated"), 1e-7);
        Expect.Close([0, 5, 15, 20], Cells("area.physical/rice_irrigated"), 1e-7);
        Expect.Close([0, 15, 45, 60], Cells("area.physical.all/rice"), 1e-7);
        Expect.Close([0, 20, 60, 80], Cells("area.all/rice"), 1e-7);
        Expect.Close([0, 80, 360, 640], Cells("area.production/rice_irrigated"), 1e-7);
        Expect.Close([0, 120, 540, 960], Cells("area.production.all/rice"), 1e-7);
        Expect.Close([Missing, 4, 6, 8], Cells("area.yield/rice_rainfed"), 1e-7);
        Expect.Close([Missing, 6, 9, 12], Cells("area.yield.all/rice"), 1e-7);
        Assert.Contains("Unit Type: t/ha", Gdal("gdalinfo", "out/area.yield.all/rice.tif"));
    }

    [Fact]
    public void A_border_cells_yield_is_its_production_over_its_area()
    {
        Write("totals.csv", "code,crop,ha\na,rice,60\nb,rice,80");
        Write("tonnes.csv", "code,crop,t\na,rice,60\nb,rice,400");
        Run(Yaml(Allocate("prior: fit, production: tonnes"), tables: Tables)).Succeeds();
        Expect.Close([1, (30 + 50) / 40.0, 5, 5], Cells("area.yield/rice"), 1e-7);
    }

    [Fact]
    public void Caps_apply_to_physical_area()
    {
        Systems(", capacity: 48").Succeeds();
        Expect.Close([0, 24, 48, 48], Cells("area.physical.all/rice"), 1e-6);
    }

    [Fact]
    public void A_pool_holds_its_systems_and_no_others()
    {
        Systems(Pool("17")).Succeeds();
        Expect.Close([0, 6, 17, 17], Cells("area.physical/rice_irrigated"), 1e-6);
        Expect.Close([0, 10, 30, 40], Cells("area.physical/rice_rainfed"), 1e-6);
    }

    [Fact]
    public void A_pool_that_is_too_small_fails_or_is_passed_in_proportion_to_the_prior_or_falls_short()
    {
        Systems(Pool("9.6")).Fails(1, "40 ha of rice irrigated", "16 ha over a pool's capacity", "'pools'");

        Systems(Pool("9.6") + ", infeasible: relax").Succeeds();
        Expect.Close([0, 2, 6, 8], Cells("area.excess"), 1e-6);
        Expect.Close(16, RunJson().GetProperty("zones")[1].GetProperty("over_pool").GetDouble(), 1e-6);

        Systems(Pool("9.6") + ", infeasible: shortfall").Succeeds().Says("16 ha not placed (rice irrigated 16)");
        Expect.Close([0, 9.6, 19.2, 19.2], Cells("area/rice_irrigated"), 1e-6);
    }

    [Theory]
    [InlineData("shares.csv", "code,crop,irrigated,rainfed\na,rice,0,0\nb,rice,0.5,0.4", "shares.csv:3:", "add up to 0.9, not 1")]
    [InlineData("shares.csv", "code,crop,irrigated,rainfed\nb,rice,30,70", "shares.csv:2:", "not in per cent")]
    [InlineData("shares.csv", "code,crop,irrigated,rainfed\na,rice,1,0\nb,rice,0,0", "shares.csv:3:", "are 0 or missing")]
    [InlineData("shares.csv", "code,crop,irrigated,rainfed\nb,bean,1,0", "pipeline.yaml:7:", "no shares for rice")]
    [InlineData(
        "harvests.csv",
        "crop,system,n\nrice,irrigated,2\nrice,rainfed,0",
        "harvests.csv:3:3",
        "intensity of rice rainfed in state b is 0"
    )]
    [InlineData("tonnes.csv", "code,crop,t\nb,rice,780\na,rice,12", "tonnes.csv:3:3", "12 for rice in state a, but no harvested area")]
    [InlineData("tonnes.csv", "code,crop,t\nb,rice,780\nb,bean,5", "tonnes.csv:3:3", "5 for bean in state b, but no harvested area")]
    [InlineData("harvests.csv", "crop,system,n\nrice,irrigated,200\nrice,rainfed,100", "harvests.csv:2:3", "not 100")]
    public void A_figure_that_cannot_be_right_is_refused_by_its_row(string file, string text, string place, string cause)
    {
        Write(file, text);
        Systems("").Fails(2, place, cause);
        Systems("", "check").Fails(2, place, cause);
    }

    [Theory]
    [InlineData(", pools: [{where: {system: irigated}, capacity: 1}]", "Did you mean 'irrigated'?")]
    [InlineData(", pools: [{where: {system: irrigated}, capacity: 1}, {where: {crop: rice}, capacity: 1}]", "in an earlier pool too")]
    public void A_pool_that_cannot_be_meant_is_refused(string settings, string cause) =>
        Systems(settings).Fails(2, "pipeline.yaml:7:", cause);

    [Fact]
    public void An_intensity_may_be_a_number_but_not_a_raster()
    {
        Run(Yaml(Allocate("prior: fit, intensity: 2"))).Succeeds();
        Expect.Close([0, 10, 30, 40], Cells("area.physical/rice"), 1e-7);
        Run(Yaml(Allocate("intensity: fit"))).Fails(2, "zone_mean(layer, state)");
        Run(Yaml(Allocate("prior: fit, intensity: 'zone_mean(fit, state)'"))).Succeeds();
        Expect.Close(160 / 3.2, Cells("area.physical/rice").Sum(), 1e-6);
    }

    [Fact]
    public void Totals_that_are_by_system_already_take_production_by_crop_and_are_summed()
    {
        Write("totals.csv", "code,crop,system,ha\nb,rice,irrigated,40\nb,rice,rainfed,120\nb,bean,rainfed,0");
        Run(Yaml(Allocate("prior: fit, production: tonnes, intensity: harvests"), tables: Tables, by: "crop, system")).Succeeds();
        Expect.Close([Missing, 20, 60, 80], Cells("area.all/rice"), 1e-7);
        Expect.Close(195, Cells("area.production/rice_irrigated").Skip(1).Sum(), 1e-6);
    }

    [Fact]
    public void Production_that_has_no_place_is_reported()
    {
        Systems(", potential_yield: fit - 2 * (fit == 2)").Succeeds().Says("harvested area of 20 lies where the potential yield is 0");
        Systems(", capacity: 0, infeasible: shortfall").Succeeds().Says("in no map: rice in state b: 780");
    }

    private static string Pool(string capacity) => $", pools: [{{where: {{system: irrigated}}, capacity: {capacity}}}]";

    private Ended Systems(string settings, string command = "run") =>
        Do(command, Yaml(Allocate($"prior: fit, split: shares, intensity: harvests, production: tonnes{settings}"), tables: Tables));
}
