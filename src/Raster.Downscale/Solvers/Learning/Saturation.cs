namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// Keeps a prior on new land from piling a parent's total up far more densely than small zones were seen to hold it. A factor f becomes
/// f / (1 + crowding x f).
/// </summary>
internal static class Saturation
{
    // Fewer zones do not show how dense a crop can get.
    private const int FewestZones = 100;

    // The limit is only approached, so it lies somewhat above what was seen.
    private const double Margin = 1.5;

    /// <summary>
    /// The limit of a figure per unit of base, from the density that 99% of the amount stays under; null with too few zones.
    /// </summary>
    public static double? HighestDensity(Sample sample, IEnumerable<Observation> singles)
    {
        var zones = singles
            .Where(single => single.Figure > 0)
            .Select(single =>
                (single.Figure, Density: single.Figure / Sums.Of(sample.Pieces.Bases.AsSpan(sample.PiecesOf(single.Zones[0]))))
            )
            .OrderByDescending(zone => zone.Density)
            .ToList();
        if (zones.Count < FewestZones)
            return null;

        var above = 0.01 * zones.Sum(zone => zone.Figure);
        var at = 0;
        for (; above > zones[at].Figure; at++)
            above -= zones[at].Figure;
        return Margin * zones[at].Density;
    }

    /// <summary>The crowding at which some pieces hold their total and tend to the highest density, or to three times their mean.</summary>
    public static double Crowding(double[] bases, double[] logs, double total, double highestDensity)
    {
        var goal = Math.Min(total / highestDensity, Sums.Of(bases) / 3);
        var factors = Array.ConvertAll(logs, PriorModel.Factor);
        double Excess(double logCrowding)
        {
            var crowding = Math.Exp(logCrowding);
            var held = 0.0;
            for (var piece = 0; piece < bases.Length; piece++)
                held += bases[piece] * crowding * factors[piece] / (1 + (crowding * factors[piece]));
            return held - goal;
        }
        return MathNet.Numerics.RootFinding.Brent.TryFindRoot(log => Excess(log) / goal, -100, 100, 1e-9, 200, out var root)
            ? Math.Exp(root)
            : 0;
    }

    public static void Apply(double crowding, Span<double> logs)
    {
        for (var piece = 0; crowding > 0 && piece < logs.Length; piece++)
            logs[piece] -= Math.Log(1 + (crowding * PriorModel.Factor(logs[piece])));
    }
}
