using System.Numerics;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The general case. Finds the lambda at which ln(row sum) = ln(capacity + stretch) by Newton's method inside a shrinking
/// bracket. It works on logarithms, so no prior or multiplier is too large or too small for it.
/// </summary>
internal sealed class ExponentialRowSolver(RowChunk chunk, ActiveColumns columns, double[] mu) : RowSolver(chunk, mu.Length)
{
    private const int MostRounds = 200;
    private const double Precision = 1e-13;

    // Stands in for ln 0, which would turn differences into NaN.
    private static readonly Vector<double> LogZero = new(-1e300);

    private readonly Vector<double>[] _exponents = new Vector<double>[mu.Length];
    private readonly double[] _weights = columns.Weights;
    private readonly double _smallestWeight = columns.Weights.DefaultIfEmpty(1).Min();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Vector<double> Solve(int block)
    {
        var zero = Vector<double>.Zero;
        var first = block * mu.Length;
        var logPrior = Chunk.LogPrior;
        for (var j = 0; j < mu.Length; j++)
            _exponents[j] = logPrior[first + j] + ((Chunk.Coefficients?[first + j] ?? Vector<double>.One) * (_weights[j] * mu[j]));

        var lowest = Chunk.LowestLambda[block];
        Vector<double> lambda = Chunk.Lambda[block],
            low = -Infinity,
            high = Infinity,
            lastMove = Infinity;
        var stride = new Vector<double>(64 / _smallestWeight);
        for (var round = 1; ; round++)
        {
            var (peak, sum, slope) = Evaluate(block, lambda);
            var (logRoom, roomSlope) = Room(block, lambda);
            var overflow = peak + Vector.Log(sum) - logRoom;
            var rate = (slope / sum) + roomSlope;
            var over = Vector.GreaterThan(overflow, zero);
            low = Vector.ConditionalSelect(over, lambda, low);
            high = Vector.ConditionalSelect(over, high, lambda);

            var newton = lambda + Vector.ClampNative(overflow / rate, -stride, stride);
            var trusted =
                Vector.GreaterThan(newton, low)
                & Vector.LessThan(newton, high)
                & (Vector.LessThan(Vector.Abs(newton - lambda), 0.7 * lastMove) | Vector.Equals(high - low, Infinity));
            var next = Vector.MaxNative(lowest, Vector.ConditionalSelect(trusted, newton, (low + high) / 2));

            var hasRoom = Vector.AndNot(Vector.LessThanOrEqual(lambda, lowest), over);
            var done =
                hasRoom
                | Vector.LessThan(Vector.Abs(overflow), new Vector<double>(Precision))
                | Vector.Equals(newton, lambda)
                | Vector.Equals(next, lambda)
                | (Vector.Equals(rate, zero) & Vector.LessThan(Vector.Abs(overflow), new Vector<double>(1e-9)));
            if (done == Vector<long>.AllBitsSet || round == MostRounds)
            {
                Chunk.Lambda[block] = lambda;
                // A full row is scaled to its room, which keeps rounding in large exponents out of its sum.
                var unit = Vector.ConditionalSelect(
                    hasRoom,
                    Vector.Exp(Vector.MinNative(peak, new Vector<double>(300))),
                    Vector.Exp(logRoom) / sum
                );
                Rescale(block, unit);
                return Vector.ConditionalSelect(hasRoom, zero, rate * sum * unit);
            }

            lastMove = Vector.Abs(next - lambda);
            lambda = Vector.ConditionalSelect(done, lambda, next);
            stride *= 2;
        }
    }

    /// <summary>Fills in the entries and slopes in units of exp(peak), the row's largest entry, and adds them up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<double> Peak, Vector<double> Sum, Vector<double> Slope) Evaluate(int block, Vector<double> lambda)
    {
        Span<Vector<double>> entries = Entries,
            slopes = Slopes;
        var logLimit = Chunk.LogLimit;
        var peak = LogZero;
        for (var j = 0; j < entries.Length; j++)
        {
            var exponent = _exponents[j] - (lambda * _weights[j]);
            var most = logLimit is null ? Infinity : logLimit[(block * entries.Length) + j];
            slopes[j] = Vector.ConditionalSelect(Vector.LessThan(exponent, most), new Vector<double>(_weights[j]), Vector<double>.Zero);
            entries[j] = Vector.MinNative(exponent, most);
            peak = Vector.MaxNative(peak, entries[j]);
        }

        // Vector.Exp takes a slow path near underflow.
        var floor = new Vector<double>(-700);
        Vector<double> sum = new(1e-300),
            slope = Vector<double>.Zero;
        for (var j = 0; j < entries.Length; j++)
        {
            var exponent = entries[j] - peak;
            entries[j] = Vector.ConditionalSelect(
                Vector.GreaterThan(exponent, floor),
                Vector.Exp(Vector.MaxNative(exponent, floor)),
                Vector<double>.Zero
            );
            sum += entries[j];
            slope += slopes[j] *= entries[j];
        }
        return (peak, sum, slope);
    }

    /// <summary>ln(capacity + stretch), and its derivative by lambda.</summary>
    private (Vector<double> Log, Vector<double> Slope) Room(int block, Vector<double> lambda)
    {
        var capacity = Chunk.Capacity[block];
        if (Chunk.StretchPrior is null)
            return (Vector.Log(capacity), Vector<double>.Zero);

        var growth = Vector.ClampNative(lambda * columns.StretchWeight, new Vector<double>(-500), new Vector<double>(500));
        var stretch = Chunk.StretchPrior[block] * Vector.Exp(growth);
        var below = Vector.LessThan(stretch, Chunk.StretchMost![block]);
        var room = Vector.MaxNative(capacity + Vector.MinNative(stretch, Chunk.StretchMost[block]), new Vector<double>(1e-300));
        return (Vector.Log(room), Vector.ConditionalSelect(below, stretch * columns.StretchWeight / room, Vector<double>.Zero));
    }

    private void Rescale(int block, Vector<double> unit)
    {
        for (var j = 0; j < mu.Length; j++)
        {
            Entries[j] = Vector.MinNative(Entries[j] * unit, Chunk.Limit?[(block * mu.Length) + j] ?? Infinity);
            Slopes[j] *= unit;
        }
    }
}
