using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Many allocations break the caps equally little, and a cheapest flow is a lumpy one of them. This keeps what they all
/// have in common, and states the rest as a kernel problem, so that the prior chooses among them. The flow is between groups of
/// rows, and what holds for a group's arcs holds for each of its rows'.
/// </summary>
internal sealed class MinimumViolation
{
    private readonly FlowNetwork _flow;
    private readonly AllocationProblem _merged;
    private readonly Freedom[] _freedom;
    private readonly Chunks<AllocationProblem> _chunks;

    // Hectares that opened entries get for each unit of area, beside their capacity; NaN where they go by area alone.
    private readonly double _lackingPerArea;
    private readonly double[] _givenSums,
        _standInSums;

    public MinimumViolation(SlicedProblem problem, FlowNetwork minCostFlow, Workers workers)
    {
        (_flow, _merged, _freedom, _chunks) = (minCostFlow, minCostFlow.Groups.Merged, FreeMoves.Of(minCostFlow.Graph), problem.Chunks);
        var room = _merged.Capacity!.Sum();
        _lackingPerArea = double.IsInfinity(room)
            ? double.NaN
            : Math.Max(_merged.Totals.Sum() - room, _flow.Violation().OverCapacity) / _merged.Areas.Sum();
        var standIn = StandInPrior(_merged);
        (_givenSums, _standInSums) = (
            _chunks.Sum(workers, (chunk, _) => SumsByTotal(chunk, chunk.Prior)),
            SumsByTotal(_merged, Array.ConvertAll(_merged.Prior, _ => standIn))
        );

        var drafts = _chunks.Map(DraftOf);
        var sums = drafts.Sum(workers, (draft, _) => [.. SumsByTotal(draft.Chunk, draft.Prior), .. draft.SettledByTotal]);
        double[] freeSums = sums[.._merged.Totals.Length],
            totals =
            [.. _merged.Totals.Select((total, index) => freeSums[index] > 0 ? Math.Max(0, total - sums[freeSums.Length + index]) : 0)];

        var elastics = drafts.Map((draft, index) => (Draft: draft, ElasticConstraints: ElasticsOf(draft, index, totals, freeSums)));
        var excess = new ExcessSpread(_flow, _freedom, elastics.Map((chunk, _) => chunk.ElasticConstraints), workers);
        Rest = elastics.Map(
            (own, _) =>
            {
                var (chunk, caps) = (own.Draft.Chunk, excess.CapsOf(own.ElasticConstraints));
                return new KernelProblem(chunk.Margins, totals, own.Draft.Prior)
                {
                    Caps = Slice(caps, 0, chunk.Rows),
                    Pools = [.. chunk.Pools.Select((pool, p) => new Pool(pool.Columns, Slice(caps, (p + 1) * chunk.Rows, chunk.Rows)))],
                    Limit = own.Draft.Limit,
                    Weights = chunk.Weights,
                    WholeTotals = chunk.Totals,
                };
            }
        );
    }

    /// <summary>What is left to decide. It always has a solution.</summary>
    public Chunks<KernelProblem> Rest { get; }

    /// <summary>Adds the settled amounts to one chunk of a solution of <see cref="Rest"/>.</summary>
    public double[][] Complete(int index, double[][] solution)
    {
        var chunk = _merged.Limit is null ? null : _chunks[index];
        foreach (var (cell, column, first, end) in chunk is null ? [] : CellsOf(chunk))
        {
            for (var row = first; row < end; row++)
                solution[column][row] += IsAtLimit(_flow.ArcOf(_flow.Groups.GroupOf[index][row], cell)) ? chunk!.LimitOf(row, column) : 0;
        }
        return solution;
    }

    private static double[] SumsByTotal(AllocationProblem chunk, double[][] matrix) => chunk.AddUp(chunk.Margins.CellSums(matrix));

    private static IEnumerable<(int Cell, int Column, int First, int End)> CellsOf(AllocationProblem chunk) =>
        chunk.OpenCells().Select(cell => chunk.Margins.Locate(cell) is var (column, first, end) ? (cell, column, first, end) : default);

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

    /// <summary>What is in a pool is in its row too.</summary>
    private static void AddUpwards(double[] byElastic, int row, int poolStart, double amount)
    {
        byElastic[row] += amount;
        if (poolStart > 0)
            byElastic[poolStart + row] += amount;
    }

