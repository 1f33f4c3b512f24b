namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// An allocation in which every entry counts towards one total, at an intensity of 1, as a flow from the totals through pools
/// and rows to a sink. Each row, and each pool's part of a row, is an elastic constraint with one arc out. Those arcs are numbered
/// first: the rows', then each pool's. The entries' arcs follow.
/// </summary>
internal sealed class FlowNetwork
{
    private readonly AllocationProblem _problem;
    private readonly double _unit;
    private readonly int[] _poolOf;
    private readonly long[] _supplied;

    // An entry's arc is the first of its row, plus its cell's place among the open ones of its block.
    private readonly int[] _firstArcs;
    private readonly int[] _ranks;

    /// <summary>With <paramref name="spills"/>, the last chunk is open to all despite its zero prior.</summary>
    public FlowNetwork(SlicedProblem sliced, bool spills, Workers workers)
    {
        Groups = new RowGroups(sliced, spills, workers);
        var problem = Groups.Merged;
        _problem = problem;
        _firstArcs = new int[problem.Rows];
        _ranks = new int[problem.Margins.First.Length];

        // A power of two, so that dividing by it is exact.
        _unit = Math.ScaleB(1, Math.ILogB(Math.Max(problem.Totals.Sum(), 1e-200)) - 59);
        _poolOf = [.. Enumerable.Range(0, problem.Columns).Select(problem.PoolOf)];
        _supplied = new long[problem.Totals.Length];

        var totals = problem.Totals.Length;
        var margins = problem.Margins;
        var entries = problem.OpenCells().Select(margins.Locate).Sum(cell => (long)cell.EndRow - cell.FirstRow);
        Graph = new FlowGraph(totals + ConstraintCount + 1, checked((int)(ConstraintCount + entries)))
        {
            Unplaced = new long[totals],
            Ceilings = [.. Enumerable.Range(0, problem.Rows).Select(row => ToUnits(problem.CeilingOf(row)))],
        };
        for (var constraint = 0; constraint < ConstraintCount; constraint++)
        {
            var isRow = constraint < problem.Rows;
            Graph.Add(
                totals + constraint,
                isRow ? Graph.Sink : totals + (constraint % problem.Rows),
                ToUnits(CapacityOf(constraint)),
                isRow ? ArcKind.Row : ArcKind.Pool
            );
        }
        foreach (var entry in Entries())
        {
            var isSpillRow = spills && entry.Row + 1 == margins.BlockStarts[entry.Block + 1];
            var kindAtZeroPrior = isSpillRow ? ArcKind.Spill : ArcKind.ZeroPriorEntry;
            var kind = problem.Prior[entry.Column][entry.Row] > 0 ? ArcKind.Entry : kindAtZeroPrior;
            Graph.Add(entry.Total, totals + entry.Constraint, ToUnits(problem.LimitOf(entry.Row, entry.Column)), kind);
        }
        Graph.Seal();
    }

    public FlowGraph Graph { get; }

    /// <summary>The network's rows are these groups.</summary>
    public RowGroups Groups { get; }

    public int ConstraintCount => _problem.Rows * (1 + _problem.Pools.Length);

    public int ArcOf(int row, int cell) => _firstArcs[row] + _ranks[cell];

    private double CapacityOf(int constraint)
    {
        var (layer, row) = Math.DivRem(constraint, _problem.Rows);
        return layer == 0 ? _problem.RoomOf(row) : _problem.Pools[layer - 1].Capacity[row];
    }

    /// <summary>The entries that have an arc, row by row, which keeps a row's arcs together in memory.</summary>
    private IEnumerable<(int Arc, int Block, int Row, int Column, int Total, int Constraint)> Entries()
    {
        var arc = ConstraintCount;
        var margins = _problem.Margins;
        foreach (var block in _problem.OpenCells().GroupBy(cell => cell / margins.Columns))
        {
            int[] cells = [.. block];
            for (var row = margins.BlockStarts[block.Key]; row < margins.BlockStarts[block.Key + 1]; row++)
            {
                _firstArcs[row] = arc;
                foreach (var cell in cells)
                {
                    _ranks[cell] = arc - _firstArcs[row];
                    var column = cell % margins.Columns;
                    var constraint = ((_poolOf[column] + 1) * _problem.Rows) + row;
                    yield return (arc, block.Key, row, column, margins.First[cell], constraint);
                    arc++;
                }
            }
        }
    }

    /// <summary>
    /// Raises what each total has to place to this share of it, and places what it can. Returns the totals that between them
    /// lack room.
    /// </summary>
    public int[] Place(double share)
    {
        for (var total = 0; total < _supplied.Length; total++)
        {
            var more = ToUnits(_problem.Totals[total] * share) - _supplied[total];
            Graph.Unplaced[total] += more;
            _supplied[total] += more;
        }
        return MinCostFlow.Place(Graph);
    }

    public double ToAmount(long units) => units * _unit;

    public Violation Violation()
    {
        var over = new long[(int)ArcKind.Row + 1];
        long onZeroPrior = 0;
        for (var arc = 0; arc < Graph.Arcs; arc++)
        {
            over[(int)Graph.KindOf(arc)] += Math.Max(0, Graph.FlowOf(arc) - Graph.CapOf(arc));
            onZeroPrior += Graph.KindOf(arc) == ArcKind.ZeroPriorEntry ? Graph.FlowOf(arc) : 0;
        }
        return new Violation(
            ToAmount(onZeroPrior),
            ToAmount(over[(int)ArcKind.Entry] + over[(int)ArcKind.ZeroPriorEntry]),
            ToAmount(over[(int)ArcKind.Pool]),
            ToAmount(over[(int)ArcKind.Row]),
            ToAmount(Graph.Unplaced.Sum())
        );
    }

    private long ToUnits(double amount) => (long)Math.Min(amount / _unit, FlowGraph.Unbounded);
}
