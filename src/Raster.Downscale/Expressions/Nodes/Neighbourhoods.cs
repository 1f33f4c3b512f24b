using System.Numerics.Tensors;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Functions of a cell and its neighbours. Missing neighbours are left out; a missing cell stays missing.</summary>
internal static class Neighbourhoods
{
    public const int LargestRadius = 100;

    /// <summary>The mean over the square of 2 radius + 1 cells a side.</summary>
    public static double[] FocalMean(CellField layer, Tile tile, int radius)
    {
        var wide = tile.Window.Widen(radius);
        var values = layer.In(wide);
        var sums = BoxSums(Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value), wide, radius);
        var counts = BoxSums(Array.ConvertAll(values, value => double.IsNaN(value) ? 0.0 : 1), wide, radius);
        var centres = layer.In(tile);
        for (var cell = 0; cell < sums.Length; cell++)
            sums[cell] = double.IsNaN(centres[cell]) ? double.NaN : sums[cell] / counts[cell];
        return sums;
    }

    /// <summary>Horn's slope in degrees, for heights in metres. Beside a missing cell, differences are one-sided.</summary>
    public static double[] Slope(CellField heights, Tile tile, CellMeasures measures, double[] hectares)
    {
        var wide = tile.Window.Widen(1);
        var z = heights.In(wide);
        var slopes = new double[Tile.Cells];
        for (var cell = 0; cell < slopes.Length; cell++)
        {
            var (col, row) = tile.Locate(cell);
            var at = wide.IndexOf(col, row);
            var (width, height) = measures.Sides(row, hectares[cell]);
            var rise = double.Hypot(Rise(z, at, 1, wide.Cols) / width, Rise(z, at, wide.Cols, 1) / height);
            slopes[cell] = double.IsNaN(z[at]) ? double.NaN : double.RadiansToDegrees(Math.Atan(rise));
        }
        return slopes;
    }

    /// <summary>The rise over one cell in one direction: the mean of three lines, the middle one counting twice.</summary>
    private static double Rise(double[] z, int centre, int along, int across)
    {
        double sum = 0,
            weights = 0;
        for (var line = -1; line <= 1; line++)
        {
            var at = centre + (line * across);
            var rise = (z[at + along] - z[at - along]) / 2;
            if (double.IsNaN(rise))
                rise = double.IsNaN(z[at + along]) ? z[at] - z[at - along] : z[at + along] - z[at];
            if (double.IsNaN(rise))
                continue;
            sum += rise * (2 - Math.Abs(line));
            weights += 2 - Math.Abs(line);
        }
        return weights > 0 ? sum / weights : 0;
    }

    /// <summary>Adds shifted copies; a running sum would leave rounding where the answer is 0.</summary>
    private static double[] BoxSums(double[] values, Window wide, int radius)
    {
        var down = new double[Tile.Size * wide.Cols];
        for (var shift = 0; shift <= 2 * radius; shift++)
            TensorPrimitives.Add(down, values.AsSpan(shift * wide.Cols, down.Length), down);

        var sums = new double[Tile.Cells];
        for (var row = 0; row < Tile.Size; row++)
        {
            var line = sums.AsSpan(row * Tile.Size, Tile.Size);
            for (var shift = 0; shift <= 2 * radius; shift++)
                TensorPrimitives.Add(line, down.AsSpan((row * wide.Cols) + shift, Tile.Size), line);
        }
        return sums;
    }
}
