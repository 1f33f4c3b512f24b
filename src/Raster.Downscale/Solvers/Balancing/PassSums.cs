using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// What a pass learns about some rows of one block: each column's total, and the Hessian, which is how those move with the
/// columns' multipliers. The Hessian is a diagonal less one outer product for each full row and each full pool.
/// </summary>
internal sealed class PassSums(int columns)
{
    // Full rows wait in a queue that fits the first-level cache, so the matrix is touched once a queue, not once a row.
    private const int QueueLength = 16;

    public double[] Totals { get; } = new double[columns];

    /// <summary>The lower triangle, row by row.</summary>
    public double[] Hessian { get; } = new double[columns * (columns + 1) / 2];

    public static int At(int row, int column) => (row * (row + 1) / 2) + column;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PassSums Of(RowChunk chunk, RowSolver rows)
    {
        Span<Vector<double>> entries = rows.Entries,
            slopes = rows.Slopes;
        var (columns, sums) = (entries.Length, new PassSums(entries.Length));
        Vector<double>[] totals = new Vector<double>[columns],
            diagonal = new Vector<double>[columns],
            spare = new Vector<double>[columns];
        int[] all = [.. Enumerable.Range(0, columns)];
        var rowProducts = new OuterProducts(all, sums.Hessian);
        var poolProducts = Array.ConvertAll(chunk.Pools, pool => new OuterProducts([.. pool.Columns.Order()], sums.Hessian));
        for (var batch = 0; batch < chunk.Batches; batch++)
        {
            var rate = rows.Solve(batch);
            var d = chunk.CoefficientsOf(batch, spare);
            for (var j = 0; j < columns; j++)
            {
                totals[j] += d.IsEmpty ? entries[j] : d[j] * entries[j];
                diagonal[j] += d.IsEmpty ? slopes[j] : d[j] * d[j] * slopes[j];
            }
            rowProducts.Subtract(rows.RowSlopes, d, rate);
            for (var p = 0; p < poolProducts.Length; p++)
                poolProducts[p].Subtract(slopes, d, rows.PoolRates[p]);
        }

        foreach (var products in poolProducts.Prepend(rowProducts))
            products.Flush();
        for (var j = 0; j < columns; j++)
        {
            sums.Totals[j] = Vector.Sum(totals[j]);
            sums.Hessian[At(j, j)] += Vector.Sum(diagonal[j]);
        }
        return sums;
    }

    /// <summary>Returns this, with the other added to it.</summary>
    public PassSums Add(PassSums other)
    {
        TensorPrimitives.Add<double>(Totals, other.Totals, Totals);
        TensorPrimitives.Add<double>(Hessian, other.Hessian, Hessian);
        return this;
    }

    /// <summary>s'Hs: how fast the dual's slope falls along s.</summary>
    public double CurvatureAlong(double[] s)
    {
        double curvature = 0;
        for (var j = 0; j < s.Length; j++)
        {
            for (var k = 0; k <= j; k++)
                curvature += (j == k ? 1 : 2) * s[j] * s[k] * Hessian[At(j, k)];
        }
        return curvature;
    }

    /// <summary>Subtracts v v' / rate, with v = d times the slopes, from the part of a Hessian that some ascending columns span.</summary>
    private sealed class OuterProducts(int[] columns, double[] hessian)
    {
        private Vector<double>[]? _queue;
        private int _waiting;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Subtract(ReadOnlySpan<Vector<double>> slopes, ReadOnlySpan<Vector<double>> d, Vector<double> rate)
        {
            var full = Vector.GreaterThan(rate, Vector<double>.Zero);
            if (full == Vector<long>.Zero)
                return;
            var queue = _queue ??= new Vector<double>[columns.Length * QueueLength];
            var weight = Vector.ConditionalSelect(full, Vector<double>.One / Vector.SquareRoot(rate), Vector<double>.Zero);
            for (var k = 0; k < columns.Length; k++)
                queue[(k * QueueLength) + _waiting] = slopes[columns[k]] * (d.IsEmpty ? weight : d[columns[k]] * weight);
            if (++_waiting == QueueLength)
                Flush();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Flush()
        {
            for (var j = 0; _waiting > 0 && j < columns.Length; j++)
            {
                var left = _queue.AsSpan(j * QueueLength, _waiting);
                var line = At(columns[j], 0);
                for (var k = 0; k <= j; k++)
                {
                    var right = _queue.AsSpan(k * QueueLength, _waiting);
                    var dot = Vector<double>.Zero;
                    for (var b = 0; b < left.Length; b++)
                        dot = Vector.MultiplyAddEstimate(left[b], right[b], dot);
                    hessian[line + columns[k]] -= Vector.Sum(dot);
                }
            }
            _waiting = 0;
        }
    }
}
