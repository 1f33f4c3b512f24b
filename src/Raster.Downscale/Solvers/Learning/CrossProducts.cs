using System.Numerics;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// Adds up weight x row x row' over many rows, in the lower triangle. Single precision is enough, since the sum only steers a fit.
/// </summary>
internal sealed class CrossProducts(int size)
{
    // So many rows stay in the cache.
    private const int RowsAtOnce = 128;

    // Each pass over a column serves four others.
    private const int Block = 4;

    private readonly float[] _byColumn = new float[(size + Block) * RowsAtOnce];
    private readonly double[] _sums = new double[size * size];
    private int _rows;

    public void Add(ReadOnlySpan<double> row, double weight)
    {
        var root = Math.Sqrt(weight);
        for (var column = 0; column < size; column++)
        {
            // Products of tinier numbers are subnormal, and very slow.
            var value = root * row[column];
            _byColumn[(column * RowsAtOnce) + _rows] = Math.Abs(value) > 1e-15 ? (float)value : 0;
        }
        _rows++;
        if (_rows == RowsAtOnce)
            Flush();
    }

    /// <summary>The matrix, row by row.</summary>
    public double[] Finish()
    {
        Flush();
        return _sums;
    }

    private void Flush()
    {
        var used = (_rows + Vector<float>.Count - 1) / Vector<float>.Count;
        ReadOnlySpan<Vector<float>> Column(int column) =>
            MemoryMarshal.Cast<float, Vector<float>>(_byColumn.AsSpan(column * RowsAtOnce))[..used];

        Span<Vector<float>> sums = stackalloc Vector<float>[Block];
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j += Block)
            {
                Multiply(Column(i), Column(j), Column(j + 1), Column(j + 2), Column(j + 3), sums);
                for (var k = 0; k < Block && j + k <= i; k++)
                    _sums[(i * size) + j + k] += Vector.Sum(sums[k]);
            }
        }
        Array.Clear(_byColumn);
        _rows = 0;
    }

    private static void Multiply(
        ReadOnlySpan<Vector<float>> own,
        ReadOnlySpan<Vector<float>> first,
        ReadOnlySpan<Vector<float>> second,
        ReadOnlySpan<Vector<float>> third,
        ReadOnlySpan<Vector<float>> fourth,
        Span<Vector<float>> sums
    )
    {
        Vector<float> a = default;
        Vector<float> b = default;
        Vector<float> c = default;
        Vector<float> d = default;
        for (var v = 0; v < own.Length; v++)
        {
            a = Vector.MultiplyAddEstimate(own[v], first[v], a);
            b = Vector.MultiplyAddEstimate(own[v], second[v], b);
            c = Vector.MultiplyAddEstimate(own[v], third[v], c);
            d = Vector.MultiplyAddEstimate(own[v], fourth[v], d);
        }
        (sums[0], sums[1], sums[2], sums[3]) = (a, b, c, d);
    }
}
