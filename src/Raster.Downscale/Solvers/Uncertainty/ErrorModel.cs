namespace Raster.Downscale.Solvers.Uncertainty;

/// <summary>A zone's estimate from a fit that did not see it, with its true figure and its land.</summary>
internal readonly record struct HeldOutZone(double Estimate, double Truth, double Hectares);

/// <summary>
/// How far a small zone's true figure strays from its estimate. Their ratio has the standard deviation
/// spread x (the estimate per hectare / density) ^ -exponent, since a crop is least sure where it is rare.
/// </summary>
/// <param name="Spread">The standard deviation at the density.</param>
/// <param name="Exponent">How fast it grows as the crop gets rarer.</param>
/// <param name="Density">In amounts per hectare; null for the typical one of the land that shares a total.</param>
internal sealed record ErrorModel(double Spread, double Exponent, double? Density)
{
    private const int FewestZones = 6;

    // The standard normal quantile that bounds the middle 80%.
    private const double Z90 = 1.2815515655446004;

    /// <summary>About that of cropland shares under state totals in Brazil, the USA and Malawi.</summary>
    public static ErrorModel Assumed { get; } = new(0.8, 0.2, null);

    /// <summary>The model whose 80% intervals score best; null if there are too few zones.</summary>
    public static ErrorModel? Fit(IEnumerable<HeldOutZone> all)
    {
        HeldOutZone[] zones = [.. all.Where(zone => zone is { Estimate: > 0, Truth: >= 0, Hectares: > 0 })];
        if (zones.Length < FewestZones)
            return null;

        var logs = Array.ConvertAll(zones, zone => Math.Log(zone.Estimate / zone.Hectares));
        var typical = zones.Zip(logs, (zone, log) => zone.Estimate * log).Sum() / zones.Sum(zone => zone.Estimate);

        // Small zones count for more than their amounts, or a few large ones would decide the fit.
        var weights = Array.ConvertAll(zones, zone => Math.Pow(zone.Estimate, -0.3));
        double Loss((double LogSpread, double Exponent) model)
        {
            var score = 0.0;
            for (var z = 0; z < zones.Length; z++)
            {
                var ratio = CensoredNormal.WithLogSpread(model.LogSpread - (model.Exponent * (logs[z] - typical)));
                var (estimate, truth, _) = zones[z];
                score += weights[z] * IntervalScore(estimate * ratio.At(-Z90), estimate * Math.Max(1, ratio.At(Z90)), truth, 0.8);
            }

            // A weak prior, which matters only with few zones.
            var distance =
                Math.Pow(model.LogSpread - Math.Log(Assumed.Spread), 2) + Math.Pow((model.Exponent - Assumed.Exponent) / 0.25, 2);
            return (zones.Length * Math.Log(score)) + distance;
        }

        var grid = Enumerable
            .Range(-40, 50)
            .SelectMany(tenth => Enumerable.Range(0, 6).Select(step => (LogSpread: tenth / 10.0, Exponent: step / 10.0)));
        var best = grid.MinBy(Loss);

        // A spread that was chosen on a few zones is too narrow for new ones.
        var allowance = 1 + (4.0 / zones.Length);
        return new ErrorModel(allowance * Math.Exp(best.LogSpread), best.Exponent, Math.Exp(typical));
    }

    /// <summary>Gneiting and Raftery's score: the width, plus 2 / (1 - probability) times any miss. Lower is better.</summary>
    public static double IntervalScore(double low, double high, double truth, double probability) =>
        high - low + (2 / (1 - probability) * (Math.Max(0, low - truth) + Math.Max(0, truth - high)));
}
