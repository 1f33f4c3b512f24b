using System.IO.Compression;

namespace Raster.Downscale.Tests.Formats;

/// <summary>The same two zones and the same raster of 1 2 / 3 4, in the forms that they come in.</summary>
public class SpatialFormatTests : Sandbox
{
    public SpatialFormatTests()
    {
        WriteGrid("plain", "1 2 / 3 4");
        WriteZones("zones", Plane, ("7", Box(0, 0, 100, 200)), ("8", Box(100, 0, 200, 200)));
    }

    [Theory]
    [InlineData("-of AAIGrid", "in.asc")]
    [InlineData("-of netCDF", "in.nc")]
    [InlineData("-of netCDF -co FORMAT=NC4 -co WRITE_BOTTOMUP=NO", "in.nc")]
    [InlineData("-of HFA", "in.img")]
    [InlineData("-of EHdr -ot Int16", "in.bil")]
    [InlineData("-mo AREA_OR_POINT=Point", "in.tif")]
    [InlineData("-ot Int64", "in.tif")]
    public void A_raster_reads_alike_plain_and_zipped_in_a_folder(string translation, string name)
    {
        Directory.CreateDirectory(PathOf("pack/inner"));
        Gdal("gdal_translate", $"-q {translation} plain.tif pack/inner/{name}");
        Write("pack/__MACOSX/._" + name, "junk");
        ZipFile.CreateFromDirectory(PathOf("pack"), PathOf("in.zip"));

        SumsAsPlain("pack/inner/" + name);
        if (name != "in.nc")
            SumsAsPlain("in.zip");
    }

    [Theory]
    [InlineData("3 4 / 1 2", "0, 100, 0, 0, 0, 100", Plane)]
    [InlineData("1 3 / 2 4", "0, 0, 100, 200, -100, 0", Plane)]
    [InlineData("1 2 / 3 4", "0, 0.1, 0, 0.2, 0, -0.1", "+proj=cea +lat_ts=30 +datum=WGS84 +units=km")]
    public void South_up_rotated_and_kilometre_rasters_read_as_the_plain_one(string pixels, string transform, string crs)
    {
        WriteGrid("turned", pixels);
        Write(
            "in.vrt",
            $"""
            <VRTDataset rasterXSize="2" rasterYSize="2"><SRS>{crs}</SRS><GeoTransform>{transform}</GeoTransform>
            <VRTRasterBand dataType="Float64" band="1">
            <SimpleSource><SourceFilename relativeToVRT="1">turned.tif</SourceFilename></SimpleSource>
            </VRTRasterBand></VRTDataset>
            """
        );
        SumsAsPlain("in.vrt");
    }

    [Fact]
    public void A_netcdf_variable_by_longitude_and_then_latitude_is_read_as_a_map()
    {
        Gdal("gdal_translate", "-q -of netCDF plain.tif plain.nc");
        Gdal("gdalmdimtranslate", "-q -array name=Band1,transpose=[1,0] plain.nc in.nc");

        SumsAsPlain("in.nc");
    }

    [Fact]
    public void An_alpha_band_masks_pixels()
    {
        WriteGrid("holed", "1 2 / x 4");
        Gdal("gdalwarp", "-q -ot Byte -dstalpha -dstnodata None holed.tif in.tif");

        Sum("in.tif").Succeeds();

        Expect.Close([1, 6], Values("sums"));
    }

    [Fact]
    public void Longitudes_from_0_to_360_reach_the_western_hemisphere()
    {
        WriteGrid("in", "1 2 3 4", size: 90, south: -45, crs: "EPSG:4326");

        Run("grid: {crs: EPSG:4326, resolution: 90, bounds: [-180, -45, 180, 45]}\nlayers: {a: {path: in.tif}}\nsteps: {m: {map: a}}")
            .Succeeds();

        Expect.Close([3, 4, 1, 2], Cells("m"));
    }

