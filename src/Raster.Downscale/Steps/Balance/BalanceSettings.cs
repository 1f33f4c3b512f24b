using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Steps.Balance;

internal sealed record BalanceSettings : Settings
{
    [Amounts]
    public required Text Totals { get; init; }

    public required Text Land { get; init; }

    public required Text Yield { get; init; }

    public Text? Prior { get; init; }

    /// <summary>A value of the crop key that has no total, and takes the land left over.</summary>
    public Text? Remainder { get; init; }

    public Text[]? Separate { get; init; }

    public double Tolerance { get; init; } = 1e-7;
}
