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
    /// <summary>x, by column; empty if the zone was not solved.</summary>
    public double[][] Values { get; init; } = [];

    /// <summary>Why the totals did not fit, if they did not.</summary>
    public Misfit? Misfit { get; init; }

    /// <summary>For each row of a relaxed zone, the least that would have to go for it to keep its capacity and limits.</summary>
    public double[]? Excess { get; init; }

    /// <summary>For each column of a zone with a shortfall, what was left unplaced.</summary>
    public double[]? Unplaced { get; init; }
}

/// <summary>Why a zone's totals do not fit.</summary>
/// <param name="Columns">The columns that between them lack room.</param>
/// <param name="Missing">What cannot be placed while every cap is kept.</param>
/// <param name="Breach">The least breaking of caps that places everything, as far as the ceiling lets it.</param>
internal sealed record Misfit(int[] Columns, double Missing, Breach Breach);

/// <summary>Amounts placed against each kind of cap, and the amount that would have to pass the ceiling.</summary>
internal sealed record Breach(double OnZeroPrior, double OverLimit, double OverCapacity, double OverCeiling);
