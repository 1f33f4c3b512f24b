using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>What the writers share. Any failure is an <see cref="IOException"/>.</summary>
internal static class GdalOutput
{
    public static void Check(int status)
    {
        if (status >= Native.Failure || Native.CPLGetLastErrorType() >= Native.Failure)
            throw new IOException($"GDAL says: {Native.LastError()}.");
    }

    public static Dataset Opened(Dataset dataset)
    {
        Check(dataset.IsInvalid ? Native.Failure : 0);
        return dataset;
    }

    public static void Georeference(Dataset dataset, Grid grid)
    {
        Check(Native.GDALSetGeoTransform(dataset, [grid.West, grid.CellWidth, 0, grid.North, 0, -grid.CellHeight]));
        Check(Native.GDALSetProjection(dataset, grid.Crs.Wkt));
    }
}
