using System.Globalization;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>Turns a raster of zone ids into features whose outlines follow its pixels.</summary>
internal static class IdRaster
{
    private const long MostPixels = 250_000_000;
    private const int MostIds = 200_000,
        Polygon = 3,
        IntegerField = 0;

    /// <summary>One feature for each connected patch, with its id as its only value.</summary>
    public static List<Feature> Read(RasterBand raster, double[] nodata)
    {
        var layout = raster.Layout;
        if ((long)layout.Cols * layout.Rows > MostPixels)
        {
            throw raster.File.Error(
                $"has {Words.Number((long)layout.Cols * layout.Rows)} pixels, and a raster of zone ids may have "
                    + $"{Words.Number(MostPixels)}. Cut it to the land that you need, or use polygons."
            );
        }

        using var numbered = Native.GDALCreate(Native.GDALGetDriverByName("MEM"), "", layout.Cols, layout.Rows, 1, Native.Int32, [null]);
        if (numbered.IsInvalid)
            throw new InsufficientMemoryException();
        var band = Native.GDALGetRasterBand(numbered, 1);
        _ = Native.GDALSetGeoTransform(numbered, [layout.X0, layout.ColX, layout.RowX, layout.Y0, layout.ColY, layout.RowY]);
        _ = Native.GDALSetRasterNoDataValue(band, 0);

        var ids = WriteNumbers(raster, nodata, band);
        string IdOf(Feature patch)
        {
            var number = int.Parse(patch.Values[0], CultureInfo.InvariantCulture);
            return ids.GetAt(number - 1).Key.ToString("0", CultureInfo.InvariantCulture);
        }

        return Polygonize(band, raster.File).ConvertAll(patch => patch with { Values = [IdOf(patch)] });
    }

    /// <summary>GDAL polygonizes 32-bit integers, so ids are numbered from 1 as they come, with 0 for no data.</summary>
    private static unsafe OrderedDictionary<double, int> WriteNumbers(RasterBand raster, double[] nodata, nint band)
    {
        var layout = raster.Layout;
        var ids = new OrderedDictionary<double, int>();
        var values = new double[layout.Cols];
        var marks = Array.ConvertAll(nodata, raster.First.AsStored);
        for (var row = 0; row < layout.Rows; row++)
        {
            raster.Read(new Window(0, row, layout.Cols, 1), values);
            var last = double.NaN;
            var number = 0;
            foreach (ref var value in values.AsSpan())
            {
                if (!value.Equals(last))
                {
                    last = value;
                    number = double.IsNaN(value) || marks.Contains(value) ? 0 : NumberOf(value, ids, raster.File);
                }
                value = number;
            }
            fixed (double* buffer = values)
                _ = Native.GDALRasterIO(band, Native.Write, 0, row, layout.Cols, 1, buffer, layout.Cols, 1, Native.Float64, 0, 0);
        }
        return ids;
    }

    private static List<Feature> Polygonize(nint band, InputFile file)
    {
        // Newer releases of GDAL fold the Memory driver into MEM.
        var driver = Native.GDALGetDriverByName("Memory");
        if (driver == 0)
            driver = Native.GDALGetDriverByName("MEM");

        using var patches = Native.GDALCreate(driver, "", 0, 0, 0, 0, [null]);
        var layer = Native.GDALDatasetCreateLayer(patches, "zones", 0, Polygon, 0);
        var field = Native.OGR_Fld_Create("number", IntegerField);
        _ = Native.OGR_L_CreateField(layer, field, 1);
        Native.OGR_Fld_Destroy(field);
        if (Native.GDALPolygonize(band, Native.GDALGetMaskBand(band), layer, 0, 0, 0, 0) != 0)
            throw LocalFiles.Damaged(file);

        using var features = new GdalVectorFile(file, patches);
        return features.Read(_ => true);
    }

    private static int NumberOf(double id, OrderedDictionary<double, int> ids, InputFile file)
    {
        if (ids.TryGetValue(id, out var number))
            return number;
        if (Math.Abs(id) is >= 1e15 and < 9e18)
            throw file.Error("holds ids of more than 15 digits, which cannot be told apart here. Number the zones anew, or use polygons.");
        if (id is -9999 or -99999 or -32768 or int.MinValue or <= -1e15 or >= 1e15)
        {
            throw file.Error(
                $"holds {Words.Value(id)}, which looks like a mark for no data. Add nodata: "
                    + $"{id.ToString(CultureInfo.InvariantCulture)} to the zones."
            );
        }
        if (!double.IsInteger(id))
        {
            throw file.Error(
                $"holds {Words.Value(id)}, but zone ids are whole numbers. If it was resampled, do that again with the nearest neighbour."
            );
        }
        if (ids.Count >= MostIds)
            throw file.Error($"holds more than {Words.Number(MostIds)} ids. Check that it is a map of zones.");

        ids.Add(id, ids.Count + 1);
        return ids.Count;
    }
}
