using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Of all allocations with the minimum violation, lets the prior choose one. A min-cost flow is such an allocation, but an arbitrary
/// and lumpy one. Amounts that are the same in every min-cost flow are settled, and the free ones become a kernel problem.
/// The flow is between groups of rows, and what holds for a group's arc holds for each of its rows.
/// </summary>
internal sealed class MinimumViolation
{
    private readonly FlowNetwork _flow;
    private readonly AllocationProblem _merged;
    private readonly Freedom[] _freedom;
    private readonly Chunks<AllocationProblem> _chunks;

    // Hectares that opened entries get for each unit of area, beside their capacity; NaN where they go by area alone.
    private readonly double _lackingPerArea;

    // By total: the sums of the given prior, and of the one that stands in where that is 0.
    private readonly double[] _givenSums;
    private readonly double[] _standInSums;

    public MinimumViolation(SlicedProblem problem, FlowNetwork minCostFlow, Workers workers)
    {
        _flow = minCostFlow;
        _merged = minCostFlow.Groups.Merged;
        _freedom = FreeMoves.Of(minCostFlow.Graph);
        _chunks = problem.Chunks;
        var room = _merged.Capacity!.Sum();
        _lackingPerArea = double.IsInfinity(room)
            ? double.NaN
            : Math.Max(_merged.Totals.Sum() - room, _flow.Violation().OverCapacity) / _merged.Areas.Sum();
        var standIn = StandInPrior(_merged);
        _givenSums = _chunks.Sum(workers, (chunk, _) => SumsByTotal(chunk, chunk.Prior));
        _standInSums = SumsByTotal(_merged, Array.ConvertAll(_merged.Prior, _ => standIn));

        var drafts = _chunks.Map(DraftOf);
        var sums = drafts.Sum(workers, (draft, _) => [.. SumsByTotal(draft.Chunk, draft.Prior), .. draft.SettledByTotal]);
        var freeSums = sums[.._merged.Totals.Length];
        var settled = sums[_merged.Totals.Length..];
        double[] totalsLeft = [.. _merged.Totals.Select((total, index) => freeSums[index] > 0 ? Math.Max(0, total - settled[index]) : 0)];

        var parts = drafts.Map((draft, index) => (Draft: draft, Constraints: ConstraintsOf(draft, index, totalsLeft, freeSums)));
        var excess = new ExcessSpread(_flow, _freedom, parts.Map((part, _) => part.Constraints), workers);
        Rest = parts.Map((part, _) => ToKernel(part.Draft, totalsLeft, excess.CapsOf(part.Constraints)));
    }

    /// <summary>What is left to decide. It always has a solution.</summary>
    public Chunks<KernelProblem> Rest { get; }

    /// <summary>Adds the settled amounts to one chunk of a solution of <see cref="Rest"/>.</summary>
    public double[][] Complete(int index, double[][] solution)
    {
        if (_merged.Limit is null)
            return solution;

        var chunk = _chunks[index];
        var groups = _flow.Groups.GroupOf[index];
        foreach (var cell in chunk.OpenCells())
        {
            var (column, first, end) = chunk.Margins.Locate(cell);
            for (var row = first; row < end; row++)
                solution[column][row] += IsAtLimit(_flow.ArcOf(groups[row], cell)) ? chunk.LimitOf(row, column) : 0;
        }
        return solution;
    }

    private static double[] SumsByTotal(AllocationProblem chunk, double[][] matrix) => chunk.AddUp(chunk.Margins.CellSums(matrix));

    private static KernelProblem ToKernel(Draft draft, double[] totalsLeft, RowCaps caps)
    {
        var chunk = draft.Chunk;
        return new KernelProblem(chunk.Margins, totalsLeft, draft.Prior)
        {
            Caps = Slice(caps, 0, chunk.Rows),
            Pools = [.. chunk.Pools.Select((pool, p) => new Pool(pool.Columns, Slice(caps, (p + 1) * chunk.Rows, chunk.Rows)))],
            Limit = draft.Limit,
            Weights = chunk.Weights,
            WholeTotals = chunk.Totals,
        };
    }

    /// <summary>The caps of the rows, or of one pool, whose elastic constraints start at <paramref name="first"/>.</summary>
    private static RowCaps Slice(RowCaps all, int first, int rows)
    {
        var own = first..(first + rows);
        return new RowCaps(
            all.Capacity![own],
            all.Filled.AsSpan(own).Contains(true) ? all.Filled![own] : null,
            all.Slack!.Prior.AsSpan(own).ContainsAnyExcept(0) ? new Slack(all.Slack.Prior[own], all.Slack.Most[own]) : null
        );
    }

    /// <summary>A column in no pool has a <paramref name="poolStart"/> of 0.</summary>
    private static void AddToRowAndPool(double[] byConstraint, int row, int poolStart, double amount)
    {
        byConstraint[row] += amount;
        if (poolStart > 0)
            byConstraint[poolStart + row] += amount;
    }

