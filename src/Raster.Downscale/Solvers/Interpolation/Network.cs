using System.Collections.Concurrent;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>The stations that a site leans on, with Keyzer's weights w.</summary>
internal sealed class Network(Evidence evidence, int neighbours)
{
    private readonly int[] _all = [.. Enumerable.Range(0, evidence.Stations)];
    private readonly ConcurrentDictionary<Position, (int Station, double Weight)[]> _kept = [];

    /// <summary>
    /// Weights fall to 0 at the next station beyond the neighbours, and also at no distance. So a station does not lean on itself,
    /// and the surface has no steps, at stations or between them.
    /// </summary>
    public (int Station, double Weight)[] WeightsAt(Position spot)
    {
        var nearest = spot.Nearest(evidence.Centres, _all, neighbours + 1);
        var reach = nearest[^1].Distance * (nearest.Length > neighbours ? 1 : 1.5);
        var weights = Array.ConvertAll(nearest, own => own.Distance * (reach - own.Distance) * (reach - own.Distance));
        if (!(weights.Sum() > 1e-18 * reach * reach * reach))
            weights = Array.ConvertAll(nearest, own => own.Distance > 0 ? 1.0 : 0);
        var sum = weights.Sum();
        return [.. nearest.Zip(weights, (own, weight) => (own.Index, weight / sum))];
    }

    /// <summary>The same, for a site that is asked for again and again.</summary>
    public (int Station, double Weight)[] KeptWeightsAt(Position spot) => _kept.GetOrAdd(spot, WeightsAt);
}
