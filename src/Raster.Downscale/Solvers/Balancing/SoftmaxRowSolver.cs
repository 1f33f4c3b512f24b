using System.Numerics;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The case c = 1 with no limit, pool or slack. A full row is its capacity times the softmax of ln q + d mu, so lambda needs no search.
/// </summary>
internal sealed class SoftmaxRowSolver(RowRun run, double[] mu) : RowSolver(run)
{
    private readonly Vector<double>[] _spare = new Vector<double>[mu.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Vector<double> Solve(int batch)
    {
        Span<Vector<double>> entries = Entries;
        Span<Vector<double>> slopes = Slopes;
        var logPrior = Run.LogPrior.AsSpan(batch * mu.Length, mu.Length);
        var d = Run.CoefficientsOf(batch, _spare);
        var zero = Vector<double>.Zero;
        var peak = LogZero;
        for (var j = 0; j < entries.Length; j++)
        {
            var exponent = logPrior[j] + (d.IsEmpty ? new Vector<double>(mu[j]) : d[j] * mu[j]);
            entries[j] = exponent;
            peak = Vector.MaxNative(peak, exponent);
        }
        Exponentials.InPlace(entries, peak);
        var sum = new Vector<double>(1e-300);
        foreach (var entry in entries)
            sum += entry;

        // The entries are in units of exp(peak). A row with room gets that factor back, and a full one is scaled to its capacity.
        var unitIfFree = Vector.Exp(Vector.ClampNative(peak, new Vector<double>(-700), new Vector<double>(300)));
        var unitIfFull = Run.Row.Capacity[batch] / sum;
        var mustBeFilled = Vector.LessThan(Run.Row.LowestLambda[batch], zero);
        var isFull = (mustBeFilled | Vector.GreaterThan(unitIfFree, unitIfFull)) & Vector.GreaterThan(peak, LogZero);
        var unit = Vector.ConditionalSelect(isFull, unitIfFull, unitIfFree);
        for (var j = 0; j < entries.Length; j++)
        {
            var entry = entries[j] * unit;
            entries[j] = entry;
            slopes[j] = entry;
        }
        return Vector.ConditionalSelect(isFull, Run.Row.Capacity[batch], zero);
    }
}
