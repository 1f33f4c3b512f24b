namespace Raster.Downscale.Steps;

internal static class Tolerances
{
    public static void Check(double tolerance, Place place, ProblemList problems)
    {
        if (tolerance is not (>= 1e-12 and <= 0.01))
            problems.Add(place, "'tolerance' is a relative error, and must lie between 1e-12 and 0.01.");
    }
}
