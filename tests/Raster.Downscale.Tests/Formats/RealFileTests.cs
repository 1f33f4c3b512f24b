using System.Text.Json;

namespace Raster.Downscale.Tests.Formats;

/// <summary>Files from other projects' test suites, against what GDAL's own Python binding reads in them.</summary>
public class RealFileTests : Sandbox
{
    private const string RasterScript = """
        import json, sys, numpy
        from osgeo import gdal
        gdal.UseExceptions()
        file = gdal.Open(("/vsizip/" if sys.argv[1].endswith(".zip") else "") + sys.argv[1])
        if file.GetSubDatasets(): file = gdal.Open(file.GetSubDatasets()[0][0])
        band = file.GetRasterBand(1)
        values = band.ReadAsArray().astype(float) * (band.GetScale() or 1) + (band.GetOffset() or 0)
        print(json.dumps(float(numpy.nansum(values[band.GetMaskBand().ReadAsArray() > 0]))))
        """;

    [CasesTheory]
    [InlineData(
        "byte.tif world.byte.tif all-nodata.tif RGBA.uint16.tif RGB2.byte.tif goes.tif float_raster_with_nodata.tif test_esri_wkt.tif",
        ""
    )]
    [InlineData(
        "rgb-byte-tenth.tif ak-compdcs.zip cog.tif tmmx_20190121.nc lcc_km.nc bigtiff_zstd.tif predictor3.tif bigendian.tif "
            + "int8.tif mollweide.tif",
        ""
    )]
    [InlineData("PLANET_SCOPE_3D.nc", ", variable: blue")]
    [InlineData("veris.nc", ", variable: Slope")]
    [InlineData("float.tif float_nan.tif nodata_float.asc worldfile.tif", ", crs: EPSG:32611")]
    [InlineData("reduced.nc", ", variable: sst, crs: EPSG:4326")]
    public void A_raster_on_its_own_grid_adds_up_as_in_gdal(string names, string options)
    {
        foreach (var path in names.Split(' ').Select(Case))
        {
            var crs = options.Contains("crs") ? options[options.IndexOf(", crs", StringComparison.Ordinal)..] : "";
            AddsUp(path, $"{{like: '{path}'{crs}}}", options);
        }
    }

    [CasesTheory]
    [InlineData("rotated.tif", "[0, 0, 400, 400]")]
    [InlineData("geomatrix.tif", "[1840800, 1143800, 1841100, 1144100]")]
    public void A_rotated_raster_keeps_its_sum(string name, string bounds) =>
        AddsUp(Case(name), $"{{crs: EPSG:32611, resolution: 10, bounds: {bounds}}}", ", crs: EPSG:32611, kind: count");

    [CasesTheory]
    [InlineData("box.shp", "id", "EPSG:32618", 10)]
    [InlineData("G_utm.shp, crs: EPSG:26916", "AreaKey", "EPSG:26916", 5000)]
    [InlineData("mexicojoin.shp, crs: EPSG:4326", "CODE", "EPSG:4326", 0.2)]
    [InlineData("Polygon_Holes.shp", "Name", "EPSG:4326", 0.001)]
    [InlineData("columbus.json", "POLYID", "EPSG:4326", 0.1)]
    [InlineData("prenz_bound.zip", "neighbourh", "EPSG:3857", 100)]
    [InlineData("naturalearth_lowres.shp", "name", "EPSG:4326", 1)]
    public void Polygons_keep_the_area_that_gdal_gives(string file, string id, string crs, double cell)
    {
        var path = Case(file.Split(',')[0]);
        Run(
                $"grid: {{crs: {crs}, resolution: {cell}}}\nzones: {{z: {{path: {Case(file)}, id: {id}}}}}\n"
                    + $"steps: {{cells: {{aggregate: {{layer: 1, zones: z}}}}}}"
            )
            .Succeeds();

        var area = Checkout.Python(
            Folder,
            "-c",
            "import sys\nfrom osgeo import ogr\nfile = ogr.Open(sys.argv[1])\nprint(sum(f.geometry().Area() for f in file[0]))",
            (path.EndsWith(".zip", StringComparison.Ordinal) ? "/vsizip/" : "") + path
        );
        Expect.Close(1, Values("cells").Sum() * cell * cell / JsonElement.Parse(area).GetDouble(), 1e-6);
    }

    [CasesTheory]
    [InlineData("layers", "float.tif float_nan.tif rotated.tif nodata_float.asc worldfile.tif", "does not say which CRS")]
    [InlineData("layers", "test_rpcs.tif", "does not say where its pixels lie")]
    [InlineData("layers", "reduced.nc veris.nc", "'variable'")]
    [InlineData("zones", "G_utm.shp", "does not say which CRS")]
    [InlineData("tables", "street_net_pts.shp", "is said to be in degrees")]
    public void A_file_that_lacks_what_is_needed_says_so(string section, string names, string says)
    {
        foreach (var name in names.Split(' '))
        {
            Run(
                    $"grid: {{crs: EPSG:4326, resolution: 1, bounds: [0, 0, 1, 1]}}\n"
                        + $"{section}: {{a: {{path: {Case(name)}{(section == "zones" ? ", id: AreaKey" : "")}}}}}\n"
                        + $"steps: {{m: {{map: {(section == "layers" ? "a" : "x")}}}}}"
                )
                .Fails(2, name, says);
        }
    }

    [CasesFact]
    public void Points_in_feet_and_latin_1_names_are_read()
    {
        Run(
                $"grid: {{crs: EPSG:4326, resolution: 1, bounds: [-113, 33, -111, 34]}}\n"
                    + $"tables: {{a: {{path: {Case("schools.shp")}, each: 1}}}}\nsteps: {{m: {{map: a}}}}"
            )
            .Succeeds();
        Expect.Close([0, 8], Cells("m"));

        Run(
                $"grid: {{resolution: 1}}\nzones: {{z: {{path: {Case("naturalearth_lowres.shp")}, id: name, where: {{iso_a3: "
                    + $"CIV}}}}}}\nsteps: {{s: {{aggregate: {{layer: 1, zones: z}}}}}}"
            )
            .Succeeds();
        Assert.Contains("Côte d'Ivoire", File.ReadAllText(PathOf("out/s.csv")));
    }

    private static string Case(string name) => Path.Combine(Checkout.Cases, "formats", name);

    private void AddsUp(string path, string grid, string options)
    {
        Run($"grid: {grid}\nlayers: {{a: {{path: '{path}'{options}}}}}\nsteps: {{m: {{map: a}}}}\noutput: {{formats: geotiff}}").Succeeds();
        Expect.Close(
            JsonElement.Parse(Checkout.Python(Folder, "-c", RasterScript, path)).GetDouble(),
            Cells("m").Where(double.IsFinite).Sum(),
            1e-6
        );
    }
}
