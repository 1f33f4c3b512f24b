using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Steps.Learn;

internal sealed record LearnSettings : Settings
{
    [Amounts]
    public required Text Observed { get; init; }

    public required YamlValue Covariates { get; init; }

    /// <summary>The level whose zones each get their prior from a fit that did not see them.</summary>
    public Text? Folds { get; init; }

    /// <summary>With more zones than this, several are held out together.</summary>
    public int MostFolds { get; init; } = 10;

    /// <summary>The ridge penalty of every term, in place of those that cross-validation would choose.</summary>
    public double? Penalty { get; init; }

    public bool Curves { get; init; } = true;

    public bool Interactions { get; init; } = true;
}
