using System.Numerics;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The case c = d = 1, which needs no exp: x = min(U, q f r) with f = exp(mu) and r = exp(-lambda). A row's sum is concave
/// and piecewise linear in r, so following its tangents from below ends at the root after a few rounds. Pools must be plain
/// upper bounds; each is solved first, and what it allows its entries then acts as their limits.
/// </summary>
internal sealed class ScalingRowSolver(RowRun run, double[] factors) : RowSolver(run)
{
    private readonly int[] _all = [.. Enumerable.Range(0, factors.Length)];
    private readonly Vector<double>[] _weights = new Vector<double>[factors.Length];
    private readonly Vector<double>[] _limits = new Vector<double>[factors.Length];
    private readonly Vector<double>[] _poolScales = new Vector<double>[run.Pools.Length];

    /// <summary>f.</summary>
    public double[] Factors => factors;

    /// <summary>Stands in for an unbounded r, which would turn a weight of 0 into NaN.</summary>
    private static Vector<double> Vast => new(1e150);

    /// <summary>r and the rate of a batch that has neither limits nor pools.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<double> Scale, Vector<double> Rate) ScaleOf(int batch, ReadOnlySpan<Vector<double>> prior)
    {
        // Two sums, so that each multiply-add need not wait for the one before.
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        var j = 0;
        var own = factors.AsSpan(0, prior.Length);
        for (; j + 1 < prior.Length; j += 2)
        {
            even = Vector.MultiplyAddEstimate(prior[j], new Vector<double>(own[j]), even);
            odd = Vector.MultiplyAddEstimate(prior[j + 1], new Vector<double>(own[j + 1]), odd);
        }
        var last = j < prior.Length ? prior[j] * own[j] : Vector<double>.Zero;
        var free = even + odd + last;
        var most = MostScale(batch);
        var scale = FirstScale(Run.Row, batch, free, most);
        return (scale, RateOf(batch, free, scale, most));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Vector<double> Solve(int batch)
    {
        var row = Run.Row;
        Span<Vector<double>> weights = _weights;
        Span<Vector<double>> entries = Entries;
        Span<Vector<double>> slopes = Slopes;
        var prior = Run.Prior.AsSpan(batch * weights.Length, weights.Length);
        var free = Vector<double>.Zero;
        for (var j = 0; j < weights.Length; j++)
        {
            var weight = prior[j] * factors[j];
            weights[j] = weight;
            free += weight;
        }

        var most = MostScale(batch);
        var scale = FirstScale(row, batch, free, most);
        if (Run.Pools.Length > 0)
        {
            (scale, free) = SolveWithPools(batch, scale, most);
        }
        else if (Run.Limit is not null)
        {
            (scale, free) = Climb(row, batch, _all, Run.Limit.AsSpan(batch * weights.Length, weights.Length), slopes, scale, most);
        }
        else
        {
            for (var j = 0; j < weights.Length; j++)
            {
                var entry = weights[j] * scale;
                entries[j] = entry;
                slopes[j] = entry;
            }
        }

        return RateOf(batch, free, scale, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> MostScale(int batch) =>
        Vector.ConditionalSelect(Vector.Equals(Run.Row.LowestLambda[batch], Vector<double>.Zero), Vector<double>.One, Vast);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> RateOf(int batch, Vector<double> free, Vector<double> scale, Vector<double> most)
    {
        var zero = Vector<double>.Zero;
        var row = Run.Row;
        var rate = free * scale;
        if (row.SlackPrior is not null)
        {
            var slack = row.SlackPrior[batch] / scale;
            rate += Vector.ConditionalSelect(Vector.LessThan(slack, row.MostSlack![batch]), slack, zero);
        }
        return Vector.ConditionalSelect(Vector.LessThan(scale, most), rate, zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> FirstScale(PackedCaps caps, int batch, Vector<double> free, Vector<double> most) =>
        Vector.ConditionalSelect(
            Vector.GreaterThan(free, Vector<double>.Zero),
            Vector.MinNative(most, Root(caps, batch, Vector<double>.Zero, free)),
            most
        );

    /// <summary>The r at which capped + free r equals the capacity plus the slack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Root(PackedCaps caps, int batch, Vector<double> capped, Vector<double> free)
    {
        var room = caps.Capacity[batch] - capped;
        if (caps.SlackPrior is null)
            return room / free;

        // free r^2 - room r - p = 0, in the form that does not cancel.
        var p = caps.SlackPrior[batch];
        var root = Vector.SquareRoot((room * room) + (4 * free * p));
        var withSlack = Vector.ConditionalSelect(
            Vector.GreaterThanOrEqual(room, Vector<double>.Zero),
            (room + root) / (2 * free),
            2 * p / (root - room)
        );
        withSlack = Vector.MinNative(withSlack, (room + caps.MostSlack![batch]) / free);
        return Vector.ConditionalSelect(Vector.GreaterThan(p, Vector<double>.Zero), withSlack, room / free);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<double> Scale, Vector<double> Free) SolveWithPools(int batch, Vector<double> scale, Vector<double> most)
    {
        for (var j = 0; j < _limits.Length; j++)
            _limits[j] = Run.Limit?[(batch * _limits.Length) + j] ?? Infinity;
        for (var p = 0; p < _poolScales.Length; p++)
        {
            var pool = Run.Pools[p];
            var weight = Vector<double>.Zero;
            foreach (var j in pool.Columns)
                weight += _weights[j];
            var (poolScale, free) = Climb(pool, batch, pool.Columns, _limits, Slopes, FirstScale(pool, batch, weight, Vast), Vast);
            _poolScales[p] = poolScale;
            PoolRates[p] = free * poolScale;
            foreach (var j in pool.Columns)
                _limits[j] = Entries[j];
        }

        var solved = Climb(Run.Row, batch, _all, _limits, RowSlopes, scale, most);
        foreach (var j in Run.Row.Columns)
            Slopes[j] = RowSlopes[j];
        for (var p = 0; p < _poolScales.Length; p++)
        {
            var full = Vector.LessThanOrEqual(_poolScales[p], solved.Scale);
            PoolRates[p] = Vector.ConditionalSelect(full, PoolRates[p], Vector<double>.Zero);
            foreach (var j in Run.Pools[p].Columns)
                Slopes[j] = Vector.ConditionalSelect(full, Slopes[j], RowSlopes[j]);
        }
        return solved;
    }

    /// <summary>Raises r from below the root until no further entry reaches its limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<double> Scale, Vector<double> Free) Climb(
        PackedCaps caps,
        int batch,
        int[] columns,
        ReadOnlySpan<Vector<double>> limit,
        Span<Vector<double>> slopes,
        Vector<double> scale,
        Vector<double> most
    )
    {
        var zero = Vector<double>.Zero;
        Span<Vector<double>> weights = _weights;
        Span<Vector<double>> entries = Entries;
        while (true)
        {
            var capped = zero;
            var free = zero;
            foreach (var j in columns)
            {
                var entry = weights[j] * scale;
                var below = Vector.LessThan(entry, limit[j]);
                entries[j] = Vector.ConditionalSelect(below, entry, limit[j]);
                slopes[j] = Vector.ConditionalSelect(below, entry, zero);
                free += Vector.ConditionalSelect(below, weights[j], zero);
                capped += Vector.ConditionalSelect(below, zero, limit[j]);
            }

            var next = Vector.MinNative(most, Root(caps, batch, capped, free));
            var climbs = Vector.GreaterThan(next, scale) & Vector.GreaterThan(free, zero);
            if (climbs == Vector<long>.Zero)
                return (scale, free);
            scale = Vector.ConditionalSelect(climbs, next, scale);
        }
    }
}
