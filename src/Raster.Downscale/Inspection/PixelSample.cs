using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Layers;

namespace Raster.Downscale.Inspection;

/// <summary>The stored values of a raster: all of a small one, and evenly spaced blocks of a large one.</summary>
internal sealed class PixelSample
{
    public const int MostCodes = 60;

    private const int MostBlocks = 400;
    private const int BlockSize = 512;
    private const int MostMarks = 5;

    public PixelSample(RasterBand raster)
    {
        var all = new Window(0, 0, raster.Layout.Cols, raster.Layout.Rows);
        var step = BlockSize * (int)Math.Ceiling(Math.Sqrt((double)all.Count / BlockSize / BlockSize / MostBlocks));
        for (var row = 0L; row < all.Rows; row += step)
        {
            for (var col = 0L; col < all.Cols; col += step)
            {
                var window = new Window((int)col, (int)row, BlockSize, BlockSize).Intersect(all);
                var values = new double[window.Count];
                raster.Read(window, values);
                Seen += values.Length;
                foreach (var value in values)
                    Add(value);
            }
        }
    }

    /// <summary>The pixels that were read.</summary>
    public long Seen { get; }

    /// <summary>Those of them that have a value.</summary>
    public long Known { get; private set; }

    public double Low { get; private set; } = double.PositiveInfinity;

    public double High { get; private set; } = double.NegativeInfinity;

    /// <summary>The distinct values, up to one more than <see cref="MostCodes"/>.</summary>
    public HashSet<double> Codes { get; } = [];

    /// <summary>Values that look like undeclared nodata. They count as no value.</summary>
    public SortedSet<double> NodataMarks { get; } = [];

    private void Add(double value)
    {
        if (double.IsNaN(value))
            return;
        if (RasterSource.LooksLikeMarker(value))
        {
            if (NodataMarks.Count < MostMarks)
                NodataMarks.Add(value);
            return;
        }

        Known++;
        Low = Math.Min(Low, value);
        High = Math.Max(High, value);
        if (Codes.Count <= MostCodes)
            Codes.Add(value);
    }
}
