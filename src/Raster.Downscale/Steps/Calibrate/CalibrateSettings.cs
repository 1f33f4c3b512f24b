using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Steps.Calibrate;

internal enum CalibrationWeighting
{
    Area,
    Cells,
}

internal sealed record CalibrateSettings : Settings
{
    public required Text Prior { get; init; }

    [Amounts]
    public required Text Totals { get; init; }

    /// <summary>A class that has no total, and takes the land left over.</summary>
    public Text? Remainder { get; init; }

    /// <summary>How far a total may be missed, as a share of it.</summary>
    public double Error { get; init; }

    /// <summary>The paper's gamma.</summary>
    public double ErrorWeight { get; init; } = 1;

    public CalibrationWeighting Weighting { get; init; }

    /// <summary>How far the totals may be from the zone's area, and still be scaled to it.</summary>
    public double Rounding { get; init; } = LandCalibration.UsualRounding;

    public Text[]? Separate { get; init; }

    public double Tolerance { get; init; } = 1e-7;
}
