using System.Numerics;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The case c = 1 with no limit, pool or stretch, in which a row's lambda needs no search: one exp for each entry solves
/// it.
/// </summary>
internal sealed class SoftmaxRowSolver(RowRun run, double[] mu) : RowSolver(run)
{
    private readonly Vector<double>[] _spare = new Vector<double>[mu.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Vector<double> Solve(int batch)
    {
        Span<Vector<double>> entries = Entries,
            slopes = Slopes;
        var logPrior = Run.LogPrior.AsSpan(batch * mu.Length, mu.Length);
        var d = Run.CoefficientsOf(batch, _spare);
        var (peak, sum, zero) = (LogZero, new Vector<double>(1e-300), Vector<double>.Zero);
        for (var j = 0; j < entries.Length; j++)
            peak = Vector.MaxNative(peak, entries[j] = logPrior[j] + (d.IsEmpty ? new Vector<double>(mu[j]) : d[j] * mu[j]));
        Exponentials.InPlace(entries, peak);
        foreach (var entry in entries)
            sum += entry;

        var (free, full) = (
            Vector.Exp(Vector.ClampNative(peak, new Vector<double>(-700), new Vector<double>(300))),
            Run.Row.Capacity[batch] / sum
        );
        var isFull =
            (Vector.LessThan(Run.Row.LowestLambda[batch], zero) | Vector.GreaterThan(free, full)) & Vector.GreaterThan(peak, LogZero);
        var unit = Vector.ConditionalSelect(isFull, full, free);
        for (var j = 0; j < entries.Length; j++)
            slopes[j] = entries[j] *= unit;
        return Vector.ConditionalSelect(isFull, Run.Row.Capacity[batch], zero);
    }
}
