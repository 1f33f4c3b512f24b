namespace Raster.Downscale.Tests.Reports;

/// <summary>GDAL must find each output where its zone lies, whatever the CRS.</summary>
public class OutputCrsTests : Sandbox
{
    // For each file, the longitude and latitude of the middle of its extent.
    private const string Locate = """
        import sys
        from osgeo import gdal, osr
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        earth = osr.SpatialReference()
        earth.ImportFromEPSG(4326)
        earth.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        for path in sys.argv[1:]:
            file = gdal.OpenEx(path)
            if path.endswith("gpkg"):
                west, east, south, north = file.GetLayer().GetExtent()
                crs, middle = file.GetLayer().GetSpatialRef(), ((west + east) / 2, (south + north) / 2)
            else:
                crs = file.GetSpatialRef()
                middle = gdal.ApplyGeoTransform(file.GetGeoTransform(), file.RasterXSize / 2, file.RasterYSize / 2)
            crs = crs.Clone()
            crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
            lon, lat, _ = osr.CoordinateTransformation(crs, earth).TransformPoint(*middle)
            print(path, abs(lon - 8.5) < 0.1 and abs(lat - 47.5) < 0.1, lon, lat)
        """;

    [Theory]
    [InlineData("EPSG:4326")]
    [InlineData("EPSG:4258")]
    [InlineData("EPSG:4807")]
    [InlineData("EPSG:3035")]
    [InlineData("EPSG:3857")]
    [InlineData("EPSG:32632")]
    [InlineData("EPSG:2056")]
    [InlineData("EPSG:2154")]
    [InlineData("EPSG:31467")]
    [InlineData("EPSG:6933")]
    [InlineData("EPSG:8857")]
    [InlineData("EPSG:3995")]
    [InlineData("ESRI:54009")]
    [InlineData("ESRI:54030")]
    [InlineData("ESRI:54008")]
    [InlineData("ESRI:54012")]
    [InlineData("+proj=igh +datum=WGS84")]
    [InlineData("+proj=laea +lat_0=52 +lon_0=10 +x_0=4321000 +y_0=3210000 +datum=WGS84 +units=km")]
    [InlineData("+proj=utm +zone=32 +datum=WGS84 +units=us-ft")]
    [InlineData("+proj=ob_tran +o_proj=longlat +lon_0=18 +o_lat_p=39.25 +R=6371229")]
    public void Every_format_keeps_the_crs_and_its_unit(string crs)
    {
        var size = crs is "EPSG:4326" or "EPSG:4258" or "EPSG:4807" || crs.Contains("ob_tran") ? "0.05" : "5 km";
        WriteZones("z", "EPSG:4326", ("a", Box(8, 47, 9, 48)));
        Run(
                $$$"""
                grid: {crs: "{{{crs}}}", resolution: {{{size}}} }
                zones: {z: {path: z.geojson, id: code}}
                steps: {m: {map: cell_area}, s: {aggregate: {layer: m, zones: z} } }
                output: {formats: [geotiff, netcdf, png], report: false}
                """
            )
            .Succeeds();

        var places = Checkout.Python(PathOf("out"), "-c", Locate, "m.tif", "m.nc", "m.png", "s.gpkg");
        Assert.True(places.Split("True").Length == 5, places);
    }
}
