namespace Raster.Downscale.Solvers.Uncertainty;

/// <summary>How well intervals hold the observations of some zones.</summary>
/// <param name="Coverage">The share of the observations that lie within their bounds.</param>
/// <param name="Width">The mean distance between the bounds.</param>
/// <param name="Score">The mean of <see cref="ErrorModel.IntervalScore"/>.</param>
internal sealed record IntervalScores(double Coverage, double Width, double Score)
{
    // A known figure is met only to the solver's tolerance.
    private const double Rounding = 1e-6;

    public static IReadOnlyList<string> Columns { get; } = ["coverage", "width", "interval_score"];

    public static IntervalScores None { get; } = new(double.NaN, double.NaN, double.NaN);

    /// <summary>In the order of <see cref="Columns"/>.</summary>
    public double[] Numbers => [Coverage, Width, Score];

    /// <summary>Leaves out the zones where anything is NaN.</summary>
    public static IntervalScores Of(IEnumerable<(double Low, double High, double Truth)> all, double probability)
    {
        var zones = all.Where(zone => double.IsFinite(zone.Low + zone.High + zone.Truth)).ToList();
        if (zones.Count == 0)
            return None;

        var held = zones.Count(zone => zone.Truth >= zone.Low * (1 - Rounding) && zone.Truth <= zone.High * (1 + Rounding));
        return new IntervalScores(
            (double)held / zones.Count,
            zones.Average(zone => zone.High - zone.Low),
            zones.Average(zone => ErrorModel.IntervalScore(zone.Low, zone.High, zone.Truth, probability))
        );
    }
}
