using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Many allocations break the caps equally little, and a cheapest flow is a lumpy one of them. This keeps what they all
/// have in common, and states the rest as a kernel problem, so that the prior chooses among them. The flow is between groups of
/// rows, and what holds for a group's arcs holds for each of its rows'.
/// </summary>
internal sealed class LeastBreach
{
    private readonly FlowNetwork _flow;
    private readonly AllocationProblem _merged;
    private readonly Freedom[] _freedom;
    private readonly Slabs<AllocationProblem> _slabs;

    // Hectares that opened entries get for each unit of area, beside their capacity; NaN where they go by area alone.
    private readonly double _lackingPerArea;
    private readonly double[] _givenSums,
        _standInSums;

    public LeastBreach(SlicedProblem problem, FlowNetwork cheapestFlow, Workers workers)
    {
        (_flow, _merged, _freedom, _slabs) = (cheapestFlow, cheapestFlow.Groups.Merged, FreeMoves.Of(cheapestFlow.Graph), problem.Slabs);
        var room = _merged.Capacity!.Sum();
        _lackingPerArea = double.IsInfinity(room)
            ? double.NaN
            : Math.Max(_merged.Totals.Sum() - room, _flow.Breach().OverCapacity) / _merged.Areas.Sum();
        var standIn = StandInPrior(_merged);
        (_givenSums, _standInSums) = (
            _slabs.Sum(workers, (slab, _) => SumsByTotal(slab, slab.Prior)),
            SumsByTotal(_merged, Array.ConvertAll(_merged.Prior, _ => standIn))
        );

        var drafts = _slabs.Map(DraftOf);
        var sums = drafts.Sum(workers, (draft, _) => [.. SumsByTotal(draft.Slab, draft.Prior), .. draft.SettledByTotal]);
        double[] freeSums = sums[.._merged.Totals.Length],
            totals =
            [.. _merged.Totals.Select((total, index) => freeSums[index] > 0 ? Math.Max(0, total - sums[freeSums.Length + index]) : 0)];

        var vessels = drafts.Map((draft, index) => (Draft: draft, Vessels: VesselsOf(draft, index, totals, freeSums)));
        var excess = new ExcessSpread(_flow, _freedom, vessels.Map((slab, _) => slab.Vessels), workers);
        Rest = vessels.Map(
            (own, _) =>
            {
                var (slab, caps) = (own.Draft.Slab, excess.CapsOf(own.Vessels));
                return new KernelProblem(slab.Margins, totals, own.Draft.Prior)
                {
                    Caps = Slice(caps, 0, slab.Rows),
                    Pools = [.. slab.Pools.Select((pool, p) => new Pool(pool.Columns, Slice(caps, (p + 1) * slab.Rows, slab.Rows)))],
                    Limit = own.Draft.Limit,
                    Weights = slab.Weights,
                    WholeTotals = slab.Totals,
                };
            }
        );
    }

    /// <summary>What is left to decide. It always has a solution.</summary>
    public Slabs<KernelProblem> Rest { get; }

    /// <summary>Adds the settled amounts to one slab of a solution of <see cref="Rest"/>.</summary>
    public double[][] Complete(int index, double[][] solution)
    {
        var slab = _merged.Limit is null ? null : _slabs[index];
        foreach (var (cell, column, first, end) in slab is null ? [] : CellsOf(slab))
        {
            for (var row = first; row < end; row++)
                solution[column][row] += IsAtLimit(_flow.ArcOf(_flow.Groups.GroupOf[index][row], cell)) ? slab!.LimitOf(row, column) : 0;
        }
        return solution;
    }

    private static double[] SumsByTotal(AllocationProblem slab, double[][] matrix) => slab.AddUp(slab.Margins.CellSums(matrix));

    private static IEnumerable<(int Cell, int Column, int First, int End)> CellsOf(AllocationProblem slab) =>
        slab.OpenCells().Select(cell => slab.Margins.Locate(cell) is var (column, first, end) ? (cell, column, first, end) : default);

    /// <summary>The caps of the rows, or of one pool, whose vessels start at <paramref name="first"/>.</summary>
    private static RowCaps Slice(RowCaps all, int first, int rows)
    {
        var own = first..(first + rows);
        return new RowCaps(
            all.Capacity![own],
            all.Filled.AsSpan(own).Contains(true) ? all.Filled![own] : null,
            all.Stretch!.Prior.AsSpan(own).ContainsAnyExcept(0) ? new Stretch(all.Stretch.Prior[own], all.Stretch.Most[own]) : null
        );
    }

