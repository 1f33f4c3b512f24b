namespace Raster.Downscale.Tests.Inputs;

public class ZoneTests : Sandbox
{
    private const string Areas = "steps: {result: {aggregate: {layer: cell_area, zones: z}}}";

    [Fact]
    public void The_grid_covers_the_zones_and_lines_up_with_global_products()
    {
        WriteZones("zones", "EPSG:4326", ("a", Box(-50.2, -10.5, -49.9, -10.3)));
        Run($"grid: {{crs: EPSG:4326, resolution: 15 arcmin}}\nzones: {{z: {{path: zones.geojson, id: code}}}}\n{Areas}").Succeeds();
        Assert.Equal(
            [-50.25, -10.5, -49.75, -10.25],
            RunJson().GetProperty("grid").GetProperty("bounds").EnumerateArray().Select(edge => edge.GetDouble())
        );
    }

    [Fact]
    public void Like_takes_a_rasters_grid_with_nodata_outside_the_zones()
    {
        WriteGrid("in", "1 2 3", west: 30);
        WriteZones("zones", Plane, ("a", Box(130, 0, 400, 100)));
        Run("grid: {like: in.tif}\nzones: {z: {path: zones.geojson, id: code}}\nlayers: {a: {path: in.tif}}\nsteps: {result: {map: a}}")
            .Succeeds()
            .Says("the grid leaves out part of z a: 26%");
        Expect.Close([Missing, 2, 3], Cells("result"));
    }

    [Theory]
    [InlineData("5", "'5 arcmin'")]
    [InlineData("0.00001", "the limit is")]
    [InlineData("1 km", "is in degrees")]
    [InlineData("5 arcmins", "Did you mean 'arcmin'")]
    [InlineData("-1", "not a cell size")]
    public void A_resolution_that_cannot_be_meant_is_refused(string resolution, string hint)
    {
        WriteZones("zones", "EPSG:4326", ("a", Box(-70, -30, -35, 5)));
        Run($"grid: {{resolution: {resolution}}}\nzones: {{z: {{path: zones.geojson, id: code}}}}\n{Areas}")
            .Fails(2, "pipeline.yaml:1:20", hint);
    }

    [Fact]
    public void Features_with_one_id_are_one_zone()
    {
        WriteZones("zones", Plane, ("a", Box(0, 0, 150, 100)), ("a", Box(100, 0, 250, 100)));
        Expect.Close([2.5], AreasOf(""));
    }

    [Fact]
    public void Overlapping_zones_share_the_land()
    {
        WriteZones("zones", Plane, ("a", Box(0, 0, 200, 100)), ("b", Box(100, 0, 300, 100)));
        Expect.Close([1.5, 1.5], AreasOf("", "they overlap"));
    }

    [Fact]
    public void A_crossed_ring_is_repaired_and_an_empty_one_skipped()
    {
        WriteZones("zones", Plane, ("a", "[[[0,0,5],[200,200,5],[200,0,5],[0,200,5],[0,0,5]]]"), ("b", "[]"));
        Expect.Close([2], AreasOf("", "invalid outlines repaired: a", "no area skipped: b"));
    }

    [Fact]
    public void A_layer_and_some_features_can_be_chosen()
    {
        WriteZones("zones", Plane, ("a1", Box(0, 0, 100, 100)), ("b1", Box(100, 0, 300, 100)));
        Gdal("ogr2ogr", "-nln first two.gpkg zones.geojson");
        Gdal("ogr2ogr", "-update -nln second two.gpkg zones.geojson");
        Run($"grid: {{resolution: 100}}\nzones: {{z: {{path: two.gpkg, id: code}}}}\n{Areas}").Fails(2, "first, second", "'layer'");
        Expect.Close([2], AreasOf(", layer: second, where: {group: b}", "two.gpkg", []));
    }

    [Theory]
    [InlineData("", new[] { 10.0, 10, 20, 20 })]
    [InlineData(", parent: group", new[] { 10.0, 10, 10, 20 })]
    public void Children_nest_by_largest_overlap_or_by_a_column(string parent, double[] expected)
    {
        // a2 lies inside the cell that the parents share, and a3 mostly in b.
        WriteZones("parents", Plane, ("a", Box(0, 0, 150, 100)), ("b", Box(150, 0, 300, 100)));
        WriteZones(
            "zones",
            Plane,
            ("a1", Box(0, 0, 120, 100)),
            ("a2", Box(120, 0, 140, 100)),
            ("a3", Box(140, 0, 190, 100)),
            ("b1", Box(190, 0, 300, 100))
        );
        Write("price.csv", "code,v\na,10\nb,20");
        Run(
                $$$"""
                grid: {resolution: 100}
                zones: {z: {path: zones.geojson, id: code, within: top{{{parent}}}}, top: {path: parents.geojson, id: code}}
                tables: {price: {path: price.csv, zones: top, id: code, value: v}}
                steps: {m: {map: {expression: price, zones: z}}, result: {aggregate: {layer: m, zones: z, statistic: mean}} }
                """
            )
            .Succeeds()
            .Says(parent.Length > 0 ? "mostly outside the top that 'group' names: a3" : "result");
        Expect.Close(expected, Values("result"));
    }

    [Fact]
    public void A_level_cannot_lie_within_itself()
    {
        WriteZones("zones", Plane, ("a", Box(0, 0, 100, 100)));
        Run(
                $"grid: {{resolution: 100}}\nzones:\n  z: {{path: zones.geojson, id: code, within: y}}\n"
                    + $"  y: {{path: zones.geojson, id: code, within: z}}\n{Areas}"
            )
            .Fails(2, "pipeline.yaml:4:", "within itself");
    }

    private double[] AreasOf(string options, params string[] notes) => AreasOf(options, "zones.geojson", notes);

    private double[] AreasOf(string options, string file, string[] notes)
    {
        Run($"grid: {{resolution: 100}}\nzones: {{z: {{path: {file}, id: code{options}}}}}\n{Areas}").Succeeds().Says(notes);
        return Array.ConvertAll(Values("result"), area => Math.Round(area, 6));
    }
}
