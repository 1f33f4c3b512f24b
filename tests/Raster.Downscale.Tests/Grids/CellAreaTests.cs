using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace Raster.Downscale.Tests.Grids;

public class CellAreaTests : Sandbox
{
    // The surface of the WGS 84 ellipsoid, 510,065,621.724 km2 (NIMA TR8350.2).
    private const double EarthHectares = 51_006_562_172.4;

    [Fact]
    public void The_cells_of_the_world_add_up_to_the_ellipsoid() =>
        Expect.Close(EarthHectares, TotalArea("EPSG:4326, resolution: 1, bounds: [-180, -90, 180, 90]"), 1e-10);

    [Theory]
    [InlineData("EPSG:6933, resolution: 1 km, bounds: [0, 5000000, 10000, 5010000]")]
    [InlineData("EPSG:6931, resolution: 2 km, bounds: [-5000, -5000, 5000, 5000]")]
    [InlineData("EPSG:3035, resolution: 25 m, bounds: [4000000, 3000000, 4010000, 3010000]")]
    public void Cells_of_an_equal_area_grid_have_their_nominal_area_even_at_a_pole(string grid) =>
        Expect.Close(10_000, TotalArea(grid), 1e-6);

    [Fact]
    public void A_mercator_cell_at_60_degrees_has_a_quarter_of_its_nominal_area()
    {
        // On the ellipsoid the scales are N cos(lat) / a and M cos(lat) / a, whose product at 60 degrees is 0.250839.
        Expect.Close(25.0839, TotalArea("EPSG:3857, resolution: 1000, bounds: [0, 8399237.89, 1000, 8400237.89]"), 1e-5);
    }

    [Fact]
    public void Longitude_and_latitude_agree_with_a_second_projection_library()
    {
        Run(
                "grid: {crs: EPSG:32723, resolution: 1000, bounds: [300000, 7400000, 301000, 7401000]}\n"
                    + "steps: {east: {map: lon}, north: {map: lat}}"
            )
            .Succeeds();
        var (lon, lat) = new CoordinateTransformationFactory()
            .CreateFromCoordinateSystems(ProjectedCoordinateSystem.WGS84_UTM(23, false), GeographicCoordinateSystem.WGS84)
            .MathTransform.Transform(300_500, 7_400_500);
        Expect.Close([lon, lat], Query("select value from 'out/east.parquet' union all select value from 'out/north.parquet'"), 1e-8);
    }

    [Theory]
    [InlineData("EPSG:4326, resolution: 30 arcsec")]
    [InlineData("EPSG:32723, resolution: 700 m")]
    public void A_zone_keeps_its_area_on_a_grid_in_another_crs(string grid)
    {
        WriteZones("zones", Plane, ("a", Box(-4_400_000, -2_000_000, -4_370_000, -1_980_000)));
        Expect.Close(60_000, ZoneAreas(grid)[0], 1e-6);
    }

    [Fact]
    public void A_zone_across_180_degrees_keeps_its_area_however_it_is_drawn()
    {
        WriteZones(
            "zones",
            "EPSG:4326",
            ("a", $"[{Box(179, -17, 180, -16)},{Box(-180, -17, -179, -16)}]"),
            ("b", Box(179, 16, 181, 17)),
            ("c", Box(0, 16, 2, 17))
        );
        var areas = ZoneAreas("EPSG:4326, resolution: 30 arcmin, bounds: [-180, -20, 180, 20]");
        Expect.Close([areas[2], areas[2]], areas[..2]);
    }

    [Fact]
    public void A_projected_zone_round_the_pole_keeps_its_area_on_a_grid_of_degrees()
    {
        WriteZones("zones", "EPSG:6931", ("a", Box(-500_000, -500_000, 500_000, 500_000)));
        Expect.Close(1e8, ZoneAreas("EPSG:4326, resolution: 10 arcmin")[0], 1e-3);
    }

    [Theory]
    [InlineData("EPSG:4326, resolution: 1 arcmin")]
    [InlineData("EPSG:6933, resolution: 5 km")]
    [InlineData("ESRI:54009, resolution: 2 km")]
    public void A_zone_across_the_edge_of_a_world_map_is_not_drawn_round_the_earth(string grid)
    {
        WriteZones("zones", Plane, ("a", Box(-30_000, -20_000, 30_000, 20_000)));
        Expect.Close(240_000, ZoneAreas(grid, ", crs: '+proj=laea +lat_0=-17 +lon_0=180 +datum=WGS84'")[0], 1e-3);
    }

    [Fact]
    public void A_grid_of_more_than_360_degrees_counts_no_land_twice()
    {
        WriteZones("zones", "EPSG:4326", ("a", Box(179, 0, 180, 7)), ("b", Box(-180, 0, -179, 7)), ("c", Box(0, 0, 1, 7)));
        var areas = ZoneAreas("EPSG:4326, resolution: 0.7");
        Expect.Close([areas[2], areas[2]], areas[..2]);
    }

    private double TotalArea(string grid)
    {
        Run($"grid: {{crs: {grid}}}\nsteps: {{area: {{map: cell_area}}}}").Succeeds();
        return Query("select sum(value) from 'out/area.parquet'")[0];
    }

    private double[] ZoneAreas(string grid, string options = "")
    {
        Run(
                $"grid: {{crs: {grid}}}\nzones: {{z: {{path: zones.geojson, id: code{options}}}}}\n"
                    + $"steps: {{area: {{aggregate: {{layer: cell_area, zones: z}}}}}}"
            )
            .Succeeds();
        return Values("area");
    }
}
