using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Steps.Logit;

internal sealed record LogitSettings : Settings
{
    public required Text Points { get; init; }

    /// <summary>The column of the points' classes, which becomes the result's key.</summary>
    public required Text Class { get; init; }

    public required YamlValue Covariates { get; init; }

    /// <summary>The level whose zones each get a fit of their own.</summary>
    public Text? Zones { get; init; }

    public Text? Mask { get; init; }

    /// <summary>The ridge penalty, in place of the one that cross-validation would choose.</summary>
    public double? Penalty { get; init; }

    /// <summary>The class that coefficients are set against.</summary>
    public Text? Reference { get; init; }
}
