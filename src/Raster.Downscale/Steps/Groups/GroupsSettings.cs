using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Steps.Calibrate;

namespace Raster.Downscale.Steps.Groups;

internal sealed record GroupsSettings : Settings
{
    /// <summary>Each class's share of the land.</summary>
    public required Text Shares { get; init; }

    /// <summary>Hectares by group and class.</summary>
    [Amounts]
    public required Text Areas { get; init; }

    public Text? Eligible { get; init; }

    /// <summary>The name of the land that no group farms.</summary>
    public Text? Remainder { get; init; }

    public double Rounding { get; init; } = LandCalibration.UsualRounding;

    public double Tolerance { get; init; } = 1e-7;
}
