namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// An allocation in which every entry counts towards one total, at an intensity of 1, as a flow from the totals through pools
/// and rows to a sink. A elastic constraint is a row or a pool's part of one: rows come first, then each pool's, and each has one arc out,
/// numbered like itself. The entries' arcs follow.
/// </summary>
internal sealed class FlowNetwork
{
    private readonly AllocationProblem _problem;
    private readonly double _unit;
    private readonly int[] _poolOf;
    private readonly long[] _supplied;

    // An entry's arc is the first of its row, plus its cell's place among the open ones of its block.
    private readonly int[] _firstArcs,
        _ranks;

    /// <summary>With <paramref name="spills"/>, the last chunk is open to all despite its zero prior.</summary>
    public FlowNetwork(SlicedProblem sliced, bool spills, Workers workers)
    {
        Groups = new RowGroups(sliced, spills, workers);
        var problem = Groups.Merged;
        (_firstArcs, _ranks) = (new int[problem.Rows], new int[problem.Margins.First.Length]);

        // A power of two, so that dividing by it is exact.
        (_problem, _unit) = (problem, Math.ScaleB(1, Math.ILogB(Math.Max(problem.Totals.Sum(), 1e-200)) - 59));
        _poolOf = [.. Enumerable.Range(0, problem.Columns).Select(problem.PoolOf)];
        _supplied = new long[problem.Totals.Length];

        var (totals, margins) = (problem.Totals.Length, problem.Margins);
        var entries = problem.OpenCells().Select(margins.Locate).Sum(cell => (long)cell.EndRow - cell.FirstRow);
        Graph = new FlowGraph(totals + ElasticConstraints + 1, checked((int)(ElasticConstraints + entries)))
        {
            Unplaced = new long[totals],
            Ceilings = [.. Enumerable.Range(0, problem.Rows).Select(row => ToUnits(problem.CeilingOf(row)))],
        };
        for (var elastic = 0; elastic < ElasticConstraints; elastic++)
        {
            var isRow = elastic < problem.Rows;
            Graph.Add(
                totals + elastic,
                isRow ? Graph.Sink : totals + (elastic % problem.Rows),
                ToUnits(CapacityOf(elastic)),
                isRow ? ArcKind.Row : ArcKind.Pool
            );
        }
        foreach (var entry in Entries())
        {
            var kind =
                problem.Prior[entry.Column][entry.Row] > 0 ? ArcKind.Entry
                : spills && entry.Row + 1 == margins.BlockStarts[entry.Block + 1] ? ArcKind.Spill
                : ArcKind.ZeroPriorEntry;
            Graph.Add(entry.Total, totals + entry.Elastic, ToUnits(problem.LimitOf(entry.Row, entry.Column)), kind);
        }
        Graph.Seal();
    }

    public FlowGraph Graph { get; }

    /// <summary>The network's rows are these groups.</summary>
    public RowGroups Groups { get; }

    public int ElasticConstraints => _problem.Rows * (1 + _problem.Pools.Length);

    public int ArcOf(int row, int cell) => _firstArcs[row] + _ranks[cell];

    private double CapacityOf(int elastic) =>
        elastic < _problem.Rows ? _problem.RoomOf(elastic) : _problem.Pools[(elastic / _problem.Rows) - 1].Capacity[elastic % _problem.Rows];

    /// <summary>The entries that have an arc, row by row, which keeps a row's arcs together in memory.</summary>
    private IEnumerable<(int Arc, int Block, int Row, int Column, int Total, int Elastic)> Entries()
    {
        var (arc, margins) = (ElasticConstraints, _problem.Margins);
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
                    yield return (arc++, block.Key, row, column, margins.First[cell], ((_poolOf[column] + 1) * _problem.Rows) + row);
                }
            }
        }
    }

    /// <summary>
    /// Raises what each total has to place to this share of it, and places what it can. Returns the totals that between them
    /// lack room.
    /// </summary>
    public int[] Location(double share)
    {
        for (var total = 0; total < _supplied.Length; total++)
        {
            var more = ToUnits(_problem.Totals[total] * share) - _supplied[total];
            Graph.Unplaced[total] += more;
            _supplied[total] += more;
        }
        return MinCostFlow.Location(Graph);
    }

    public double ToAmount(long units) => units * _unit;

    public Violation Violation()
    {
        var (over, onZeroPrior) = (new long[(int)ArcKind.Row + 1], 0L);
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
