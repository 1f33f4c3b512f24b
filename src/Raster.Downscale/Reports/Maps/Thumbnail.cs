using Raster.Downscale.Grids;

namespace Raster.Downscale.Reports.Maps;

/// <summary>A map with each square of so many cells averaged into one pixel. Codes are not averaged: a pixel takes its first.</summary>
internal sealed class Thumbnail
{
    private readonly float[] _sums;
    private readonly int[] _counts;
    private readonly bool _isCategory;

    public Thumbnail(Window cells, int factor, bool isCategory)
    {
        Cells = cells;
        Factor = factor;
        Cols = (cells.Cols + factor - 1) / factor;
        Rows = (cells.Rows + factor - 1) / factor;
        _isCategory = isCategory;
        _sums = new float[Cols * Rows];
        _counts = new int[Cols * Rows];
    }

    public Window Cells { get; }

    public int Factor { get; }

    public int Cols { get; }

    public int Rows { get; }

    /// <summary>NaN where no cell has a value.</summary>
    public float this[int pixel] => _counts[pixel] == 0 ? float.NaN : _sums[pixel] / _counts[pixel];

    /// <summary>The least factor that brings a window within so many pixels, and so many a side.</summary>
    public static int FactorFor(Window cells, int mostPixels, int mostAcross)
    {
        var forArea = Math.Sqrt((double)cells.Count / mostPixels);
        var forSide = (double)Math.Max(cells.Cols, cells.Rows) / mostAcross;
        return (int)Math.Ceiling(Math.Max(forArea, Math.Max(1, forSide)));
    }

    public void Add(Tile tile, double[] values)
    {
        var part = tile.Window.Intersect(Cells);
        for (var row = part.Row; row < part.EndRow; row++)
        {
            var (pixel, within) = Math.DivRem(part.Col - Cells.Col, Factor);
            pixel += (row - Cells.Row) / Factor * Cols;
            foreach (var value in values.AsSpan(tile.Window.IndexOf(part.Col, row), part.Cols))
            {
                if (!double.IsNaN(value))
                    Add(pixel, (float)value, 1);
                within++;
                if (within == Factor)
                {
                    pixel++;
                    within = 0;
                }
            }
        }
    }

    public Thumbnail Halved()
    {
        var half = new Thumbnail(Cells, 2 * Factor, _isCategory);
        for (var pixel = 0; pixel < _sums.Length; pixel++)
            half.Add((pixel / Cols / 2 * half.Cols) + (pixel % Cols / 2), _sums[pixel], _counts[pixel]);
        return half;
    }

    private void Add(int pixel, float sum, int count)
    {
        if (_isCategory && _counts[pixel] != 0)
            return;
        _sums[pixel] += sum;
        _counts[pixel] += count;
    }
}
