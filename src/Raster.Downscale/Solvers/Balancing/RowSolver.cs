using System.Numerics;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// Given the totals' multipliers, finds those of each row and its pools exactly, one batch of rows at a time. The
/// properties describe the batch last solved.
/// </summary>
internal abstract class RowSolver
{
    protected RowSolver(RowRun run)
    {
        Run = run;
        Entries = new Vector<double>[run.Columns.Length];
        Slopes = new Vector<double>[run.Columns.Length];
        RowSlopes = run.Pools.Length == 0 ? Slopes : new Vector<double>[run.Columns.Length];
        PoolRates = new Vector<double>[run.Pools.Length];
    }

    /// <summary>x.</summary>
    public Vector<double>[] Entries { get; }

    /// <summary>How fast x falls with its own lambda: c x below the limit, and 0 at it.</summary>
    public Vector<double>[] Slopes { get; }

    /// <summary>How fast x falls with the row's lambda, which a full pool shields it from.</summary>
    public Vector<double>[] RowSlopes { get; }

    /// <summary>How fast each full pool's overflow falls with its lambda; 0 where it has room.</summary>
    public Vector<double>[] PoolRates { get; }

    protected static Vector<double> Infinity => new(double.PositiveInfinity);

    /// <summary>Stands in for ln 0, which would turn differences into NaN.</summary>
    protected static Vector<double> LogZero => new(-1e300);

    protected RowRun Run { get; }

    /// <summary>Solves a batch. Returns how fast each full row's overflow falls with lambda, and 0 for rows with room.</summary>
    public abstract Vector<double> Solve(int batch);
}
