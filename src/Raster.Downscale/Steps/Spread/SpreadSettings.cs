using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Steps.Spread;

internal sealed record SpreadSettings : Settings
{
    public required Text Groups { get; init; }

    /// <summary>A table by group, or an expression of such tables.</summary>
    public required Text Amounts { get; init; }

    public Text? Unit { get; init; }
}
