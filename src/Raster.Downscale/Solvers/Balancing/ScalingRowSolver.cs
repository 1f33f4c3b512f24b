using System.Numerics;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The case c = d = 1, which needs no exp: x = min(U, q f r) with f = exp(mu) and r = exp(-lambda). A row's sum is concave
/// and piecewise linear in r, so following its tangents from below ends at the root after a few rounds.
/// </summary>
internal sealed class ScalingRowSolver(RowChunk chunk, double[] factors) : RowSolver(chunk, factors.Length)
{
    private readonly Vector<double>[] _weights = new Vector<double>[factors.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Vector<double> Solve(int block)
    {
        var zero = Vector<double>.Zero;
        Span<Vector<double>> weights = _weights,
            entries = Entries,
            slopes = Slopes;
        var prior = Chunk.Prior.AsSpan(block * weights.Length, weights.Length);
        var free = zero;
        for (var j = 0; j < weights.Length; j++)
            free += weights[j] = prior[j] * factors[j];

        var most = Vector.ConditionalSelect(Vector.Equals(Chunk.LowestLambda[block], zero), Vector<double>.One, Infinity);
        var scale = Vector.ConditionalSelect(Vector.GreaterThan(free, zero), Vector.MinNative(most, Root(block, zero, free)), most);
        if (Chunk.Limit is null)
        {
            for (var j = 0; j < weights.Length; j++)
                entries[j] = slopes[j] = weights[j] * scale;
        }
        else
        {
            (scale, free) = ClimbPastLimits(block, scale, most);
        }

        var rate = free * scale;
        if (Chunk.StretchPrior is not null)
        {
            var stretch = Chunk.StretchPrior[block] / scale;
            rate += Vector.ConditionalSelect(Vector.LessThan(stretch, Chunk.StretchMost![block]), stretch, zero);
        }
        return Vector.ConditionalSelect(Vector.LessThan(scale, most), rate, zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<double> Scale, Vector<double> Free) ClimbPastLimits(int block, Vector<double> scale, Vector<double> most)
    {
        var zero = Vector<double>.Zero;
        Span<Vector<double>> weights = _weights,
            entries = Entries,
            slopes = Slopes;
        var limit = Chunk.Limit.AsSpan(block * weights.Length, weights.Length);
        while (true)
        {
            Vector<double> capped = zero,
                free = zero;
            for (var j = 0; j < weights.Length; j++)
            {
                var entry = weights[j] * scale;
                var below = Vector.LessThan(entry, limit[j]);
                entries[j] = Vector.ConditionalSelect(below, entry, limit[j]);
                slopes[j] = Vector.ConditionalSelect(below, entry, zero);
                free += Vector.ConditionalSelect(below, weights[j], zero);
                capped += Vector.ConditionalSelect(below, zero, limit[j]);
            }

            var next = Vector.MinNative(most, Root(block, capped, free));
            var climbs = Vector.GreaterThan(next, scale) & Vector.GreaterThan(free, zero);
            if (climbs == Vector<long>.Zero)
                return (scale, free);
            scale = Vector.ConditionalSelect(climbs, next, scale);
        }
    }

    /// <summary>The r at which capped + free r equals the row's capacity and stretch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Root(int block, Vector<double> capped, Vector<double> free)
    {
        var room = Chunk.Capacity[block] - capped;
        if (Chunk.StretchPrior is null)
            return room / free;

        // free r^2 - room r - p = 0, in the form that does not cancel.
        var p = Chunk.StretchPrior[block];
        var root = Vector.SquareRoot((room * room) + (4 * free * p));
        var stretched = Vector.ConditionalSelect(
            Vector.GreaterThanOrEqual(room, Vector<double>.Zero),
            (room + root) / (2 * free),
            2 * p / (root - room)
        );
        stretched = Vector.MinNative(stretched, (room + Chunk.StretchMost![block]) / free);
        return Vector.ConditionalSelect(Vector.GreaterThan(p, Vector<double>.Zero), stretched, room / free);
    }
}
