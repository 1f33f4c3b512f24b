namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The kernel's problem, stored by column: matrices are indexed [column][row], and columns may share one array.
/// Its solution is x = min(U, q exp(c (d mu - lambda))), with one mu per column and one lambda per row.
/// </summary>
internal sealed record KernelProblem(int Rows, double[] Totals, double[][] Prior)
{
    public int Columns => Totals.Length;

    public double[]? Capacity { get; init; }

    /// <summary>The rows that must hold exactly their capacity (plus their stretch, if they have one).</summary>
    public bool[]? Filled { get; init; }

    public double[][]? Limit { get; init; }

    public double[][]? Coefficients { get; init; }

    public Weighting Weighting { get; init; }

    public Stretch? Stretch { get; init; }

    /// <summary>Where <see cref="Totals"/> are what is left of larger ones: those, to weigh columns and measure errors by.</summary>
    public double[]? WholeTotals { get; init; }

    public double CapacityOf(int row) => Capacity?[row] ?? double.PositiveInfinity;

    public double LimitOf(int row, int column) => Limit?[column][row] ?? double.PositiveInfinity;

    public double CoefficientOf(int row, int column) => Coefficients?[column][row] ?? 1;

    public bool IsFilled(int row) => Filled?[row] ?? false;

    /// <summary>Whether the entry can be above 0, as far as its own column goes.</summary>
    public bool IsOpen(int row, int column) =>
        Prior[column][row] > 0 && LimitOf(row, column) > 0 && (Totals[column] > 0 || CoefficientOf(row, column) == 0);
}

/// <summary>
/// Lets a filled row grow past its capacity by min(Most, Prior exp(lambda)): the harder the columns press on the row,
/// the more it gives. Rows with a Prior of 0 do not stretch.
/// </summary>
internal sealed record Stretch(double[] Prior, double[] Most);
