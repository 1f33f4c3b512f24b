using System.Globalization;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats;

/// <summary>Writes one float32 band as a cloud-optimised GeoTIFF.</summary>
internal static class GeoTiffWriter
{
    public const float Nodata = -9999;

    // GDAL makes this format only by copying; a larger draft goes to a sparse file in place of memory.
    private const long MostCellsInMemory = 32 << 20;

    /// <summary>
    /// Writes the tiles given, in which NaN is missing. All other cells are nodata. The statistics are read after the last
    /// tile.
    /// </summary>
    /// <exception cref="IOException">The file could not be written whole.</exception>
    public static void Write(
        string path,
        Grid grid,
        string description,
        string unit,
        IEnumerable<(Tile Tile, double[] Values)> tiles,
        MapStatistics? statistics = null
    )
    {
        GdalLibrary.Require();
        var draftPath = grid.Window.Count > MostCellsInMemory ? path + ".draft" : null;
        Native.CPLErrorReset();
        using (var draft = CreateDraft(grid, draftPath))
        {
            var band = Native.GDALGetRasterBand(draft, 1);
            GdalOutput.Place(draft, grid);
            Check(Native.GDALSetRasterNoDataValue(band, Nodata));
            Check(Native.GDALSetRasterUnitType(band, unit));
            Native.GDALSetDescription(band, description);
            if (draftPath is null)
                Check(Native.GDALFillRaster(band, Nodata, 0));

            var cells = new float[Tile.Cells];
            foreach (var (tile, values) in tiles)
                WriteTile(band, tile.Window.Intersect(grid.Window), values, cells);

            if (statistics is { Count: > 0 })
            {
                Check(Native.GDALSetRasterStatistics(band, statistics.Min, statistics.Max, statistics.Mean, statistics.Deviation));
                Check(
                    Native.GDALSetMetadataItem(
                        band,
                        "STATISTICS_VALID_PERCENT",
                        (100.0 * statistics.Count / grid.Window.Count).ToString("g4", CultureInfo.InvariantCulture),
                        ""
                    )
                );
            }

            // Cubic overviews, the default, ring below 0.
            string?[] options =
            [
                "COMPRESS=DEFLATE",
                "LEVEL=4",
                "PREDICTOR=YES",
                "BIGTIFF=IF_SAFER",
                statistics?.Codes is null ? "RESAMPLING=AVERAGE" : "RESAMPLING=NEAREST",
                null,
            ];
            using var copy = Native.GDALCreateCopy(Native.GDALGetDriverByName("COG"), path, draft, 0, options, 0, 0);
            Check(copy.IsInvalid ? Native.Failure : 0);
        }
        Check(0);
        if (draftPath is not null)
            File.Delete(draftPath);
    }

    private static Dataset CreateDraft(Grid grid, string? path)
    {
        string?[] options = path is null
            ? [null]
            : ["TILED=YES", $"BLOCKXSIZE={Tile.Size}", $"BLOCKYSIZE={Tile.Size}", "SPARSE_OK=YES", "BIGTIFF=YES", null];
        var driver = Native.GDALGetDriverByName(path is null ? "MEM" : "GTiff");
        var draft = Native.GDALCreate(driver, path ?? "", grid.Cols, grid.Rows, 1, Native.Float32, options);
        Check(draft.IsInvalid ? Native.Failure : 0);
        return draft;
    }

    /// <summary>Values as a file holds them.</summary>
    public static void ToStored(double[] values, float[] cells)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            // A true value that happens to equal the marker moves by one bit, so that it is not lost.
            var value = (float)Math.Clamp(values[i], float.MinValue, float.MaxValue);
            cells[i] =
                float.IsNaN(value) ? Nodata
                : value == Nodata ? MathF.BitIncrement(Nodata)
                : value;
        }
    }

    private static unsafe void WriteTile(nint band, Window part, double[] values, float[] cells)
    {
        ToStored(values, cells);
        var (col, row, cols, rows) = part;
        fixed (float* buffer = cells)
        {
            Check(
                Native.GDALRasterIO(
                    band,
                    Native.Write,
                    col,
                    row,
                    cols,
                    rows,
                    buffer,
                    cols,
                    rows,
                    Native.Float32,
                    0,
                    Tile.Size * sizeof(float)
                )
            );
        }
    }

    private static void Check(int status) => GdalOutput.Check(status);
}
