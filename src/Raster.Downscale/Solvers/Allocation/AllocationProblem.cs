using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>What to do when the totals do not fit.</summary>
internal enum WhenInfeasible
{
    Fail,
    Relax,
    Shortfall,
}

/// <summary>One zone's totals and pieces. Matrices are indexed [column][row]; a null cap is no cap.</summary>
/// <param name="Totals">What each column must add up to.</param>
/// <param name="Prior">Where each column would go if nothing stood in its way.</param>
/// <param name="Areas">The rows' sizes, which stand in for a prior where there is none.</param>
internal sealed record AllocationProblem(double[] Totals, double[][] Prior, double[] Areas)
{
    public int Rows => Areas.Length;

    public int Columns => Totals.Length;

    public double[]? Capacity { get; init; }

    public double[][]? Limit { get; init; }

    /// <summary>A cap on each row that not even <see cref="WhenInfeasible.Relax"/> passes.</summary>
    public double[]? Ceiling { get; init; }

    public Weighting Weighting { get; init; }

    public double CeilingOf(int row) => Ceiling?[row] ?? double.PositiveInfinity;

    /// <summary>What the row holds without breaking a cap.</summary>
    public double RoomOf(int row) => Math.Min(Capacity?[row] ?? double.PositiveInfinity, CeilingOf(row));

    public double LimitOf(int row, int column) => Limit?[column][row] ?? double.PositiveInfinity;

    public KernelProblem ToKernel() =>
        new(Rows, Totals, Prior)
        {
            Capacity = [.. Enumerable.Range(0, Rows).Select(RoomOf)],
            Limit = Limit,
            Weighting = Weighting,
        };
}
