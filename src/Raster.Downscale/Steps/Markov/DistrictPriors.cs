using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Markov;

namespace Raster.Downscale.Steps.Markov;

/// <summary>What each district of a region is expected to grow after each state, before a year's totals are known.</summary>
internal sealed class DistrictPriors
{
    // The part of the region's mix in a district's own, which lets a crop appear where the surveys had none.
    private const double LocalMixing = 0.01,
        ProportionalMixing = 1e-9,
        LeastTransition = 1e-12;

    private readonly double[][] _regional;

    // Indexed [district][crop].
    private readonly double[][] _tilts;
    private readonly bool[][] _forbidden;
    private readonly Dictionary<int, double[]>[] _own;

    /// <summary>Without a chain there is one state, and the prior is the district's surveyed mix.</summary>
    public DistrictPriors(
        RegionSeries series,
        States states,
        RegionalChain? chain,
        Transitions kind,
        GivenTransitions? given,
        HashSet<(int, int)> forbidden
    )
    {
        _regional =
        [
            .. (chain?.Transitions ?? [series.RegionalMix]).Select(row => Array.ConvertAll(row, value => Math.Max(value, LeastTransition))),
        ];
        foreach (var (state, row) in given?.ForRegion(series.Region, states, series.Crops, state => _regional[state]) ?? [])
            _regional[state] = row;

        var mixing = kind switch
        {
            Transitions.Local => LocalMixing,
            Transitions.Regional => 1,
            _ => ProportionalMixing,
        };
        _tilts = Array.ConvertAll(series.DistrictMixes, mix =>
            mix.Zip(series.RegionalMix, (own, all) => all > 0 ? mixing + ((1 - mixing) * own / all) : 1).ToArray()
        );
        _forbidden = Array.ConvertAll(series.Districts, district =>
            Array.ConvertAll(series.Crops, crop => forbidden.Contains((district, crop)))
        );
        _own =
        [
            .. series.Districts.Select(
                (district, d) =>
                    given?.ForDistrict(district, states, series.Crops, state =>
                        [.. _regional[state].Zip(_tilts[d], (value, tilt) => value * tilt)]
                    )
                    ?? []
            ),
        ];
    }

    /// <summary>The prior of a year in which the new crops, of which the chain knows nothing, have these shares of all land.</summary>
    public DistrictStates.PriorOf With((int Crop, double Share)[] newCrops)
    {
        var oldShare = Math.Max(LeastTransition, 1 - newCrops.Sum(crop => crop.Share));
        return (district, state, weights) =>
        {
            var own = _own[district].Count > 0 ? _own[district].GetValueOrDefault(state) : null;
            if (own is null)
                TensorPrimitives.Multiply<double>(_regional[state], _tilts[district], weights);
            else
                own.CopyTo(weights);

            // What the user's prior rules out, or says of a district, stands.
            var sum = newCrops.Length == 0 ? 0 : TensorPrimitives.Sum<double>(weights);
            foreach (var (crop, share) in own is null ? newCrops : [])
                weights[crop] = weights[crop] > 0 ? sum * share / oldShare : 0;
            for (var crop = 0; crop < weights.Length; crop++)
                weights[crop] = _forbidden[district][crop] ? 0 : weights[crop];
        };
    }
}
