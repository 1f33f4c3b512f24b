using System.Globalization;

namespace Raster.Downscale.Reports.Maps;

/// <summary>Round limits between a legend's classes: geometric for skewed values, and else at equal intervals.</summary>
internal static class ClassBreaks
{
    // The breaks within each power of ten, from the finest series to the coarsest.
    private static readonly double[][] GeometricSeries =
    [
        [1, 2, 5],
        [1, 3],
        [1],
    ];

    private static readonly double[] IntervalWidths = [1, 2, 2.5, 5, 10, 20];

    /// <summary>At most so many breaks within some sorted values above 0.</summary>
    public static double[] Of(double[] sorted, int most)
    {
        var high = Quantile(sorted, 0.99);
        var isSkewed = high > 6 * Quantile(sorted, 0.5);
        if (isSkewed)
            return Geometric(Math.Min(EndOfNegligible(sorted, high), high / 30), high, most);

        var low = Quantile(sorted, 0.01);
        if (AreApart(low, high))
            return EqualIntervals(low, high, most);
        return AreApart(sorted[0], sorted[^1]) ? EqualIntervals(sorted[0], sorted[^1], most) : [];
    }

    private static bool AreApart(double low, double high) => high - low > 1e-6 * Math.Abs(high);

    /// <summary>The value below which cells hold only 0.2% of the sum. Those share the lowest class.</summary>
    private static double EndOfNegligible(double[] sorted, double cap)
    {
        var negligible = 0.002 * sorted.Sum(value => Math.Min(value, cap));
        var sum = 0.0;
        foreach (var value in sorted)
        {
            sum += value;
            if (sum >= negligible)
                return value;
        }
        return sorted[^1];
    }

    private static double[] Geometric(double low, double high, int most)
    {
        double[] breaks = [];
        foreach (var series in GeometricSeries)
        {
            // These powers of ten span float32.
            var all = Enumerable.Range(-46, 86).SelectMany(power => series.Select(step => Rounded(step * Math.Pow(10, power))));
            breaks = [.. all.Where(limit => limit >= low && limit <= high)];
            if (breaks.Length <= most)
                return breaks;
        }
        return breaks[^most..];
    }

    private static double[] EqualIntervals(double low, double high, int most)
    {
        var decade = Math.Pow(10, Math.Floor(Math.Log10((high - low) / most)));
        double[] BreaksEvery(double width)
        {
            var start = Math.Floor(low / (width * decade));
            var all = Enumerable.Range(1, (10 * most) + 1).Select(step => Rounded((start + step) * width * decade));
            return [.. all.Where(limit => limit > low && limit < high)];
        }

        return IntervalWidths.Select(BreaksEvery).First(breaks => breaks.Length <= most);
    }

    private static double Quantile(double[] sorted, double share) => sorted[(int)Math.Round(share * (sorted.Length - 1))];

    private static double Rounded(double value) =>
        double.Parse(value.ToString("g9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
