namespace Raster.Downscale.Solvers.Logit;

/// <summary>Points with their observed class. Covariates are indexed [covariate][point], and NaN is missing.</summary>
/// <param name="Classes">How many classes there are.</param>
/// <param name="ClassOf">Each point's class.</param>
/// <param name="Covariates">Their values.</param>
/// <param name="IsCategory">Which covariates are codes, not quantities.</param>
internal sealed record Survey(int Classes, int[] ClassOf, double[][] Covariates, bool[] IsCategory)
{
    /// <summary>A set of covariates is one bit for each.</summary>
    public const int MostCovariates = 128;

    /// <summary>Each point's zone, if every zone is to have a fit of its own.</summary>
    public int[]? ZoneOf { get; init; }

    public static bool Holds(UInt128 set, int covariate) => ((set >> covariate) & 1) == 1;

    /// <summary>The points that have every covariate but those left out.</summary>
    public int[] PointsWithAllBut(UInt128 leftOut) =>
        [
            .. Enumerable
                .Range(0, ClassOf.Length)
                .Where(point => Enumerable.Range(0, Covariates.Length).All(c => Holds(leftOut, c) || !double.IsNaN(Covariates[c][point]))),
        ];
}
