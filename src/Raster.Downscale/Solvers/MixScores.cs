namespace Raster.Downscale.Solvers;

/// <summary>
/// How well zones' mixes of crops are estimated, whatever their sizes (Howitt and Reynaud, equations 22 to 27). All are per cent, and
/// NaN where undefined.
/// </summary>
/// <param name="N">The zones that count.</param>
/// <param name="Pape">The mean of the shares' errors, each as a part of its true share.</param>
/// <param name="Wpape">The shares' errors, weighted by the zones' true sizes, as a part of the true amounts.</param>
/// <param name="Dig">The part of the zones' departure from the overall mix that the estimates recover.</param>
internal sealed record MixScores(int N, double Pape, double Wpape, double Dig)
{
    public static IReadOnlyList<string> Columns { get; } = ["n", "pape", "wpape", "dig"];

    public double[] Numbers => [N, Pape, Wpape, Dig];

    /// <summary>
    /// One crop in one zone, from matrices indexed [crop][zone]. Pairs with an unknown, and zones without land, are left out.
    /// </summary>
    public static List<Share> SharesOf(double[][] estimated, double[][] observed)
    {
        var shares = new List<Share>();
        for (var zone = 0; zone < observed[0].Length; zone++)
        {
            var known = Enumerable
                .Range(0, observed.Length)
                .Where(crop => !double.IsNaN(estimated[crop][zone] + observed[crop][zone]))
                .ToList();
            var size = known.Sum(crop => observed[crop][zone]);
            var estimatedSize = known.Sum(crop => estimated[crop][zone]);
            if (!(size > 0))
                continue;
            foreach (var crop in known)
            {
                var estimate = estimatedSize > 0 ? estimated[crop][zone] / estimatedSize : 0;
                shares.Add(new Share(crop, zone, size, observed[crop][zone] / size, estimate, Overall: 0));
            }
        }

        var land = shares.Sum(share => share.Size * share.True);
        var amounts = shares.AggregateBy(share => share.Crop, 0.0, (sum, share) => sum + (share.Size * share.True)).ToDictionary();
        return shares.ConvertAll(share => share with { Overall = amounts[share.Crop] / land });
    }

    /// <summary>
    /// Scores some of the shares: all, or one zone's, or one crop's. Shares that are truly 0 count only in the weighted error, so the
    /// gain would reward an estimate for putting land there, or nowhere. It is undefined if it passes 100, or a zone has no estimate.
    /// </summary>
    public static MixScores Of(IEnumerable<Share> shares)
    {
        static double Entropy(double p, double y) => p > 0 ? p * Math.Log(p / y) : 0;

        var grown = shares.Where(share => share.True > 0).ToList();
        var without = grown.Sum(share => Entropy(share.Overall, share.True));
        var with = grown.Sum(share => Entropy(share.Estimate, share.True));
        var everyZoneHasEstimate = shares.GroupBy(share => share.Zone).All(zone => zone.Any(share => share.Estimate > 0));
        var gainIsDefined = without > 1e-12 && with > -1e-12 && everyZoneHasEstimate;
        return new MixScores(
            shares.DistinctBy(share => share.Zone).Count(),
            100 * grown.Sum(share => Math.Abs(share.Estimate - share.True) / share.True) / grown.Count,
            100 * shares.Sum(share => share.Size * Math.Abs(share.Estimate - share.True)) / shares.Sum(share => share.Size * share.True),
            gainIsDefined ? 100 * (1 - (with / without)) : double.NaN
        );
    }

    /// <summary>A crop's true and estimated share of a zone of some true size, and its true share of all zones.</summary>
    internal readonly record struct Share(int Crop, int Zone, double Size, double True, double Estimate, double Overall);
}
