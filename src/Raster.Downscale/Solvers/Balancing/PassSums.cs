using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// What a pass learns about some rows of one block: each column's total, and the Hessian, which is how those move with the
/// columns' multipliers. The Hessian is a diagonal less one outer product for each full row and each full pool.
/// </summary>
internal sealed class PassSums(int columns)
{
    private const int BatchesInCache = 8;

    public double[] Totals { get; } = new double[columns];

    /// <summary>The lower triangle, row by row.</summary>
    public double[] Hessian { get; } = new double[columns * (columns + 1) / 2];

    public static int At(int row, int column) => (row * (row + 1) / 2) + column;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PassSums Of(RowRun run, RowSolver rows, bool withHessian)
    {
        Span<Vector<double>> entries = rows.Entries;
        Span<Vector<double>> slopes = rows.Slopes;
        var columns = entries.Length;
        var sums = new PassSums(columns);
        var totals = new Vector<double>[columns];
        var diagonal = new Vector<double>[columns];
        var spare = new Vector<double>[columns];
        int[] all = [.. Enumerable.Range(0, columns)];
        var rowProducts = new OuterProducts(all, sums.Hessian);
        var poolProducts = Array.ConvertAll(run.Pools, pool => new OuterProducts([.. pool.Columns.Order()], sums.Hessian));
        for (var batch = 0; batch < run.Batches; batch++)
        {
            var rate = rows.Solve(batch);
            var d = run.CoefficientsOf(batch, spare);
            for (var j = 0; j < columns; j++)
            {
                totals[j] += d.IsEmpty ? entries[j] : d[j] * entries[j];
                diagonal[j] += d.IsEmpty ? slopes[j] : d[j] * d[j] * slopes[j];
            }
            if (!withHessian)
                continue;
            rowProducts.Subtract(rows.RowSlopes, d, rate, Vector<double>.One);
            for (var p = 0; p < poolProducts.Length; p++)
                poolProducts[p].Subtract(slopes, d, rows.PoolRates[p], Vector<double>.One);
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

    /// <summary>
    /// The same for rows with neither limits nor pools, in one sweep that stores no entry. It sums the prior times each row's scale, and
    /// brings in the columns' factors at the end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PassSums OfScaling(RowRun run, ScalingRowSolver rows, bool withHessian)
    {
        var factors = rows.Factors;
        var width = factors.Length;
        var sums = new PassSums(width);
        var totals = new Vector<double>[width];
        var products = new OuterProducts([.. Enumerable.Range(0, width)], sums.Hessian);
        var scales = new Vector<double>[BatchesInCache];
        var rates = new Vector<double>[BatchesInCache];

        // The divisions of several batches overlap if nothing waits for them in between.
        for (var first = 0; first < run.Batches; first += BatchesInCache)
        {
            var count = Math.Min(BatchesInCache, run.Batches - first);
            var priors = run.Prior.AsSpan(first * width, count * width);
            for (var batch = 0; batch < count; batch++)
                (scales[batch], rates[batch]) = rows.ScaleOf(first + batch, priors.Slice(batch * width, width));
            AddScaled(priors, scales.AsSpan(0, count), totals);
            for (var batch = 0; withHessian && batch < count; batch++)
                products.Subtract(priors.Slice(batch * width, width), [], rates[batch], scales[batch]);
        }

        products.Flush();
        for (var j = 0; j < factors.Length; j++)
        {
            sums.Totals[j] = Vector.Sum(totals[j]) * factors[j];
            for (var k = 0; withHessian && k <= j; k++)
                sums.Hessian[At(j, k)] = (sums.Hessian[At(j, k)] * factors[j] * factors[k]) + (j == k ? sums.Totals[j] : 0);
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

    /// <summary>Adds prior x scale to the totals. Its inputs are in the cache already, so it prefetches the next batches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddScaled(
        ReadOnlySpan<Vector<double>> priors,
        ReadOnlySpan<Vector<double>> scales,
        Span<Vector<double>> totals
    )
    {
        const int CacheLine = 64;
        fixed (Vector<double>* start = priors)
        {
            var ahead = (byte*)(start + priors.Length);
            for (var j = 0; j < totals.Length; j++)
            {
                var sum = totals[j];
                var entry = start + j;
                foreach (var scale in scales)
                {
                    sum = Vector.MultiplyAddEstimate(*entry, scale, sum);
                    entry += totals.Length;
                }
                totals[j] = sum;
                for (var end = ahead + (BatchesInCache * sizeof(Vector<double>)); Sse.IsSupported && ahead < end; ahead += CacheLine)
                    Sse.Prefetch0(ahead);
            }
        }
    }
}
