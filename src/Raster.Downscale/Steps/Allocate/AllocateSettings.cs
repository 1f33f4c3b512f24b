using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

internal sealed record AllocateSettings : Settings
{
    public required Text[] Totals { get; init; }

    public Text? Prior { get; init; }

    public Text? Capacity { get; init; }

    public Text? Limit { get; init; }

    public Text? Ceiling { get; init; }

    /// <summary>Keys whose values do not compete for land, each being an allocation of its own.</summary>
    public Text[]? Separate { get; init; }

    public Weighting Weighting { get; init; }

    public WhenInfeasible Infeasible { get; init; }

    public double Tolerance { get; init; } = 1e-7;
}
