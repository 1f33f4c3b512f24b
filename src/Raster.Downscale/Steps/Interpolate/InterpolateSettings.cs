using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>
/// The settings that are a <see cref="YamlValue"/>, apart from the covariates and the covariance, hold for all variables
/// or name some.
/// </summary>
internal sealed record InterpolateSettings : Settings
{
    public required Text Points { get; init; }

    public required Text[] Variables { get; init; }

    public YamlValue? Covariates { get; init; }

    /// <summary>Covariates whose effect is not passed on to neighbours.</summary>
    public YamlValue? Local { get; init; }

    /// <summary>The standard deviations of some covariates' errors of measurement.</summary>
    public Entries<double> CovariateError { get; init; } = [];

    /// <summary>For some variables, the covariates and other variables that explain them, in place of all covariates.</summary>
    public Entries<Text[]> Depends { get; init; } = [];

    public Text? Averages { get; init; }

    public YamlValue? AverageError { get; init; }

    public YamlValue? Transform { get; init; }

    public YamlValue? Shift { get; init; }

    public YamlValue? Min { get; init; }

    public YamlValue? Max { get; init; }

    /// <summary><c>auto</c>, <c>estimate</c>, <c>none</c>, or kappa itself.</summary>
    public Text? Autoregression { get; init; }

    public int Neighbours { get; init; } = 8;

    /// <summary><c>estimate</c>, <c>none</c>, or a <see cref="KnownCovarianceSettings"/>.</summary>
    public YamlValue? Covariance { get; init; }

    public Text? At { get; init; }
}

internal sealed record KnownCovarianceSettings : Settings
{
    public required double Range { get; init; }

    public required YamlValue Sill { get; init; }

    public YamlValue? Nugget { get; init; }

    public CorrelationShape Shape { get; init; }
}
