namespace Raster.Downscale.Tests.Formats;

/// <summary>GDAL writes one seeded synthetic field in each format, type, row order and way of marking gaps.</summary>
public class RasterRoundTripTests : Sandbox
{
    private const string WriteAll = """
        import itertools, struct, sys
        from osgeo import gdal, osr
        gdal.UseExceptions()
        field = [int(word) for word in sys.argv[1:]]
        crs = osr.SpatialReference()
        crs.ImportFromEPSG(32632)
        marks = {"Byte": 255, "Int16": -32768, "UInt16": 65535, "Int32": -9999, "UInt32": 4294967295, "Float32": -3.4e38, "Float64": -1e30}
        drivers = {"tif": "GTiff", "nc": "netCDF", "asc": "AAIGrid", "img": "HFA", "bil": "EHdr", "vrt": "VRT"}
        for (ending, driver), kind, gaps, up in itertools.product(drivers.items(), marks, ["nodata", "nan", "mask"], ["north", "south"]):
            if gaps == "nan" and not kind.startswith("Float") or (gaps == "mask" or up == "south") and ending not in ("tif", "vrt"):
                continue
            # These formats cannot hold the type, or its mark.
            if (ending, kind) in [("bil", "Float64"), ("bil", "UInt32"), ("asc", "UInt32"), ("nc", "UInt16"), ("nc", "UInt32")]:
                continue
            name = f"{ending}_{kind}_{gaps}_{up}"
            cells = field if up == "north" else field[8:] + field[4:8] + field[:4]
            mark = {"nodata": marks[kind], "nan": float("nan"), "mask": 7}[gaps]
            source = gdal.GetDriverByName("GTiff").Create(name + "_source.tif", 4, 3, 1, gdal.GetDataTypeByName(kind))
            source.SetSpatialRef(crs)
            source.SetGeoTransform([500000, 100, 0, 300, 0, -100] if up == "north" else [500000, 100, 0, 0, 0, 100])
            band = source.GetRasterBand(1)
            band.WriteRaster(0, 0, 4, 3, struct.pack("12d", *[mark if v < 0 else v for v in cells]), buf_type=gdal.GDT_Float64)
            if gaps == "nodata":
                band.SetNoDataValue(mark)
            if gaps == "mask":
                source.CreateMaskBand(gdal.GMF_PER_DATASET)
                band.GetMaskBand().WriteRaster(0, 0, 4, 3, bytes(0 if v < 0 else 255 for v in cells))
            band = source = None
            gdal.Translate(f"{name}.{ending}", name + "_source.tif", format=driver)
            print(f"{name}.{ending}")
        """;

    [Fact]
    public void Every_file_gives_the_same_map()
    {
        var random = new Random(17);
        int[] field = [.. Enumerable.Range(0, 12).Select(cell => cell is 1 or 10 ? -1 : random.Next(200))];
        var files = Checkout
            .Python(Folder, ["-c", WriteAll, .. field.Select(value => $"{value}")])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string[] names = [.. files.Select(Path.GetFileNameWithoutExtension)];
        Assert.InRange(files.Length, 90, 200);

        Run(
                "grid: {crs: EPSG:32632, resolution: 100, bounds: [500000, 0, 500400, 300]}\nlayers:\n"
                    + string.Concat(files.Zip(names, (file, name) => $"  {name}: {{path: {file}}}\n"))
                    + "steps:\n"
                    + string.Concat(names.Select(name => $"  of_{name}: {{map: {name}}}\n"))
                    + "output: {formats: [geotiff], report: false}"
            )
            .Succeeds();

        double[] expected = [.. field.Select(value => value < 0 ? double.NaN : value)];
        Assert.DoesNotContain(names, name => !expected.SequenceEqual(Cells($"of_{name}")));
    }
}
