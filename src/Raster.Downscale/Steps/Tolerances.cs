namespace Raster.Downscale.Steps;

internal static class Tolerances
{
    /// <summary>The bound of an error term, as a share of its total.</summary>
    public static void CheckError(double error, SourceLocation location, ProblemList problems)
    {
        if (error is not (>= 0 and <= 1))
            problems.Add(location, "'error' is a share of each total, from 0 to 1: write 0.05 for 5%.");
    }

    public static void CheckPenalty(double? penalty, SourceLocation location, ProblemList problems)
    {
        if (penalty < 0)
            problems.Add(location, "'penalty' must be 0 or more. Leave it out to have it chosen by cross-validation.");
    }

    public static void Check(double tolerance, SourceLocation location, ProblemList problems)
    {
        if (tolerance is not (>= 1e-12 and <= 0.01))
            problems.Add(location, "'tolerance' is a relative error, and must lie between 1e-12 and 0.01.");
    }
}
