namespace Raster.Downscale.Solvers;

/// <summary>How well estimates agree with observations over some zones. A score that is undefined is NaN.</summary>
/// <param name="N">The zones with both an estimate and an observation.</param>
/// <param name="R2">The squared correlation.</param>
/// <param name="Rmse">The root of the mean squared error.</param>
/// <param name="Mae">The mean absolute error.</param>
/// <param name="Wpape">The absolute errors as a percentage of the observed amounts.</param>
/// <param name="Dig">The percentage of the zones' departure from the overall mix that the estimates recover.</param>
internal sealed record Scores(int N, double R2, double Rmse, double Mae, double Wpape, double Dig)
{
    public static IReadOnlyList<string> Columns { get; } = ["n", "r2", "rmse", "mae", "wpape", "dig"];

    /// <summary>In the order of <see cref="Columns"/>.</summary>
    public double[] Numbers => [N, R2, Rmse, Mae, Wpape, Dig];

    /// <summary>Scores each key. Both matrices are indexed [key][zone], and NaN is unknown.</summary>
    public static Scores[] Of(double[][] estimated, double[][] observed)
    {
        int[][] known =
        [
            .. estimated.Select(
                (column, k) => Enumerable.Range(0, column.Length).Where(i => !double.IsNaN(column[i] + observed[k][i])).ToArray()
            ),
        ];
        var gains = InformationGains(estimated, observed, known);
        return [.. known.Select((zones, k) => Of([.. zones.Select(i => (estimated[k][i], observed[k][i]))], gains[k]))];
    }

    private static Scores Of((double Estimate, double Truth)[] pairs, double dig)
    {
        double n = pairs.Length,
            meanEstimate = pairs.Sum(pair => pair.Estimate) / n,
            meanTruth = pairs.Sum(pair => pair.Truth) / n;
        double together = 0,
            estimateSpread = 0,
            truthSpread = 0,
            squared = 0,
            absolute = 0;
        foreach (var (estimate, truth) in pairs)
        {
            together += (estimate - meanEstimate) * (truth - meanTruth);
            estimateSpread += (estimate - meanEstimate) * (estimate - meanEstimate);
            truthSpread += (truth - meanTruth) * (truth - meanTruth);
            squared += (estimate - truth) * (estimate - truth);
            absolute += Math.Abs(estimate - truth);
        }

        // Values that differ only by rounding have no correlation to speak of.
        var vary = estimateSpread > 1e-24 * n * meanEstimate * meanEstimate && truthSpread > 1e-24 * n * meanTruth * meanTruth;
        var size = pairs.Sum(pair => Math.Abs(pair.Truth));
        return new Scores(
            pairs.Length,
            vary ? Math.Min(1, together / estimateSpread * (together / truthSpread)) : double.NaN,
            Math.Sqrt(squared / n),
            absolute / n,
            size > 0 ? 100 * absolute / size : double.NaN,
            dig
        );
    }

    /// <summary>
    /// Howitt and Reynaud's gain, 1 - CE(estimate) / CE(overall mix), on each zone's shares of the keys. Their terms p ln(p/y)
    /// are taken as p ln(p/y) - p + y, which adds nothing over all keys and keeps each key's own part from being negative.
    /// </summary>
    private static double[] InformationGains(double[][] estimated, double[][] observed, int[][] known)
    {
        static double Divergence(double p, double y) => (p > 0 ? p * Math.Log(p / y) : 0) - p + y;
        var zones = estimated.Select(column => column.Length).DefaultIfEmpty(0).Max();
        double[] estimatedSize = new double[zones],
            observedSize = new double[zones];
        foreach (var (k, i) in known.SelectMany((column, k) => column.Select(i => (k, i))))
        {
            estimatedSize[i] += estimated[k][i];
            observedSize[i] += observed[k][i];
        }

        return
        [
            .. known.Select(
                (column, k) =>
                {
                    var overall = column.Sum(i => observed[k][i]) / observedSize.Sum();
                    var used = column.Where(i => observed[k][i] > 0 && estimatedSize[i] > 0).ToList();
                    var without = used.Sum(i => Divergence(overall, observed[k][i] / observedSize[i]));
                    var with = used.Sum(i => Divergence(estimated[k][i] / estimatedSize[i], observed[k][i] / observedSize[i]));
                    return without > 1e-12 ? 100 * (1 - (with / without)) : double.NaN;
                }
            ),
        ];
    }
}
