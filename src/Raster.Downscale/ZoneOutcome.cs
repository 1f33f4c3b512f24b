namespace Raster.Downscale;

/// <summary>How a zone came out.</summary>
public enum ZoneStatus
{
    /// <summary>Every total is met and every cap is kept.</summary>
    Solved,

    /// <summary>Every total is met, by breaking caps as little as possible.</summary>
    Relaxed,

    /// <summary>Every cap is kept, and part of the totals is not placed.</summary>
    Shortfall,

    /// <summary>The totals do not fit, or the solver did not converge.</summary>
    Failed,

    /// <summary>Every total is met by raising the capacity, and every other cap is kept.</summary>
    Intensified,
}

internal static class ZoneStatuses
{
    /// <summary>The order from best to worst. The enum's numbers are released, and so cannot show it.</summary>
    public static int Gravity(this ZoneStatus status) =>
        status switch
        {
            ZoneStatus.Solved => 0,
            ZoneStatus.Intensified => 1,
            ZoneStatus.Relaxed => 2,
            ZoneStatus.Shortfall => 3,
            _ => 4,
        };
}

/// <summary>One zone of one step. Amounts are in the unit of the step's totals.</summary>
/// <param name="Step">The step's name.</param>
/// <param name="Zone">The zone's id.</param>
/// <param name="Status">How it came out.</param>
/// <param name="Passes">The solver's passes over the zone's pieces.</param>
/// <param name="Error">The largest relative gap between a total and what was placed.</param>
public sealed record ZoneOutcome(string Step, string Zone, ZoneStatus Status, int Passes, double Error)
{
    /// <summary>The values of the keys that are solved separately, such as the year.</summary>
    public IReadOnlyDictionary<string, string>? Keys { get; init; }

    /// <summary>What was placed beyond a capacity, pool or limit: the zone's sum of the step's excess layer.</summary>
    public double Excess { get; init; }

    /// <summary>
    /// The harvests a year that the totals need of the capacity, if it was raised; with nested totals, the most in any finest zone.
    /// </summary>
    public double? ImpliedHarvests { get; init; }

    /// <summary>With nested totals, the implied harvests a year of each finest zone whose capacity was raised, by its id.</summary>
    public IReadOnlyDictionary<string, double>? ImpliedHarvestsWithin { get; init; }

    /// <summary>What the capacity was multiplied by, if it was raised; with nested totals, the most in any finest zone.</summary>
    public double? CapacityFactor { get; init; }

    /// <summary>What was placed beyond the capacity, after any <see cref="CapacityFactor"/>.</summary>
    public double OverCapacity { get; init; }

    /// <summary>What was placed beyond the capacities of pools.</summary>
    public double OverPool { get; init; }

    /// <summary>What was placed beyond limits.</summary>
    public double OverLimit { get; init; }

    /// <summary>What was placed where its prior is 0.</summary>
    public double OnZeroPrior { get; init; }

    /// <summary>What could not be placed.</summary>
    public double Shortfall { get; init; }

    /// <summary>What could not be placed of each total, by its key values.</summary>
    public IReadOnlyDictionary<string, double>? Unplaced { get; init; }

    /// <summary>What happened, in words; null for a zone that was simply solved.</summary>
    public string? Message { get; init; }
}
