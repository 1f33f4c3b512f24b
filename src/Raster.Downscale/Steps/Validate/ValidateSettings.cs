using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Steps.Validate;

internal sealed record ValidateSettings : Settings
{
    public required Text Estimate { get; init; }

    public required Text Observed { get; init; }

    public Entries<Text> Baselines { get; init; } = [];

    /// <summary>The keys, such as the year, for each value of which the zones' mixes are scored anew.</summary>
    public Text[]? Separate { get; init; }
}
