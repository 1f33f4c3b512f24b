namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// An allocation as a flow from columns through rows to a sink, in whole units so that every comparison is exact.
/// Breaking a cap has a cost per unit, and the costs are so far apart that the cheapest flow breaks capacity least,
/// then limits, then zero priors.
/// </summary>
internal sealed class FlowNetwork
{
    private const long ZeroPriorCost = 1;
    private const long LimitCost = 1L << 20;
    private const long CapacityCost = 1L << 40;
    private const long Unbounded = 1L << 61;

    private readonly AllocationProblem _problem;
    private readonly double _unit;

    // Row by row, the order in which searches read them.
    private readonly long[] _flow;
    private readonly long[]? _limit;
    private readonly bool[] _hasPrior;

    private readonly long[] _held;
    private readonly long[] _room;
    private readonly long[] _ceiling;

    public FlowNetwork(AllocationProblem problem)
    {
        _problem = problem;
        // A power of two, so that dividing by it is exact.
        _unit = Math.ScaleB(1, Math.ILogB(Math.Max(problem.Totals.Sum(), 1e-200)) - 59);
        Columns = problem.Columns;
        _flow = new long[(long)problem.Rows * Columns];
        _hasPrior = new bool[_flow.Length];
        _limit = problem.Limit is null ? null : new long[_flow.Length];
        for (int row = 0, at = 0; row < problem.Rows; row++)
        {
            for (var column = 0; column < Columns; column++, at++)
            {
                _hasPrior[at] = problem.Prior[column][row] > 0;
                _limit?[at] = ToUnits(problem.Limit![column][row]);
            }
        }
        _held = new long[problem.Rows];
        _room = [.. Enumerable.Range(0, problem.Rows).Select(row => ToUnits(problem.RoomOf(row)))];
        _ceiling = [.. Enumerable.Range(0, problem.Rows).Select(row => ToUnits(problem.CeilingOf(row)))];
        Unplaced = new long[problem.Columns];
    }

    public int Rows => _held.Length;

    public int Columns { get; }

    /// <summary>What each column has been given and has not yet placed.</summary>
    public long[] Unplaced { get; }

    /// <summary>Whether zero priors, limits and capacities may be broken.</summary>
    public bool Relaxed { get; set; }

    /// <summary>A row that is open to every column despite its zero prior, or -1.</summary>
    public int SpillRow { get; init; } = -1;

    /// <summary>Gives each column this share of its total to place.</summary>
    public void Supply(double share)
    {
        for (var j = 0; j < Columns; j++)
            Unplaced[j] = ToUnits(_problem.Totals[j] * share) - Enumerable.Range(0, Rows).Sum(row => FlowOf(row, j));
    }

    public double ToAmount(long units) => units * _unit;

    public long FlowOf(int row, int column) => _flow[(row * Columns) + column];

    public long HeldBy(int row) => _held[row];

    public long RoomOf(int row) => _room[row];

    public long LimitOf(int row, int column) => _limit?[(row * Columns) + column] ?? Unbounded;

    /// <summary>Placing more of a column in a row.</summary>
    public Arc Enter(int row, int column)
    {
        var cost = PriorCost(row, column);
        if (cost > 0 && !Relaxed && row != SpillRow)
            return default;
        var spare = LimitOf(row, column) - FlowOf(row, column);
        return spare > 0 ? new Arc(spare, cost)
            : Relaxed ? new Arc(Unbounded, cost + LimitCost)
            : default;
    }

    /// <summary>Taking a column out of a row again, which earns its cost back.</summary>
    public Arc Leave(int row, int column)
    {
        var flow = FlowOf(row, column);
        if (flow == 0)
            return default;
        var over = flow - LimitOf(row, column);
        return over > 0 ? new Arc(over, -PriorCost(row, column) - LimitCost) : new Arc(flow, -PriorCost(row, column));
    }

    /// <summary>Letting a row hold more.</summary>
    public Arc Grow(int row) =>
        _held[row] < _room[row] ? new Arc(_room[row] - _held[row], 0)
        : Relaxed ? new Arc(_ceiling[row] - _held[row], CapacityCost)
        : default;

    /// <summary>Letting a row hold less.</summary>
    public Arc Shrink(int row) => _held[row] > _room[row] ? new Arc(_held[row] - _room[row], -CapacityCost) : new Arc(_held[row], 0);

    public void Move(int row, int column, long units)
    {
        _flow[(row * Columns) + column] += units;
        _held[row] += units;
    }

    public Breach Breach()
    {
        long onZeroPrior = 0,
            overLimit = 0;
        for (var i = 0; i < Rows; i++)
        {
            for (var j = 0; j < Columns; j++)
            {
                onZeroPrior += PriorCost(i, j) > 0 ? FlowOf(i, j) : 0;
                overLimit += Math.Max(0, FlowOf(i, j) - LimitOf(i, j));
            }
        }
        var overCapacity = _held.Zip(_room, (held, room) => Math.Max(0, held - room)).Sum();
        return new Breach(ToAmount(onZeroPrior), ToAmount(overLimit), ToAmount(overCapacity), ToAmount(Unplaced.Sum()));
    }

    private long PriorCost(int row, int column) => _hasPrior[(row * Columns) + column] ? 0 : ZeroPriorCost;

    private long ToUnits(double amount) => (long)Math.Min(amount / _unit, Unbounded);
}

/// <summary>A way to change the flow: by how many units at most, and at what cost for each.</summary>
internal readonly record struct Arc(long Room, long Cost)
{
    public bool IsOpen => Room > 0;

    /// <summary>Whether the arc is open and lies on a cheapest path, given the costs of reaching its two ends.</summary>
    public bool IsTight(long from, long to) => Room > 0 && from + Cost == to;
}
