using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// What one pass learns: each column's total, and the Hessian, which is how the totals move with the multipliers.
/// The Hessian is a diagonal less one outer product for each full row.
/// </summary>
internal sealed class PassSums(int columns)
{
    // Full rows wait in a batch that fits the first-level cache, so the matrix is touched once a batch, not once a row.
    private const int BatchBlocks = 16;

    public double[] Totals { get; } = new double[columns];

    /// <summary>The lower triangle, row by row.</summary>
    public double[] Hessian { get; } = new double[columns * (columns + 1) / 2];

    public static int At(int row, int column) => (row * (row + 1) / 2) + column;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PassSums Of(RowChunk chunk, RowSolver rows)
    {
        Span<Vector<double>> entries = rows.Entries,
            slopes = rows.Slopes;
        var columns = entries.Length;
        var sums = new PassSums(columns);
        Vector<double>[] totals = new Vector<double>[columns],
            diagonal = new Vector<double>[columns];
        var batch = new Vector<double>[columns * BatchBlocks];
        var waiting = 0;
        for (var block = 0; block < chunk.Blocks; block++)
        {
            var rate = rows.Solve(block);
            if (chunk.Coefficients is null)
            {
                for (var j = 0; j < columns; j++)
                {
                    totals[j] += entries[j];
                    diagonal[j] += slopes[j];
                }
            }
            else
            {
                var d = chunk.Coefficients.AsSpan(block * columns, columns);
                for (var j = 0; j < columns; j++)
                {
                    totals[j] += d[j] * entries[j];
                    diagonal[j] += d[j] * (slopes[j] *= d[j]);
                }
            }

            var full = Vector.GreaterThan(rate, Vector<double>.Zero);
            if (full == Vector<long>.Zero)
                continue;
            var weight = Vector.ConditionalSelect(full, Vector<double>.One / Vector.SquareRoot(rate), Vector<double>.Zero);
            for (var j = 0; j < columns; j++)
                batch[(j * BatchBlocks) + waiting] = slopes[j] * weight;
            if (++waiting == BatchBlocks)
            {
                sums.SubtractOuterProducts(batch, waiting);
                waiting = 0;
            }
        }

        sums.SubtractOuterProducts(batch, waiting);
        for (var j = 0; j < columns; j++)
        {
            sums.Totals[j] = Vector.Sum(totals[j]);
            sums.Hessian[At(j, j)] += Vector.Sum(diagonal[j]);
        }
        return sums;
    }

    public void Add(PassSums other)
    {
        TensorPrimitives.Add<double>(Totals, other.Totals, Totals);
        TensorPrimitives.Add<double>(Hessian, other.Hessian, Hessian);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractOuterProducts(Vector<double>[] batch, int blocks)
    {
        var at = 0;
        for (var j = 0; j < Totals.Length; j++)
        {
            var left = batch.AsSpan(j * BatchBlocks, blocks);
            for (var k = 0; k <= j; k++)
            {
                var right = batch.AsSpan(k * BatchBlocks, blocks);
                var dot = Vector<double>.Zero;
                for (var b = 0; b < left.Length; b++)
                    dot = Vector.MultiplyAddEstimate(left[b], right[b], dot);
                Hessian[at++] -= Vector.Sum(dot);
            }
        }
    }
}
