using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Many allocations break the caps equally little, and a cheapest flow is a lumpy one of them. This keeps what they all
/// have in common, and states the rest as a kernel problem, so that the prior chooses among them.
/// </summary>
internal sealed class LeastBreach
{
    private readonly AllocationProblem _problem;
    private readonly FlowNetwork _flow;
    private readonly Freedom[] _freedom;

    // By vessel: what is settled in it, and how much of the rest would go there if nothing stood in its way.
    private readonly double[] _settled;
    private readonly double[] _demand;

    public LeastBreach(AllocationProblem problem, FlowNetwork cheapestFlow)
    {
        (_problem, _flow, _freedom) = (problem, cheapestFlow, FreeMoves.Of(cheapestFlow.Graph));
        (_settled, _demand) = (new double[_flow.Vessels], new double[_flow.Vessels]);

        double[][] Matrix() => [.. problem.Prior.Select(_ => new double[problem.Rows])];
        var (prior, limit, standIn) = (Matrix(), problem.Limit is null ? null : Matrix(), StandInPrior());
        double[] totals = [.. problem.Totals],
            givenSums = SumsByTotal(problem.Prior),
            standInSums = SumsByTotal([.. problem.Prior.Select(_ => standIn)]);
        foreach (var (arc, _, row, column, total, vessel) in _flow.Entries())
        {
            var (settled, given) = (Settled(arc, row, column), problem.Prior[column][row]);
            totals[total] -= settled;
            AddUpwards(_settled, vessel, settled);
            if (_freedom[arc] != Freedom.Fixed)
                prior[column][row] = given > 0 ? Math.Max(given / givenSums[total], double.Epsilon) : standIn[row] / standInSums[total];
            limit?[column][row] = _freedom[arc] == Freedom.WithinCap ? problem.LimitOf(row, column) : double.PositiveInfinity;
        }

        var freeSums = SumsByTotal(prior);
        totals = [.. totals.Select((rest, total) => freeSums[total] > 0 ? Math.Max(0, rest) : 0)];
        foreach (var (_, _, row, column, total, vessel) in _flow.Entries())
            AddUpwards(_demand, vessel, prior[column][row] > 0 ? prior[column][row] / freeSums[total] * totals[total] : 0);

        var caps = CapsOfVessels();
        Rest = new KernelProblem(problem.Margins, totals, prior)
        {
            Caps = Slice(caps, 0),
            Pools = [.. problem.Pools.Select((pool, p) => new Pool(pool.Columns, Slice(caps, (p + 1) * problem.Rows)))],
            Limit = limit,
            Weights = problem.Weights,
            WholeTotals = problem.Totals,
        };
    }

    /// <summary>What is left to decide. It always has a solution.</summary>
    public KernelProblem Rest { get; }

    /// <summary>Adds the settled amounts to a solution of <see cref="Rest"/>.</summary>
    public void Complete(double[][] solution)
    {
        foreach (var (arc, _, row, column, _, _) in _problem.Limit is null ? [] : _flow.Entries())
            solution[column][row] += Settled(arc, row, column);
    }

    private double Settled(int arc, int row, int column) =>
        _freedom[arc] == Freedom.BeyondCap || (_freedom[arc] == Freedom.Fixed && _flow.Graph.FlowOf(arc) > 0)
            ? _problem.LimitOf(row, column)
            : 0;

    private double[] SumsByTotal(double[][] matrix) => _problem.AddUp(_problem.Margins.CellSums(matrix));

    /// <summary>What is in a pool is in its row too.</summary>
    private void AddUpwards(double[] byVessel, int vessel, double amount)
    {
        byVessel[vessel] += amount;
        if (vessel >= _problem.Rows)
            byVessel[vessel % _problem.Rows] += amount;
    }

    /// <summary>Weights for opened entries: by capacity, and by area as far as capacity falls short or is unbounded.</summary>
    private double[] StandInPrior()
    {
        double[] room = [.. Enumerable.Range(0, _problem.Rows).Select(_problem.RoomOf)];
        var lacking = room.Any(double.IsInfinity) ? double.NaN : Math.Max(_problem.Totals.Sum() - room.Sum(), _flow.Breach().OverCapacity);
        var area = _problem.Areas.Sum();
        var weights = double.IsNaN(lacking) ? _problem.Areas : [.. room.Zip(_problem.Areas, (own, size) => own + (lacking * size / area))];
        var sum = weights.Sum();
        return [.. weights.Select(weight => Math.Max(weight / sum, 1e-30))];
    }