    private bool IsAtLimit(int arc) =>
        _freedom[arc] == Freedom.BeyondCap || (_freedom[arc] == Freedom.Fixed && _flow.Graph.FlowOf(arc) > 0);

    /// <summary>Weights for opened entries: by capacity, and by area as far as capacity falls short or is unbounded.</summary>
    private double[] StandInPrior(AllocationProblem chunk) =>
        [.. chunk.Areas.Select((area, row) => double.IsNaN(_lackingPerArea) ? area : chunk.RoomOf(row) + (_lackingPerArea * area))];

    /// <summary>A free entry's share of its total's prior. It is never 0, which would close the entry.</summary>
    private double FreePrior(double given, double standIn, int total)
    {
        if (given > 0)
            return Math.Max(given / _givenSums[total], double.Epsilon);
        if (_standInSums[total] > 0)
            return Math.Max(standIn / _standInSums[total], 1e-30);
        return 1;
    }

    private Draft DraftOf(AllocationProblem chunk, int index)
    {
        double[][] Matrix() => Array.ConvertAll(chunk.Prior, _ => new double[chunk.Rows]);
        var draft = new Draft(
            chunk,
            Matrix(),
            chunk.Limit is null ? null : Matrix(),
            new double[chunk.Rows * (1 + chunk.Pools.Length)],
            new double[chunk.Totals.Length]
        );
        var standIn = StandInPrior(chunk);
        var groups = _flow.Groups.GroupOf[index];
        foreach (var cell in chunk.OpenCells())
        {
            var (column, first, end) = chunk.Margins.Locate(cell);
            var total = chunk.Margins.First[cell];
            var poolStart = (chunk.PoolOf(column) + 1) * chunk.Rows;
            var given = chunk.Prior[column];
            var prior = draft.Prior[column];
            for (var row = first; row < end; row++)
            {
                var arc = _flow.ArcOf(groups[row], cell);
                if (_freedom[arc] != Freedom.Fixed)
                    prior[row] = FreePrior(given[row], standIn[row], total);
                if (draft.Limit is null)
                    continue;

                var settled = IsAtLimit(arc) ? chunk.LimitOf(row, column) : 0;
                draft.SettledByTotal[total] += settled;
                AddToRowAndPool(draft.Settled, row, poolStart, settled);
                draft.Limit[column][row] = _freedom[arc] == Freedom.WithinCap ? chunk.LimitOf(row, column) : double.PositiveInfinity;
            }
        }
        return draft;
    }

    private ElasticConstraints ConstraintsOf(Draft draft, int index, double[] totalsLeft, double[] freeSums)
    {
        var chunk = draft.Chunk;
        var count = draft.Settled.Length;
        var demand = new double[count];
        foreach (var cell in chunk.OpenCells())
        {
            var (column, first, end) = chunk.Margins.Locate(cell);
            var total = chunk.Margins.First[cell];
            var poolStart = (chunk.PoolOf(column) + 1) * chunk.Rows;
            var prior = draft.Prior[column];
            for (var row = first; row < end; row++)
                AddToRowAndPool(demand, row, poolStart, prior[row] > 0 ? prior[row] / freeSums[total] * totalsLeft[total] : 0);
        }

        var groups = _flow.Groups.GroupOf[index];
        var constraints = new ElasticConstraints(new int[count], demand, new double[count], new double[count], new double[count]);
        for (var i = 0; i < count; i++)
        {
            // Layer 0 has the rows, and each further layer one pool.
            var (layer, row) = Math.DivRem(i, chunk.Rows);
            var isRow = layer == 0;
            var arc = (layer * _merged.Rows) + groups[row];
            var capacity = isRow ? chunk.RoomOf(row) : chunk.Pools[layer - 1].Capacity[row];
            constraints.Arcs[i] = arc;
            constraints.Room[i] = Math.Max(0, BoundOf(arc, capacity, chunk.CeilingOf(row)) - draft.Settled[i]);

            // Settled amounts alone may be past the capacity already.
            constraints.SlackStart[i] = Math.Max(capacity, draft.Settled[i]);
            constraints.MostSlack[i] = isRow ? Math.Max(0, chunk.CeilingOf(row) - constraints.SlackStart[i]) : double.PositiveInfinity;
        }
        return constraints;
    }

    /// <summary>What a constraint holds without slack: its capacity, unless every min-cost flow has it empty or at its ceiling.</summary>
    private double BoundOf(int arc, double capacity, double ceiling)
    {
        var held = _flow.Graph.FlowOf(arc);
        if (_freedom[arc] != Freedom.Fixed || held == _flow.Graph.CapOf(arc))
            return capacity;
        return held == 0 ? 0 : ceiling;
    }

    /// <summary>A chunk's free entries, and what is settled in each of its elastic constraints and totals.</summary>
    private sealed record Draft(AllocationProblem Chunk, double[][] Prior, double[][]? Limit, double[] Settled, double[] SettledByTotal);
}
