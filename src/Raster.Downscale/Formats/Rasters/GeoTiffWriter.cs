using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>Writes one float32 band as a cloud-optimised GeoTIFF.</summary>
internal static class GeoTiffWriter
{
    public const float Nodata = -9999;
    public const string SidecarEnding = ".aux.xml";

    // GDAL makes this format only by copying; a larger draft goes to a sparse file in place of memory.
    private const long MostCellsInMemory = 32 << 20;

    private static readonly ConcurrentDictionary<string, bool> Sidecars = [];

    /// <summary>The memory that writing one map takes: a draft with its overviews, if it is held, and GDAL's buffers.</summary>
    public static long BytesToWrite(Grid grid) => (IsDraftedInMemory(grid) ? 6L * grid.Window.Count : 0) + (16 << 20);

    /// <summary>Whether GDAL puts a CRS in a file beside the map, as it does with Equal Earth, for which GeoTIFF has no keys.</summary>
    public static bool NeedsSidecar(Crs crs) =>
        crs != Crs.Plane && Sidecars.GetOrAdd(crs.Wkt, wkt =>
        {
            var path = $"/vsimem/{Guid.NewGuid():N}.tif";
            using (var probe = Native.GDALCreate(Native.GDALGetDriverByName("GTiff"), path, 1, 1, 1, Native.Byte, [null]))
                _ = Native.GDALSetProjection(probe, wkt);
            _ = Native.VSIUnlink(path);
            return Native.VSIUnlink(path + SidecarEnding) == 0;
        });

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
        var draftPath = path + ".draft";
        Native.CPLErrorReset();
        using var held = IsDraftedInMemory(grid) ? new DraftCells((int)grid.Window.Count, Nodata) : null;
        using (var draft = held is null ? DraftAt(draftPath, grid) : DraftIn(held, grid))
        {
            var band = Native.GDALGetRasterBand(draft, 1);
            GdalOutput.Georeference(draft, grid);
            Check(Native.GDALSetRasterNoDataValue(band, Nodata));
            Check(Native.GDALSetRasterUnitType(band, unit));
            Native.GDALSetDescription(band, description);

            var cells = new float[Tile.Cells];
            var isCategory = statistics?.Codes is not null;
            nint[] levels = [band, .. AddOverviews(draft, grid)];
            if (held is not null)
            {
                foreach (var overview in levels[1..])
                    Blank(overview);
            }
            foreach (var (tile, values) in tiles)
            {
                ToStored(values, cells);
                WriteTile(levels, tile.Window.Intersect(grid.Window), cells, isCategory);
            }

            if (statistics is { Count: > 0 })
                SetStatistics(band, statistics, grid);

            // Cubic overviews, the default, ring below 0. A predictor would double the time, and make crop maps no smaller.
            string?[] options =
            [
                "COMPRESS=DEFLATE",
                "LEVEL=1",
                "BIGTIFF=IF_SAFER",
                isCategory ? "RESAMPLING=NEAREST" : "RESAMPLING=AVERAGE",
                null,
            ];
            using var copy = Native.GDALCreateCopy(Native.GDALGetDriverByName("COG"), path, draft, 0, options, 0, 0);
            Check(copy.IsInvalid ? Native.Failure : 0);
        }
        Check(0);
        if (held is not null)
            return;
        File.Delete(draftPath);
        File.Delete(draftPath + SidecarEnding);
    }

    private static void SetStatistics(nint band, MapStatistics statistics, Grid grid)
    {
        Check(Native.GDALSetRasterStatistics(band, statistics.Min, statistics.Max, statistics.Mean, statistics.Deviation));
        var validPercent = 100.0 * statistics.Count / grid.Window.Count;
        Check(Native.GDALSetMetadataItem(band, "STATISTICS_VALID_PERCENT", validPercent.ToString("g4", CultureInfo.InvariantCulture), ""));
    }

    private static bool IsDraftedInMemory(Grid grid) => grid.Window.Count <= MostCellsInMemory;

    private static Dataset DraftIn(DraftCells cells, Grid grid)
    {
        var draft = GdalOutput.Opened(
            Native.GDALCreate(Native.GDALGetDriverByName("MEM"), "", grid.Cols, grid.Rows, 0, Native.Float32, [null])
        );
        Check(Native.GDALAddBand(draft, Native.Float32, [$"DATAPOINTER=0x{cells.Address:x}", null]));
        return draft;
    }

    private static Dataset DraftAt(string path, Grid grid)
    {
        string?[] options = ["TILED=YES", $"BLOCKXSIZE={Tile.Size}", $"BLOCKYSIZE={Tile.Size}", "SPARSE_OK=YES", "BIGTIFF=YES", null];
        return GdalOutput.Opened(
            Native.GDALCreate(Native.GDALGetDriverByName("GTiff"), path, grid.Cols, grid.Rows, 1, Native.Float32, options)
        );
    }

    /// <summary>Values as a file holds them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToStored(double[] values, float[] cells)
    {
        var doubles = MemoryMarshal.Cast<double, Vector<double>>(values);
        var singles = MemoryMarshal.Cast<float, Vector<float>>(cells.AsSpan());
        var marker = new Vector<float>(Nodata);
        var most = new Vector<float>(float.MaxValue);
        for (var i = 0; i < singles.Length; i++)
        {
            // A true value that happens to equal the marker moves by one bit, so that it is not lost.
            var value = Vector.Narrow(doubles[2 * i], doubles[(2 * i) + 1]);
            var kept = Vector.ConditionalSelect(
                Vector.Equals(value, marker),
                new Vector<float>(Nodata + (1f / 1024)),
                Vector.ClampNative(value, -most, most)
            );
            singles[i] = Vector.ConditionalSelect(Vector.Equals(value, value), kept, marker);
        }
    }

    /// <summary>
    /// Empty overviews, down to one that fits a block of the file. Filled from each tile, they spare GDAL a pass over every cell and a
    /// temporary file. A grid that needs more of them than a tile can be halved gets none here, and GDAL makes its own.
    /// </summary>
    private static IEnumerable<nint> AddOverviews(Dataset draft, Grid grid)
    {
        const int Block = 512;
        int[] factors =
        [
            .. Enumerable
                .Range(1, 20)
                .Select(level => 1 << level)
                .TakeWhile(factor => Math.Max(grid.Cols, grid.Rows) > (long)Block * factor / 2),
        ];
        if (factors is [] or [.., > Tile.Size])
            return [];
        Check(Native.GDALBuildOverviews(draft, "NONE", factors.Length, factors, 0, 0, 0, 0));
        return factors.Select((_, level) => Native.GDALGetOverview(Native.GDALGetRasterBand(draft, 1), level));
    }

    /// <summary>GDAL's own fill goes through its cache, where threads wait for one another.</summary>
    private static unsafe void Blank(nint band)
    {
        var (cols, rows) = (Native.GDALGetRasterBandXSize(band), Native.GDALGetRasterBandYSize(band));
        var line = new float[cols];
        Array.Fill(line, Nodata);
        fixed (float* buffer = line)
        {
            for (var row = 0; row < rows; row++)
                Check(Native.GDALRasterIO(band, Native.Write, 0, row, cols, 1, buffer, cols, 1, Native.Float32, 0, 0));
        }
    }

    private static unsafe void WriteTile(nint[] levels, Window part, float[] cells, bool isCategory)
    {
        const int RowBytes = Tile.Size * sizeof(float);
        var (col, row, cols, rows) = part;
        foreach (var level in levels)
        {
            fixed (float* buffer = cells)
                Check(Native.GDALRasterIO(level, Native.Write, col, row, cols, rows, buffer, cols, rows, Native.Float32, 0, RowBytes));
            if (level != levels[^1])
                Halve(cells, cols, rows, isCategory);
            col /= 2;
            row /= 2;
            cols = (cols + 1) / 2;
            rows = (rows + 1) / 2;
        }
    }

    /// <summary>In place. A cell gets the mean of those of its four that have a value, or for codes the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Halve(float[] cells, int cols, int rows, bool isCategory)
    {
        for (var row = 0; row < rows; row += 2)
        {
            // An odd last row or column pairs with itself.
            ReadOnlySpan<float> upper = cells.AsSpan(row * Tile.Size, cols);
            ReadOnlySpan<float> lower = row + 1 < rows ? cells.AsSpan((row + 1) * Tile.Size, cols) : upper;
            for (var col = 0; col < cols; col += 2)
            {
                var next = Math.Min(col + 1, cols - 1);
                var four = Vector128.Create(upper[col], upper[next], lower[col], lower[next]);
                var known = ~Vector128.Equals(four, Vector128.Create(Nodata));
                var which = known.ExtractMostSignificantBits();
                var target = (row / 2 * Tile.Size) + (col / 2);
                if (which == 0)
                    cells[target] = Nodata;
                else if (isCategory)
                    cells[target] = four[BitOperations.TrailingZeroCount(which)];
                else
                    cells[target] = Vector128.Sum((four & known) / BitOperations.PopCount(which));
            }
        }
    }

    private static void Check(int status) => GdalOutput.Check(status);
}
