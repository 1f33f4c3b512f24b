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
    public static unsafe List<Feature> Read(RasterBand raster, double[] nodata)
    {
        var (layout, ids) = (raster.Layout, new OrderedDictionary<double, int>());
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

        var (values, marks) = (new double[layout.Cols], Array.ConvertAll(nodata, raster.First.AsStored));
        for (var row = 0; row < layout.Rows; row++)
        {
            raster.Read(new Window(0, row, layout.Cols, 1), values);
            var (last, number) = (double.NaN, 0);
            foreach (ref var value in values.AsSpan())
            {
                if (!value.Equals(last))
                    (last, number) = (value, double.IsNaN(value) || marks.Contains(value) ? 0 : NumberOf(value, ids, raster.File));
                value = number;
            }
            fixed (double* buffer = values)
                _ = Native.GDALRasterIO(band, Native.Write, 0, row, layout.Cols, 1, buffer, layout.Cols, 1, Native.Float64, 0, 0);
        }

        using var patches = Native.GDALCreate(
            Native.GDALGetDriverByName("Memory") is not 0 and var driver ? driver : Native.GDALGetDriverByName("MEM"),
            "",
            0,
            0,
            0,
            0,
            [null]
        );
        var (layer, field) = (
            Native.GDALDatasetCreateLayer(patches, "zones", 0, Polygon, 0),
            Native.OGR_Fld_Create("number", IntegerField)
        );
        _ = Native.OGR_L_CreateField(layer, field, 1);
        Native.OGR_Fld_Destroy(field);
        if (Native.GDALPolygonize(band, Native.GDALGetMaskBand(band), layer, 0, 0, 0, 0) != 0)
            throw LocalFiles.Damaged(raster.File);

        using var features = new VectorFile(raster.File, patches);
        return features
            .Read(_ => true)
            .ConvertAll(patch =>
                patch with
                {
                    Values =
                    [
                        ids.GetAt(int.Parse(patch.Values[0], CultureInfo.InvariantCulture) - 1)
                            .Key.ToString("0", CultureInfo.InvariantCulture),
                    ],
                }
            );
    }

    private static int NumberOf(double id, OrderedDictionary<double, int> ids, InputFile file)
    {
        if (ids.TryGetValue(id, out var number))
            return number;
        if (id is -9999 or -99999 or -32768 or int.MinValue or <= -1e15 or >= 1e15)
        {
            throw file.Error(
                $"holds {Words.Value(id)}, which looks like a mark for no data. Add nodata: "
                    + $"{id.ToString(CultureInfo.InvariantCulture)} to the zones."
            );
        }
        return double.IsInteger(id) && ids.Count < MostIds
            ? ids[id] = ids.Count + 1
            : throw file.Error(
                double.IsInteger(id)
                    ? $"holds more than {Words.Number(MostIds)} ids. Check that it is a map of zones."
                    : $"holds {Words.Value(id)}, but zone ids are whole numbers. "
                        + "If it was resampled, do that again with the nearest neighbour."
            );
    }
}
