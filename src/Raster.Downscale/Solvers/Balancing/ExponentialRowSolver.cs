using System.Numerics;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The general case. Finds the lambda at which ln(sum) = ln(capacity + slack) by Newton's method inside a shrinking
/// bracket, for the row and, at each of its trials, for its pools. It works on logarithms, so no prior or multiplier is
/// too large or too small for it.
/// </summary>
internal sealed class ExponentialRowSolver : RowSolver
{
    private const int MostRounds = 200;
    private const double Precision = 1e-13;

    private readonly double[] _mu;
    private readonly double[] _weights;
    private readonly double _slackWeight;
    private readonly double _firstStride;
    private readonly Vector<double>[] _exponents;
    private readonly SolvedCap[] _pools;

    public ExponentialRowSolver(RowRun run, Scales scales, double[] mu)
        : base(run)
    {
        _mu = mu;
        _slackWeight = scales.SlackWeight;
        _weights = Array.ConvertAll(run.Columns, column => scales.Weights[column]);
        _firstStride = 64 / _weights.DefaultIfEmpty(1).Min();
        _exponents = new Vector<double>[mu.Length];
        _pools = new SolvedCap[run.Pools.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Vector<double> Solve(int batch)
    {
        var first = batch * _mu.Length;
        var logPrior = Run.LogPrior;
        var d = Run.CoefficientsOf(batch, _exponents);
        for (var j = 0; j < _mu.Length; j++)
            _exponents[j] = logPrior[first + j] + ((d.IsEmpty ? Vector<double>.One : d[j]) * (_weights[j] * _mu[j]));

        var row = Search(Run.Row, batch, Vector<double>.Zero, _pools);
        if (_pools.Length == 0)
            return row.Rate;
        foreach (var j in Run.Row.Columns)
            RowSlopes[j] = Slopes[j];
        for (var p = 0; p < _pools.Length; p++)
        {
            PoolRates[p] = _pools[p].Rate;
            foreach (var j in Run.Pools[p].Columns)
                RowSlopes[j] = Slopes[j] * _pools[p].PassThrough;
        }
        return row.Rate;
    }

    /// <summary>Solves the row, with its pools, or one pool under its row's lambda, <paramref name="outer"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SolvedCap Search(PackedCaps caps, int batch, Vector<double> outer, Span<SolvedCap> pools)
    {
        var zero = Vector<double>.Zero;
        var lowest = outer + caps.LowestLambda[batch];
        var lambda = Vector.MaxNative(lowest, caps.Lambda[batch]);
        var low = -Infinity;
        var high = Infinity;
        var lastMove = Infinity;
        var stride = new Vector<double>(_firstStride);
        for (var round = 1; ; round++)
        {
            var (peak, sum, slope) = Evaluate(caps, batch, lambda, pools);
            var (logRoom, roomSlope) = Room(caps, batch, lambda - outer);
            var overflow = peak + Vector.Log(sum) - logRoom;
            var rate = (slope / sum) + roomSlope;
            var over = Vector.GreaterThan(overflow, zero);
            low = Vector.ConditionalSelect(over, lambda, low);
            high = Vector.ConditionalSelect(over, high, lambda);

            // Bisect instead where Newton's step leaves the bracket, or shrinks too slowly within a finite one.
            var newton = lambda + Vector.ClampNative(overflow / rate, -stride, stride);
            var trusted =
                Vector.GreaterThan(newton, low)
                & Vector.LessThan(newton, high)
                & (Vector.LessThan(Vector.Abs(newton - lambda), 0.7 * lastMove) | Vector.Equals(high - low, Infinity));
            var next = Vector.MaxNative(lowest, Vector.ConditionalSelect(trusted, newton, (low + high) / 2));

            var hasRoom = Vector.AndNot(Vector.LessThanOrEqual(lambda, lowest), over) | Vector.Equals(peak, LogZero);
            var done =
                hasRoom
                | Vector.LessThan(Vector.Abs(overflow), new Vector<double>(Precision))
                | Vector.Equals(newton, lambda)
                | Vector.Equals(next, lambda)
                | (Vector.Equals(rate, zero) & Vector.LessThan(Vector.Abs(overflow), new Vector<double>(1e-9)));
            if (done == Vector<long>.AllBitsSet || round == MostRounds)
            {
                caps.Lambda[batch] = lambda;
                // What is full is scaled to its room, which keeps rounding in large exponents out of its sum.
                var unit = Vector.ConditionalSelect(
                    hasRoom,
                    Vector.Exp(Vector.MinNative(peak, new Vector<double>(300))),
                    Vector.Exp(logRoom) / sum
                );
                Rescale(caps, batch, unit);
                var passThrough = Vector.ConditionalSelect(Vector.GreaterThan(rate, zero), roomSlope / rate, zero);
                return new SolvedCap(
                    Vector.ConditionalSelect(hasRoom, peak + Vector.Log(sum), logRoom),
                    slope / sum,
                    Vector.ConditionalSelect(hasRoom, zero, rate * sum * unit),
                    Vector.ConditionalSelect(hasRoom, Vector<double>.One, passThrough)
                );
            }

            lastMove = Vector.Abs(next - lambda);
            lambda = Vector.ConditionalSelect(done, lambda, next);
            stride *= 2;
        }
    }

    /// <summary>Fills in the entries and slopes in units of exp(peak), the largest part, and adds them up with the pools.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<double> Peak, Vector<double> Sum, Vector<double> Slope) Evaluate(
        PackedCaps caps,
        int batch,
        Vector<double> lambda,
        Span<SolvedCap> pools
    )
    {
        Span<Vector<double>> entries = Entries;
        Span<Vector<double>> slopes = Slopes;
        var logLimit = Run.LogLimit;
        var exponents = _exponents;
        var weights = _weights;
        var first = batch * entries.Length;
        var peak = LogZero;
        for (var p = 0; p < pools.Length; p++)
        {
            pools[p] = Search(Run.Pools[p], batch, lambda, []);
            peak = Vector.MaxNative(peak, pools[p].LogSum);
        }
        foreach (var j in caps.Columns)
        {
            var weight = new Vector<double>(weights[j]);
            var exponent = exponents[j] - (lambda * weight);
            var most = logLimit is null ? Infinity : logLimit[first + j];
            var entry = Vector.MinNative(exponent, most);
            entries[j] = entry;
            slopes[j] = Vector.AsVectorDouble(Vector.LessThan(exponent, most)) & weight;
            peak = Vector.MaxNative(peak, entry);
        }

        var sum = new Vector<double>(1e-300);
        var slope = Vector<double>.Zero;
        foreach (var pool in pools)
        {
            var part = Exponentials.Of(pool.LogSum - peak);
            sum += part;
            slope += part * pool.Slope * pool.PassThrough;
        }
        if (caps.Columns.Length == entries.Length)
        {
            Exponentials.InPlace(entries, peak);
        }
        else
        {
            foreach (var j in caps.Columns)
                entries[j] = Exponentials.Of(entries[j] - peak);
        }
        foreach (var j in caps.Columns)
        {
            var entrySlope = slopes[j] * entries[j];
            slopes[j] = entrySlope;
            sum += entries[j];
            slope += entrySlope;
        }
        return (peak, sum, slope);
    }

    /// <summary>ln(capacity + slack), and its derivative by lambda.</summary>
    private (Vector<double> Log, Vector<double> Slope) Room(PackedCaps caps, int batch, Vector<double> lambda)
    {
        var capacity = caps.Capacity[batch];
        if (caps.SlackPrior is null)
            return (Vector.Log(capacity), Vector<double>.Zero);

        var growth = Vector.ClampNative(lambda * _slackWeight, new Vector<double>(-500), new Vector<double>(500));
        var slack = caps.SlackPrior[batch] * Vector.Exp(growth);
        var below = Vector.LessThan(slack, caps.MostSlack![batch]);
        var room = Vector.MaxNative(capacity + Vector.MinNative(slack, caps.MostSlack[batch]), new Vector<double>(1e-300));
        return (Vector.Log(room), Vector.ConditionalSelect(below, slack * _slackWeight / room, Vector<double>.Zero));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rescale(PackedCaps caps, int batch, Vector<double> unit)
    {
        var entries = Entries;
        var slopes = Slopes;
        var limit = Run.Limit;
        var first = batch * _mu.Length;
        foreach (var j in caps.Columns)
        {
            entries[j] = Vector.MinNative(entries[j] * unit, limit is null ? Infinity : limit[first + j]);
            slopes[j] *= unit;
        }
    }

    /// <summary>A solved row or pool.</summary>
    /// <param name="LogSum">ln of what it holds, which a far trial would take below the smallest double.</param>
    /// <param name="Slope">How fast that falls with its own lambda.</param>
    /// <param name="Rate">How fast its overflow does; 0 if it has room.</param>
    /// <param name="PassThrough">The share of a change in the outer lambda that reaches its entries: 1 with room, 0 at a firm cap.</param>
    private readonly record struct SolvedCap(Vector<double> LogSum, Vector<double> Slope, Vector<double> Rate, Vector<double> PassThrough);
}
