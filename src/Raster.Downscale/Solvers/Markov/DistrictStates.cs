namespace Raster.Downscale.Solvers.Markov;

/// <summary>
/// How likely each state is in each district, from year to year (Howitt and Reynaud, equations 20 and 21). The kernel's rows are the
/// pairs of a district and a state that have land.
/// </summary>
internal sealed class DistrictStates(States states, double[][] probabilities)
{
    /// <summary>Fills in the weights of the crops that may follow a state in a district.</summary>
    public delegate void PriorOf(int district, int state, Span<double> weights);

    private (int District, int State)[] _rows = [];
    private double[][] _prior = [];

    /// <summary>Each row's land, and the prior, indexed [crop][row]. The prior's arrays are used again in the next year.</summary>
    public (double[] Areas, double[][] Prior) Pose(double[] sizes, PriorOf priorOf, Workers workers)
    {
        _rows =
        [
            .. probabilities.SelectMany(
                (own, district) =>
                    Enumerable
                        .Range(0, states.Count)
                        .Where(state => own[state] * sizes[district] > 1e-200)
                        .Select(state => (district, state))
            ),
        ];
        if (_prior.FirstOrDefault()?.Length != _rows.Length)
            _prior = workers.Map(states.Crops, _ => new double[_rows.Length]);

        const int RowsAtOnce = 4096;
        workers.For((_rows.Length + RowsAtOnce - 1) / RowsAtOnce, part =>
        {
            var weights = new double[states.Crops];
            for (var row = part * RowsAtOnce; row < Math.Min(_rows.Length, (part + 1) * RowsAtOnce); row++)
            {
                priorOf(_rows[row].District, _rows[row].State, weights);
                for (var crop = 0; crop < weights.Length; crop++)
                    _prior[crop][row] = weights[crop];
            }
        });
        return (Array.ConvertAll(_rows, row => probabilities[row.District][row.State] * sizes[row.District]), _prior);
    }

    /// <summary>
    /// Moves on a year by the transitions of the rows last posed, indexed [crop][row], and returns the crops' shares by district. A
    /// district without land keeps its states.
    /// </summary>
    public double[][] Advance(double[][] transitions)
    {
        var next = new double[]?[probabilities.Length];
        var shares = Array.ConvertAll(probabilities, _ => new double[states.Crops]);

        // A chain of order 0 has one state, which every crop leads to.
        var stride = Math.Min(1, states.Order);
        for (var row = 0; row < _rows.Length; row++)
        {
            var (district, state) = _rows[row];
            next[district] ??= new double[states.Count];
            var own = next[district]!;
            var first = states.Next(state, 0);
            for (var crop = 0; crop < states.Crops; crop++)
            {
                var moved = probabilities[district][state] * transitions[crop][row];
                own[first + (stride * crop)] += moved;
                shares[district][crop] += moved;
            }
        }
        probabilities = [.. next.Zip(probabilities, (moved, kept) => moved ?? kept)];
        return shares;
    }
}
