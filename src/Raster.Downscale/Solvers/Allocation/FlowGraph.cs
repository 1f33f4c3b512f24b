namespace Raster.Downscale.Solvers.Allocation;

/// <summary>What an arc stands for, which decides what passing its cap costs.</summary>
internal enum ArcKind : byte
{
    Entry,
    ZeroPriorEntry,

    /// <summary>An entry of a row that takes what does not fit.</summary>
    Spill,
    Pool,
    Row,
}

/// <summary>
/// Arcs with a cap that may be passed at a cost, in whole units so that every comparison is exact. The costs are so far apart
/// that the min-cost flow violates capacity least, then pools, then limits, then zero priors. A move is twice an arc's number
/// going forward, and one more going back.
/// </summary>
internal sealed class FlowGraph(int nodes, int arcs)
{
    public const long Unbounded = 1L << 61;

    private const long ZeroPriorCost = 1,
        LimitCost = 1L << 14,
        PoolCost = 1L << 28,
        CapacityCost = 1L << 42;

    // Where each move leads, so an arc's tail is where its move back leads.
    private readonly int[] _target = new int[2L * arcs];
    private readonly (long Flow, long Cap)[] _arcs = new (long, long)[arcs];
    private readonly ArcKind[] _kinds = new ArcKind[arcs];
    private readonly int[] _firstMove = new int[nodes + 1];
    private readonly int[] _moves = new int[2L * arcs];

    public int Nodes => nodes;

    /// <summary>The last node.</summary>
    public int Sink => nodes - 1;

    public int Arcs { get; private set; }

    /// <summary>What each of the first nodes has been given and has not yet placed.</summary>
    public required long[] Unplaced { get; init; }

    /// <summary>The firm bound of each of the first arcs, which are those of the rows.</summary>
    public required long[] Ceilings { get; init; }

    /// <summary>Whether zero priors and caps may be broken.</summary>
    public bool Relaxed { get; set; }

    public void Add(int from, int to, long cap, ArcKind kind)
    {
        _target[2 * Arcs] = to;
        _target[(2 * Arcs) + 1] = from;
        _arcs[Arcs].Cap = cap;
        _kinds[Arcs] = kind;
        Arcs++;
    }

    /// <summary>Call once all arcs have been added.</summary>
    public void Seal()
    {
        for (var move = 0; move < 2 * Arcs; move++)
            _firstMove[_target[move ^ 1] + 1]++;
        for (var node = 0; node < nodes; node++)
            _firstMove[node + 1] += _firstMove[node];
        int[] next = [.. _firstMove];
        for (var move = 0; move < 2 * Arcs; move++)
        {
            var from = _target[move ^ 1];
            _moves[next[from]] = move;
            next[from]++;
        }
    }

    public ReadOnlySpan<int> MovesFrom(int node) => _moves.AsSpan(_firstMove[node].._firstMove[node + 1]);

    public int TargetOf(int move) => _target[move];

    public long FlowOf(int arc) => _arcs[arc].Flow;

    public long CapOf(int arc) => _arcs[arc].Cap;

    public ArcKind KindOf(int arc) => _kinds[arc];

    public void Push(int move, long units) => _arcs[move >> 1].Flow += (move & 1) == 0 ? units : -units;

    /// <summary>
    /// A move's residual capacity at its present cost, and that cost for one unit. A move back has a negative cost.
    /// </summary>
    public (long Room, long Cost) Residual(int move)
    {
        var arc = move >> 1;
        var (flow, cap) = _arcs[arc];
        var kind = _kinds[arc];
        var costWithinCap = kind is ArcKind.ZeroPriorEntry or ArcKind.Spill ? ZeroPriorCost : 0;
        var penalty = kind switch
        {
            ArcKind.Row => CapacityCost,
            ArcKind.Pool => PoolCost,
            _ => LimitCost,
        };
        var costBeyondCap = costWithinCap + penalty;

        var isBackward = (move & 1) == 1;
        if (isBackward)
            return flow > cap ? (flow - cap, -costBeyondCap) : (flow, -costWithinCap);
        if (flow < cap)
        {
            var isClosed = kind == ArcKind.ZeroPriorEntry && !Relaxed;
            return (isClosed ? 0 : cap - flow, costWithinCap);
        }
        if (!Relaxed)
            return (0, costBeyondCap);
        return (kind == ArcKind.Row ? Ceilings[arc] - flow : Unbounded, costBeyondCap);
    }

    /// <summary>The room of a move from a node if it lies on a cheapest path, given what each node costs to reach; else 0.</summary>
    public long TightRoom(int from, int move, long[] costs)
    {
        var (room, cost) = Residual(move);
        return costs[from] + cost == costs[_target[move]] ? room : 0;
    }
}