    /// <summary>For each node, a number shared by those that can trade amounts with it other than through the sink.</summary>
    private int[] Clusters()
    {
        int[] leader = [.. Enumerable.Range(0, _flow.Graph.Nodes)];
        int Find(int node)
        {
            while (leader[node] != node)
                node = leader[node] = leader[leader[node]];
            return node;
        }

        for (var arc = _problem.Rows; arc < _freedom.Length; arc++)
        {
            if (_freedom[arc] != Freedom.Fixed)
                leader[Find(_flow.Graph.TargetOf(2 * arc))] = Find(_flow.Graph.TargetOf((2 * arc) + 1));
        }
        return [.. Enumerable.Range(0, leader.Length).Select(Find)];
    }

    private RowCaps CapsOfVessels()
    {
        var (vessels, clusters) = (Enumerable.Range(0, _flow.Vessels), Clusters());
        double[] capacity = [.. vessels.Select(vessel => Math.Max(0, FirmSumOf(vessel) - _settled[vessel]))];
        var stretch = new Stretch(new double[capacity.Length], new double[capacity.Length]);

        // A cluster's excess over capacity is fixed, and so is that over its pools together, though not over each.
        var beyond = vessels.Where(vessel => _freedom[vessel] == Freedom.BeyondCap);
        foreach (var cluster in beyond.GroupBy(vessel => (clusters[_problem.Totals.Length + vessel], IsRow: vessel < _problem.Rows)))
            FillStretch([.. cluster], capacity, stretch);

        // What has nothing free in it need not be held to its sum, which may leave the fast solver open.
        return new RowCaps(capacity, [.. vessels.Select(vessel => _freedom[vessel] != Freedom.WithinCap && _demand[vessel] > 0)], stretch);
    }

    /// <summary>The caps of the rows, or of one pool, whose vessels start at <paramref name="first"/>.</summary>
    private RowCaps Slice(RowCaps all, int first)
    {
        var own = first..(first + _problem.Rows);
        return new RowCaps(
            all.Capacity![own],
            all.Filled.AsSpan(own).Contains(true) ? all.Filled![own] : null,
            all.Stretch!.Prior.AsSpan(own).ContainsAnyExcept(0) ? new Stretch(all.Stretch.Prior[own], all.Stretch.Most[own]) : null
        );
    }

    /// <summary>The vessel's sum where that is fixed, and else its capacity.</summary>
    private double FirmSumOf(int vessel)
    {
        var held = _flow.Graph.FlowOf(vessel);
        return _freedom[vessel] != Freedom.Fixed || held == _flow.Graph.CapOf(vessel) ? _flow.CapacityOf(vessel)
            : held == 0 ? 0
            : _problem.CeilingOf(vessel);
    }

    /// <summary>
    /// A vessel's exp(lambda) is its demand over its sum. A stretch prior equal to the expected sum therefore makes the excess
    /// follow the demand, which is the prior. Without it the excess would pile up where capacity is scarcest.
    /// </summary>
    private void FillStretch(int[] vessels, double[] capacity, Stretch stretch)
    {
        // Settled amounts alone may be past the capacity already.
        var starts = Array.ConvertAll(vessels, vessel => Math.Max(_flow.CapacityOf(vessel), _settled[vessel]));
        double[] most =
        [
            .. vessels.Zip(starts, (vessel, start) =>
                vessel < _problem.Rows ? Math.Max(0, _problem.CeilingOf(vessel) - start) : double.PositiveInfinity
            ),
        ];
        var excess = vessels.Zip(starts, (vessel, start) => _flow.ToAmount(_flow.Graph.FlowOf(vessel)) - start).Sum();
        if (excess <= 0)
            return;

        var demand = Array.ConvertAll(vessels, vessel => _demand[vessel]);
        var level = LevelThatHolds(excess, demand, most);
        double[] expected =
        [
            .. vessels.Select((vessel, k) => Math.Max(capacity[vessel] + Math.Min(most[k], level * demand[k]), excess * 1e-60)),
        ];
        var scale = excess / expected.Sum();
        foreach (var (k, vessel) in vessels.Index())
            (stretch.Prior[vessel], stretch.Most[vessel]) = (expected[k] * scale, most[k]);
    }

    /// <summary>The level at which min(most, level x demand) adds up to the excess.</summary>
    private static double LevelThatHolds(double excess, double[] demand, double[] most)
    {
        double level = 0;
        while (true)
        {
            double capped = 0,
                free = 0;
            for (var k = 0; k < demand.Length; k++)
            {
                if (level * demand[k] < most[k])
                    free += demand[k];
                else
                    capped += most[k];
            }
            var next = (excess - capped) / free;
            if (!(next > level && double.IsFinite(next)))
                return level;
            level = next;
        }
    }
}
