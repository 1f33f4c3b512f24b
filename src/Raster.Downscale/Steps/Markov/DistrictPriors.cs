using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Markov;

namespace Raster.Downscale.Steps.Markov;

/// <summary>What each district of a region is expected to grow after each state, before a year's totals are known.</summary>
internal sealed class DistrictPriors
{
    // The part of the region's mix in a district's own, which lets a crop appear where the surveys had none.
    private const double LocalMixing = 0.01;
    private const double ProportionalMixing = 1e-9;

    private const double LeastTransition = 1e-12;

    private readonly double[][] _regional;

    // Indexed [district][crop].
    private readonly double[][] _tilts;
    private readonly bool[][] _forbidden;

    // The rows that the user's prior gives for a district, by state.
    private readonly Dictionary<int, double[]>[] _givenRows;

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
        var transitions = chain?.Transitions ?? [series.RegionalMix];
        _regional = [.. transitions.Select(row => Array.ConvertAll(row, value => Math.Max(value, LeastTransition)))];
        if (given is not null)
        {
            foreach (var (state, row) in given.ForRegion(series.Region, states, series.Crops, state => _regional[state]))
                _regional[state] = row;
        }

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
        _givenRows = new Dictionary<int, double[]>[series.Districts.Length];
        foreach (var (d, district) in series.Districts.Index())
        {
            double[] Tilted(int state) => [.. _regional[state].Zip(_tilts[d], (value, tilt) => value * tilt)];
            _givenRows[d] = given?.ForDistrict(district, states, series.Crops, Tilted) ?? [];
        }
    }

    /// <summary>The prior of a year in which the new crops, of which the chain knows nothing, have these shares of all land.</summary>
    public DistrictStates.PriorOf With((int Crop, double Share)[] newCrops)
    {
        var oldShare = Math.Max(LeastTransition, 1 - newCrops.Sum(crop => crop.Share));
        return (district, state, weights) =>
        {
            var givenRows = _givenRows[district];
            if (givenRows.Count > 0 && givenRows.TryGetValue(state, out var givenRow))
            {
                givenRow.CopyTo(weights);
            }
            else
            {
                TensorPrimitives.Multiply<double>(_regional[state], _tilts[district], weights);

                // A new crop gets its share, unless the user's prior rules it out.
                var sum = newCrops.Length == 0 ? 0 : TensorPrimitives.Sum<double>(weights);
                foreach (var (crop, share) in newCrops)
                    weights[crop] = weights[crop] > 0 ? sum * share / oldShare : 0;
            }

            for (var crop = 0; crop < weights.Length; crop++)
            {
                if (_forbidden[district][crop])
                    weights[crop] = 0;
            }
        };
    }
}