    /// <summary>What is in a pool is in its row too.</summary>
    private static void AddUpwards(double[] byVessel, int row, int poolStart, double amount)
    {
        byVessel[row] += amount;
        if (poolStart > 0)
            byVessel[poolStart + row] += amount;
    }

    private bool IsAtLimit(int arc) =>
        _freedom[arc] == Freedom.BeyondCap || (_freedom[arc] == Freedom.Fixed && _flow.Graph.FlowOf(arc) > 0);

    /// <summary>Weights for opened entries: by capacity, and by area as far as capacity falls short or is unbounded.</summary>
    private double[] StandInPrior(AllocationProblem slab) =>
        [.. slab.Areas.Select((area, row) => double.IsNaN(_lackingPerArea) ? area : slab.RoomOf(row) + (_lackingPerArea * area))];

    private Draft DraftOf(AllocationProblem slab, int index)
    {
        double[][] Matrix() => Array.ConvertAll(slab.Prior, _ => new double[slab.Rows]);
        var draft = new Draft(
            slab,
            Matrix(),
            slab.Limit is null ? null : Matrix(),
            new double[slab.Rows * (1 + slab.Pools.Length)],
            new double[slab.Totals.Length]
        );
        var (standIn, groups) = (StandInPrior(slab), _flow.Groups.GroupOf[index]);
        foreach (var (cell, column, first, end) in CellsOf(slab))
        {
            var (total, poolStart, given, prior) = (
                slab.Margins.First[cell],
                (slab.PoolOf(column) + 1) * slab.Rows,
                slab.Prior[column],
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

                var settled = IsAtLimit(arc) ? slab.LimitOf(row, column) : 0;
                draft.SettledByTotal[total] += settled;
                AddUpwards(draft.Settled, row, poolStart, settled);
                draft.Limit[column][row] = _freedom[arc] == Freedom.WithinCap ? slab.LimitOf(row, column) : double.PositiveInfinity;
            }
        }
        return draft;
    }

    private Vessels VesselsOf(Draft draft, int index, double[] totals, double[] freeSums)
    {
        var (slab, demand, groups) = (draft.Slab, new double[draft.Settled.Length], _flow.Groups.GroupOf[index]);
        foreach (var (cell, column, first, end) in CellsOf(slab))
        {
            var (total, poolStart, prior) = (slab.Margins.First[cell], (slab.PoolOf(column) + 1) * slab.Rows, draft.Prior[column]);
            for (var row = first; row < end; row++)
                AddUpwards(demand, row, poolStart, prior[row] > 0 ? prior[row] / freeSums[total] * totals[total] : 0);
        }

        var vessels = new Vessels(
            new int[demand.Length],
            demand,
            new double[demand.Length],
            new double[demand.Length],
            new double[demand.Length]
        );
        for (var vessel = 0; vessel < demand.Length; vessel++)
        {
            var (pool, row) = Math.DivRem(vessel, slab.Rows);
            var (arc, capacity) = ((pool * _merged.Rows) + groups[row], pool == 0 ? slab.RoomOf(row) : slab.Pools[pool - 1].Capacity[row]);
            var held = _flow.Graph.FlowOf(arc);

            // The vessel's sum where that is fixed, and else its capacity. Settled amounts alone may be past the capacity already.
            var firm =
                _freedom[arc] != Freedom.Fixed || held == _flow.Graph.CapOf(arc) ? capacity
                : held == 0 ? 0
                : slab.CeilingOf(row);
            (vessels.Arcs[vessel], vessels.Room[vessel], vessels.Starts[vessel]) = (
                arc,
                Math.Max(0, firm - draft.Settled[vessel]),
                Math.Max(capacity, draft.Settled[vessel])
            );
            vessels.Most[vessel] = pool == 0 ? Math.Max(0, slab.CeilingOf(row) - vessels.Starts[vessel]) : double.PositiveInfinity;
        }
        return vessels;
    }

    /// <summary>A slab's free entries, and what is settled in each of its vessels and totals.</summary>
    private sealed record Draft(AllocationProblem Slab, double[][] Prior, double[][]? Limit, double[] Settled, double[] SettledByTotal);
}
