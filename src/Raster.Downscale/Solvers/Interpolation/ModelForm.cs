namespace Raster.Downscale.Solvers.Interpolation;

internal enum Effect
{
    Intercept,

    /// <summary>Keyzer's B: a covariate whose effect is passed on to neighbours and to other variables.</summary>
    Covariate,

    /// <summary>His M: a covariate whose effect stays at its site.</summary>
    Local,

    /// <summary>His kappa.</summary>
    Neighbours,

    /// <summary>His alpha.</summary>
    Variable,

    /// <summary>His zeta, the power of the transformation.</summary>
    Power,
}

/// <summary>
/// A parameter of one variable's equation. <paramref name="Other"/> is the covariate or the variable that has the effect.
/// </summary>
internal readonly record struct Parameter(int Variable, Effect Effect, int Other = -1);

/// <summary>A covariate. The solver sees it as (value - Centre) / Spread.</summary>
/// <param name="Centre">0 for a local one.</param>
/// <param name="Spread">Its standard deviation.</param>
/// <param name="Error">The standard deviation of its error of measurement, in its own unit.</param>
internal readonly record struct CovariateScale(double Centre, double Spread, double Error = 0);

/// <summary>What is to be estimated.</summary>
/// <param name="Parameters">Those of the variables' equations.</param>
/// <param name="Scales">Each variable's transformation, with the power to start from.</param>
/// <param name="Covariates">How the covariates were standardised.</param>
internal sealed record ModelForm(Parameter[] Parameters, Scale[] Scales, CovariateScale[] Covariates)
{
    /// <summary>How many stations a site leans on.</summary>
    public int Neighbours { get; init; } = 8;

    /// <summary>The kappa of the variables for which it is no parameter.</summary>
    public double NeighbourWeight { get; init; }

    /// <summary>Whether a kappa stays 0 unless the data clearly call for it.</summary>
    public bool TestsNeighbours { get; init; }

    /// <summary>Whether errors are independent, which is P = I.</summary>
    public bool HasPlainErrors { get; init; }

    /// <summary>The errors' covariance on the variables' usual scales, if it is known.</summary>
    public Covariance? KnownCovariance { get; init; }
}
