using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Markov;

/// <summary>A region's transition probabilities, fitted to its crop shares by generalised maximum entropy.</summary>
/// <param name="Transitions">Indexed [state][next crop].</param>
/// <param name="Widening">The most by which some errors' supports had to be multiplied for a fit to exist.</param>
internal sealed record RegionalChain(double[][] Transitions, double Widening)
{
    private const double MostWidening = 1e6;

    // A state whose probability never changes would have no room for error at all.
    private const double LeastRelativeScale = 1e-3;

    /// <param name="states">The chain's states.</param>
    /// <param name="shares">Indexed [year][crop], for more years than the order.</param>
    /// <param name="supports">Those of a transition probability.</param>
    /// <param name="errors">Those of an error, in standard deviations over the years of its state's probability.</param>
    /// <param name="workers">The threads.</param>
    /// <exception cref="FitException">No matrix fits, however wide the errors.</exception>
    public static RegionalChain Fit(States states, double[][] shares, Supports supports, Supports errors, Workers workers)
    {
        if (states.Crops == 1)
        {
            return new RegionalChain(
                [
                    [1],
                ],
                1
            );
        }

        double[][] byYear =
        [
            .. Enumerable
                .Range(0, shares.Length - states.Order + 1)
                .Select(first => States.Probabilities(shares[first..(first + states.Order)])),
        ];

        // States with the same tail lead to the same states and to no others, so each tail is a problem of its own.
        var blocks = workers.Map(states.Tails, tail =>
        {
            double[][] Pick(double[][] years, Func<int, int> stateOf) =>
                Array.ConvertAll(years, year => Enumerable.Range(0, states.Crops).Select(crop => year[stateOf(crop)]).ToArray());
            var before = Pick(byYear[..^1], crop => (crop * states.Tails) + tail);
            var after = Pick(byYear[1..], crop => states.Next(tail, crop));
            var least = Math.Max(1e-15, LeastRelativeScale * after.Concat(before).Average(year => year.Average()));
            double SpreadOf(int crop) => Math.Max(least, StandardDeviation(Array.ConvertAll(after, year => year[crop])));
            double[] spreads = [.. Enumerable.Range(0, states.Crops).Select(SpreadOf)];
            for (var widening = 1.0; widening <= MostWidening; widening *= 2)
            {
                var scales = Array.ConvertAll(spreads, spread => spread * widening);
                var rows = new EntropyBlock(before, after, supports, errors, scales).Solve();
                if (rows is not null)
                    return (Rows: rows, Widening: widening);
            }
            throw new FitException("no transition matrix fits the totals");
        });
        return new RegionalChain(
            [.. Enumerable.Range(0, states.Count).Select(state => blocks[state % states.Tails].Rows[state / states.Tails])],
            blocks.Max(block => block.Widening)
        );
    }

    /// <summary>
    /// The mean error of the shares that the chain gives when left to run from the first years, as a share of the true ones.
    /// </summary>
    public double ErrorOn(States states, double[][] shares)
    {
        var now = States.Probabilities(shares[..states.Order]);
        var errors = new List<double>();
        foreach (var year in shares[states.Order..])
        {
            var next = new double[states.Count];
            var predicted = new double[states.Crops];
            for (var state = 0; state < states.Count; state++)
            {
                for (var crop = 0; crop < states.Crops; crop++)
                {
                    next[states.Next(state, crop)] += now[state] * Transitions[state][crop];
                    predicted[crop] += now[state] * Transitions[state][crop];
                }
            }
            errors.AddRange(year.Zip(predicted).Where(crop => crop.First > 0).Select(crop => Math.Abs((crop.Second / crop.First) - 1)));
            now = next;
        }
        return errors.Average();
    }

    private static double StandardDeviation(double[] values)
    {
        var mean = values.Average();
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / Math.Max(1, values.Length - 1));
    }
}
