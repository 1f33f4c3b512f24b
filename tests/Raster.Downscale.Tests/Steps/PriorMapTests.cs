namespace Raster.Downscale.Tests.Steps;

public class PriorMapTests : TwoZones
{
    [Theory]
    [InlineData("zone_sum(fit)", new[] { 2.0, 2, 8, 8, 8 })]
    [InlineData("zone_mean(fit, state)", new[] { 2 / 1.5, 2 / 1.5, 3.2, 3.2, 3.2 })]
    [InlineData("zone_min(fit) + 10 * zone_max(fit)", new[] { 21.0, 21, 42, 42, 42 })]
    [InlineData("1 + rescale(fit)", new[] { 1, 2, 1, 1.5, 2 })]
    [InlineData("rescale(min(fit, 2)) + 1", new[] { 1.0, 2, 2, 2, 2 })]
    [InlineData("patch(known, fit)", new[] { 1.0, 2, 20, 30, 40 })]
    [InlineData("patch(known, fit, all)", new[] { 10.0, 20, 20, 30, 40 })]
    public void Functions_of_a_zone_see_that_zones_pieces_only(string expression, double[] expected)
    {
        WriteGrid("known", "x x 30 x");
        WriteZones("all", Plane, ("n", Box(0, 0, 400, 100)));
        Run(
                Yaml(
                    $"m: {{map: {{expression: '{expression}', zones: state}}}}",
                    "all: {path: all.geojson, id: code}",
                    "known: {path: known.tif}"
                )
            )
            .Succeeds();
        Expect.Close(expected, Query("select value from 'out/m.parquet' order by zone, col"));
    }

    [Theory]
    [InlineData("path: dots.csv, x: e, y: n, crs: 'EPSG:6933', each: 500", new[] { 1000.0, 0, 0, 500 })]
    [InlineData("path: dots.csv, x: e, y: n, crs: 'EPSG:6933', value: size, unit: km2", new[] { 300.0, 0, 0, 700 })]
    [InlineData("path: dots.gpkg, value: size", new[] { 3.0, 0, 0, 7 })]
    public void A_dot_map_is_a_layer_of_its_points_sums(string table, double[] expected)
    {
        Write("dots.csv", "e,n,crop,size\n10,10,rice,1\n90,90,rice,2\n350,50,rice,7\n900,50,rice,9\n250,50,bean,4");
        Gdal("ogr2ogr", $"-oo X_POSSIBLE_NAMES=e -oo Y_POSSIBLE_NAMES=n -s_srs {Plane} -t_srs EPSG:4326 dots.gpkg dots.csv");
        Run(Yaml("m: {map: dots}", tables: $"dots: {{{table}, by: [crop]}}")).Succeeds().Says("1 of 5 points left out");
        Expect.Close(expected, Cells("m/rice"));
    }

    [Fact]
    public void A_feature_of_several_points_shares_its_value_among_them()
    {
        Write(
            "dots.geojson",
            """{"type": "Feature", "properties": {"ha": 90}, "geometry": {"type": "MultiPoint", "coordinates": [[10, 10], [20, 20], [250, 50]]}}"""
        );
        Run(Yaml("m: {map: dots}", tables: "dots: {path: dots.geojson, crs: 'EPSG:6933', value: ha}")).Succeeds();
        Expect.Close([60, 0, 30, 0], Cells("m"));
    }

    [Fact]
    public void Two_spellings_of_a_crop_among_the_dots_are_an_error()
    {
        Write("dots.csv", "e,n,crop\n50,50,maçã\n250,50,maca");
        Run(Yaml("m: {map: dots}", tables: "dots: {path: dots.csv, x: e, y: n, crs: 'EPSG:6933', each: 1, by: crop}"))
            .Fails(2, "dots.csv:3:3", "Spell it one way");
    }

    [Fact]
    public void Dots_that_all_miss_the_zones_are_an_error()
    {
        Write("dots.csv", "e,n\n50,350");
        Run(Yaml(Allocate("prior: dots"), tables: "dots: {path: dots.csv, x: e, y: n, crs: 'EPSG:6933', each: 1}"))
            .Fails(2, "No point of 'dots'", "'x' is east");
    }
}
