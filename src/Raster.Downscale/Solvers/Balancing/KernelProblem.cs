using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// Minimise the sum of (x ln(x/q) - x) / c, so that d x adds up to each total, rows and pools keep their caps, and 0 &lt;= x &lt;= U.
/// The solution is x = min(U, q exp(c (d mu - lambda))), where mu is the sum of the multipliers of the entry's totals, and lambda is that
/// of its row, or of its pool in that row. Matrices are indexed [column][row], and columns may share one array.
/// </summary>
/// <param name="Margins">Which totals the entries count towards.</param>
/// <param name="Totals">What each must come to; NaN leaves it free.</param>
/// <param name="Prior">q.</param>
internal sealed record KernelProblem(Margins Margins, double[] Totals, double[][] Prior)
{
    public int Rows => Margins.Rows;

    public int Columns => Prior.Length;

    public RowCaps Caps { get; init; } = new(null);

    /// <summary>Sets of columns, none in two, that have caps of their own within each row.</summary>
    public Pool[] Pools { get; init; } = [];

    public double[][]? Limit { get; init; }

    public double[][]? Coefficients { get; init; }

    /// <summary>c for each column, up to a common factor; null for 1.</summary>
    public double[]? Weights { get; init; }

    /// <summary>Whether q is first scaled to the totals. Where d is 1 that changes only where the search starts.</summary>
    public bool FitsPrior { get; init; } = true;

    /// <summary>Where <see cref="Totals"/> are what is left of larger ones: those, to measure errors by.</summary>
    public double[]? WholeTotals { get; init; }

    /// <summary>How far totals may be missed; null if they are exact. It needs <see cref="FitsPrior"/> off.</summary>
    public ErrorTerms? Errors { get; init; }

    public double LimitOf(int row, int column) => Limit?[column][row] ?? double.PositiveInfinity;

    public double CoefficientOf(int row, int column) => Coefficients?[column][row] ?? 1;

    /// <summary>Whether a cell of the margins counts towards a total of 0, so that it can hold only what adds nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MustAddNothing(int cell)
    {
        if (Totals[Margins.First[cell]] == 0)
            return true;
        var second = Margins.SecondOf(cell);
        return second != Margins.None && Totals[second] == 0;
    }

    /// <summary>Whether an entry of a block can be above 0, as far as its prior, limit and totals go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOpen(int block, int row, int column) =>
        Prior[column][row] > 0
        && Margins.First[(block * Columns) + column] != Margins.None
        && LimitOf(row, column) > 0
        && (!MustAddNothing((block * Columns) + column) || CoefficientOf(row, column) == 0);
}

/// <summary>What each row, or a pool's part of each row, may hold.</summary>
/// <param name="Capacity">The most; null for no bound.</param>
/// <param name="Filled">The rows that must hold exactly that, plus their slack if they have one.</param>
/// <param name="Slack">How far rows may pass their capacity; null if not at all.</param>
internal sealed record RowCaps(double[]? Capacity, bool[]? Filled = null, Slack? Slack = null)
{
    public double CapacityOf(int row) => Capacity?[row] ?? double.PositiveInfinity;

    public bool IsFilled(int row) => Filled?[row] ?? false;

    public bool HasRoom(int row) => CapacityOf(row) > 0 || (Slack?.Prior[row] > 0 && Slack.Most[row] > 0);
}

internal sealed record Pool(int[] Columns, RowCaps Caps);

/// <summary>
/// Makes a cap elastic: a row may pass its capacity by min(Most, Prior exp(lambda)), which grows with the demand on the row. For a pool,
/// only the part of lambda beyond its row's counts. Rows with a Prior of 0 have no slack.
/// </summary>
internal sealed record Slack(double[] Prior, double[] Most);
