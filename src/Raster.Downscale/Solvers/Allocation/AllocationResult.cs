namespace Raster.Downscale.Solvers.Allocation;

internal enum AllocationStatus
{
    Solved,
    Relaxed,
    Shortfall,
    Infeasible,
    NotConverged,
}

/// <summary>How one zone came out.</summary>
internal sealed record AllocationResult(AllocationStatus Status, int Passes, double Error)
{
    /// <summary>Works out one chunk's x, by column; null if the zone was not solved.</summary>
    public Func<int, double[][]>? ValuesOf { get; init; }

    /// <summary>The sum of every row's excess.</summary>
    public double TotalExcess { get; init; }

    /// <summary>All of x, by column, unless it was handed out chunk by chunk; empty if the zone was not solved.</summary>
    public double[][] Values { get; init; } = [];

    /// <summary>Why the totals did not fit, if they did not. With <see cref="Factors"/>, why they still do not.</summary>
    public Infeasibility? Infeasibility { get; init; }

    /// <summary>For each block of a zone that was intensified, the least factor on its capacity at which the totals fit.</summary>
    public CapacityFactor[]? Factors { get; init; }

    /// <summary>For each row of a relaxed zone, the least that would have to go for it to keep its caps.</summary>
    public double[]? Excess { get; init; }

    /// <summary>For each cell of the margins of a zone with a shortfall, the land that was left unplaced.</summary>
    public double[]? Unplaced { get; init; }
}

/// <summary>Why a zone's totals do not fit, in amounts of land.</summary>
/// <param name="Totals">The totals that between them lack room.</param>
/// <param name="Wanted">The land that those need.</param>
/// <param name="Missing">What cannot be placed while every cap is kept.</param>
/// <param name="Violation">The minimum violation of the caps that places everything, as far as the ceiling allows.</param>
internal sealed record Infeasibility(int[] Totals, double Wanted, double Missing, Violation Violation)
{
    public bool CanBeRelaxed => Violation.OverCeiling == 0;
}

/// <summary>Amounts placed against each kind of cap, and the amount that would have to pass the ceiling.</summary>
internal sealed record Violation(double OnZeroPrior, double OverLimit, double OverPool, double OverCapacity, double OverCeiling);