    [Fact]
    public void Tiles_are_one_raster_if_they_share_a_lattice()
    {
        WriteGrid("tiles/n", "1 2", south: 100);
        WriteGrid("tiles/sw", "3 x");
        WriteGrid("tiles/se", "4", west: 100);
        SumsAsPlain("'tiles/*.tif'");
        Assert.Equal(
            3,
            RunJson()
                .GetProperty("inputs")
                .EnumerateArray()
                .Count(input => input.GetProperty("path").GetString().EndsWith(".tif", StringComparison.Ordinal))
        );

        Sum("'tiles/*.tiff'").Fails(2, "No file matches");
        WriteGrid("tiles/again", "9", west: 100);
        Sum("'tiles/*.tif'").Fails(2, "cover the same land");
        WriteGrid("tiles/again", "9", size: 50);
        Sum("'tiles/*.tif'").Fails(2, "differ in pixel size");
    }

    [Theory]
    [InlineData("z.gpkg", "")]
    [InlineData("z.fgb", "")]
    [InlineData("z.shp", "-dim XYZ ")]
    public void Zones_read_alike_plain_and_zipped(string name, string options)
    {
        Directory.CreateDirectory(PathOf("pack/inner"));
        Gdal("ogr2ogr", $"{options}pack/inner/{name} zones.geojson");
        ZipFile.CreateFromDirectory(PathOf("pack"), PathOf("z.zip"));

        SumsAsPlain("plain.tif", $"pack/inner/{name}, id: code");
        SumsAsPlain("plain.tif", "z.zip, id: code");
    }

    [Fact]
    public void An_empty_prj_is_an_error_that_names_crs()
    {
        Gdal("ogr2ogr", "z.shp zones.geojson");
        Write("z.prj", "");

        Sum("plain.tif", "z.shp, id: code").Fails(2, "z.shp does not say which CRS", "'crs'");
        SumsAsPlain("plain.tif", $"z.shp, id: code, crs: {Plane}");
    }

    [Fact]
    public void A_raster_of_ids_gives_zones_with_holes_and_several_parts()
    {
        // In cells of the grid, zone 5 has 3/4, 1/4, 1/4 and 1/4, and zone 30 the rest but for a quarter of the last.
        WriteGrid("ids", "5 5 5 30 / 5 30 30 30 / 5 30 5 30 / 30 30 30 0", size: 50);

        Sum("plain.tif", "ids.tif").Succeeds().Says("add nodata: 0");
        Sum("plain.tif", "ids.tif, nodata: 0").Succeeds();

        Expect.Close([(3 + 2 + 3 + 4) / 4.0, (1 + 6 + 9 + 8) / 4.0], Values("sums"));
        Assert.StartsWith("zone,value\n5,", File.ReadAllText(PathOf("out/sums.csv")));
        WriteGrid("ids", "1 1.5");
        Sum("plain.tif", "ids.tif").Fails(2, "holds 1.5", "whole numbers");
    }

    [Theory]
    [InlineData("in.nc", "in.nc", 8)]
    [InlineData("in.bil", "in.bil", 4)]
    [InlineData("in.asc", "in.asc", 6)]
    [InlineData("z.shp", "z.shp", 30)]
    [InlineData("z.shp", "z.dbf", 30)]
    [InlineData("z.fgb", "z.fgb", 30)]
    [InlineData("z.gpkg", "z.gpkg", 9000)]
    [InlineData("z.geojson", "z.geojson", 30)]
    public void A_file_that_is_cut_short_is_named_and_replaces_nothing(string name, string part, int lost)
    {
        var isZones = name[0] == 'z';
        Gdal(isZones ? "ogr2ogr" : "gdal_translate", isZones ? $"{name} zones.geojson" : $"-q -ot Int16 plain.tif {name}");
        Ended Go() => isZones ? Sum("plain.tif", name + ", id: code") : Sum(name);
        Go().Succeeds();
        var before = Snapshot();
        File.WriteAllBytes(PathOf(part), File.ReadAllBytes(PathOf(part))[..^lost]);

        Go().Fails(2, name);

        Assert.Equal(before, Snapshot());
    }

    private void SumsAsPlain(string layer, string zones = "zones.geojson, id: code")
    {
        Sum(layer, zones).Succeeds();
        Expect.Close([4, 6], Values("sums"), 1e-6);
    }

    private Ended Sum(string layer, string zones = "zones.geojson, id: code") =>
        Run(
            $$$"""
            grid: {crs: {{{Plane}}}, resolution: 100}
            zones: {z: {path: {{{zones}}} }}
            layers: {a: {path: {{{layer}}}, kind: count}}
            steps: {sums: {aggregate: {layer: a, zones: z}} }
            """
        );
}
