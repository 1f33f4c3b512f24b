using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

internal sealed record AllocateSettings : Settings
{
    [Amounts]
    public required Text[] Totals { get; init; }

    public Text? Prior { get; init; }

    public Text? Capacity { get; init; }

    public Text? Limit { get; init; }

    public Text? Ceiling { get; init; }

    public PoolSettings[] Pools { get; init; } = [];

    /// <summary>A table of shares by one more key than the totals have.</summary>
    public Text? Split { get; init; }

    /// <summary>Harvests a year: a number, a table, or an expression of those.</summary>
    public Text? Intensity { get; init; }

    [Amounts]
    public Text[] Production { get; init; } = [];

    public Text? PotentialYield { get; init; }

    /// <summary>The share by which children may differ from their parent and still be scaled to it.</summary>
    public double Rounding { get; init; } = 0.005;

    /// <summary>Keys whose values do not compete for land, each being an allocation of its own.</summary>
    public Text[]? Separate { get; init; }

    public Weighting Weighting { get; init; }

    public WhenInfeasible Infeasible { get; init; }

    /// <summary>The probability, such as 0.8, that the true amount lies between the bounds that are then given.</summary>
    public double? Interval { get; init; }

    public double Tolerance { get; init; } = 1e-7;
}

internal sealed record PoolSettings : Settings
{
    public required Entries<Text[]> Where { get; init; }

    public required Text Capacity { get; init; }
}
