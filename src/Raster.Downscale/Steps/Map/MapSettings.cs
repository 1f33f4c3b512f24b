using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Steps.Map;

internal sealed record MapSettings : Settings
{
    [Shorthand]
    public required Text Expression { get; init; }

    public Text? Zones { get; init; }

    public Text? Unit { get; init; }

    /// <summary>Overrides what the expression implies: whether a border cell holds its pieces' sum or their mean.</summary>
    public DeclaredKind? Kind { get; init; }
}