    private bool IsAtLimit(int arc) =>
        _freedom[arc] == Freedom.BeyondCap || (_freedom[arc] == Freedom.Fixed && _flow.Graph.FlowOf(arc) > 0);

    /// <summary>Weights for opened entries: by capacity, and by area as far as capacity falls short or is unbounded.</summary>
    private double[] StandInPrior(AllocationProblem chunk) =>
        [.. chunk.Areas.Select((area, row) => double.IsNaN(_lackingPerArea) ? area : chunk.RoomOf(row) + (_lackingPerArea * area))];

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
        var (standIn, groups) = (StandInPrior(chunk), _flow.Groups.GroupOf[index]);
        foreach (var (cell, column, first, end) in CellsOf(chunk))
        {
            var (total, poolStart, given, prior) = (
                chunk.Margins.First[cell],
                (chunk.PoolOf(column) + 1) * chunk.Rows,
                chunk.Prior[column],
                draft.Prior[column]
            );
            for (var row = first; row < end; row++)
            {
                var arc = _flow.ArcOf(groups[row], cell);
                if (_freedom[arc] != Freedom.Fixed)
                {
                    prior[row] =
                        given[row] > 0 ? Math.Max(given[row] / _givenSums[total], double.Epsilon)
                        : _standInSums[total] > 0 ? Math.Max(standIn[row] / _standInSums[total], 1e-30)
                        : 1;
                }
                if (draft.Limit is null)
                    continue;

                var settled = IsAtLimit(arc) ? chunk.LimitOf(row, column) : 0;
                draft.SettledByTotal[total] += settled;
                AddUpwards(draft.Settled, row, poolStart, settled);
                draft.Limit[column][row] = _freedom[arc] == Freedom.WithinCap ? chunk.LimitOf(row, column) : double.PositiveInfinity;
            }
        }
        return draft;
    }

    private ElasticConstraints ElasticsOf(Draft draft, int index, double[] totals, double[] freeSums)
    {
        var (chunk, demand, groups) = (draft.Chunk, new double[draft.Settled.Length], _flow.Groups.GroupOf[index]);
        foreach (var (cell, column, first, end) in CellsOf(chunk))
        {
            var (total, poolStart, prior) = (chunk.Margins.First[cell], (chunk.PoolOf(column) + 1) * chunk.Rows, draft.Prior[column]);
            for (var row = first; row < end; row++)
                AddUpwards(demand, row, poolStart, prior[row] > 0 ? prior[row] / freeSums[total] * totals[total] : 0);
        }

        var elastics = new ElasticConstraints(
            new int[demand.Length],
            demand,
            new double[demand.Length],
            new double[demand.Length],
            new double[demand.Length]
        );
        for (var elastic = 0; elastic < demand.Length; elastic++)
        {
            var (pool, row) = Math.DivRem(elastic, chunk.Rows);
            var (arc, capacity) = ((pool * _merged.Rows) + groups[row], pool == 0 ? chunk.RoomOf(row) : chunk.Pools[pool - 1].Capacity[row]);
            var held = _flow.Graph.FlowOf(arc);

            // The elastic constraint's sum where that is fixed, and else its capacity. Settled amounts alone may be past the capacity already.
            var firm =
                _freedom[arc] != Freedom.Fixed || held == _flow.Graph.CapOf(arc) ? capacity
                : held == 0 ? 0
                : chunk.CeilingOf(row);
            (elastics.Arcs[elastic], elastics.Room[elastic], elastics.Starts[elastic]) = (
                arc,
                Math.Max(0, firm - draft.Settled[elastic]),
                Math.Max(capacity, draft.Settled[elastic])
            );
            elastics.Most[elastic] = pool == 0 ? Math.Max(0, chunk.CeilingOf(row) - elastics.Starts[elastic]) : double.PositiveInfinity;
        }
        return elastics;
    }

    /// <summary>A chunk's free entries, and what is settled in each of its elastic constraints and totals.</summary>
    private sealed record Draft(AllocationProblem Chunk, double[][] Prior, double[][]? Limit, double[] Settled, double[] SettledByTotal);
}
