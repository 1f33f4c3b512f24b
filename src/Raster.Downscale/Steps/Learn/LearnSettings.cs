using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Steps.Learn;

internal sealed record LearnSettings : Settings
{
    [Amounts]
    public required Text[] Observed { get; init; }

    /// <summary>The prior that the fit starts from, and that it is pulled back to.</summary>
    public Text? Base { get; init; }

    public YamlValue? Covariates { get; init; }

    /// <summary>The level whose zones each get their prior from a fit that did not see the figures within them.</summary>
    public Text? Folds { get; init; }

    /// <summary>With more zones than this, several are held out together.</summary>
    public int MostFolds { get; init; } = 10;

    /// <summary>Whether there is a smooth field; null to let the figures decide.</summary>
    public bool? Spatial { get; init; }

    /// <summary>The ridge penalty of every term, in place of those that cross-validation would choose.</summary>
    public double? Penalty { get; init; }

    public bool Curves { get; init; } = true;

    public bool Interactions { get; init; } = true;
}
