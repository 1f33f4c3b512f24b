using MathNet.Numerics.Distributions;

namespace Raster.Downscale.Solvers.Uncertainty;

/// <summary>
/// A factor of mean 1 that can be exactly 0, as many true figures are: max(0, shift + z) x scale, for a standard normal z.
/// </summary>
internal readonly record struct CensoredNormal(double Shift, double Scale)
{
    // Coefficients of variation are tabled by their logs.
    private const double LeastLog = -4;
    private const double MostLog = 1.5;
    private const int StepsInOne = 100;

    private static readonly CensoredNormal[] Table =
    [
        .. Enumerable
            .Range(0, 1 + (int)((MostLog - LeastLog) * StepsInOne))
            .Select(step => Solve(Math.Exp(LeastLog + ((double)step / StepsInOne)))),
    ];

    /// <summary>The one whose standard deviation has this log, to 1%, within 0.018 and 4.5.</summary>
    public static CensoredNormal WithLogSpread(double log) =>
        Table[(int)Math.Round((Math.Clamp(log, LeastLog, MostLog) - LeastLog) * StepsInOne)];

    public double At(double z) => Math.Max(0, Shift + z) * Scale;

    private static double Mean(double shift) => (shift * Normal.CDF(0, 1, shift)) + Normal.PDF(0, 1, shift);

    private static double Variation(double shift)
    {
        var mean = Mean(shift);
        var meanSquare = (shift * mean) + Normal.CDF(0, 1, shift);
        return Math.Sqrt((meanSquare / (mean * mean)) - 1);
    }

    private static CensoredNormal Solve(double spread)
    {
        var shift = MathNet.Numerics.RootFinding.Brent.FindRoot(own => Variation(own) - spread, -3, 100);
        return new CensoredNormal(shift, 1 / Mean(shift));
    }
}
