namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Places as much as a <see cref="FlowGraph"/> takes, at the least cost: Dinic's maximum flow along the cheapest paths,
/// then along the next cheapest, and so on. Costs take few values, so there are few rounds.
/// </summary>
internal sealed class MinCostFlow(FlowGraph graph, long[] costs)
{
    // The level of a node that the search has not reached, or that has turned out to lead nowhere.
    private const int Closed = 0;

    private readonly int[] _level = new int[graph.Nodes];
    private readonly int[] _nextMove = new int[graph.Nodes];
    private readonly Queue<int> _queue = [];

    /// <summary>Returns the totals that between them lack room; none if everything was placed.</summary>
    public static int[] Place(FlowGraph graph)
    {
        while (graph.Unplaced.Any(left => left > 0))
        {
            var costs = PathCosts.FromUnplaced(graph);
            if (costs[graph.Sink] == PathCosts.Unreachable)
                return [.. Enumerable.Range(0, graph.Unplaced.Length).Where(total => costs[total] != PathCosts.Unreachable)];

            var search = new MinCostFlow(graph, costs);
            while (search.AssignLevels())
                search.PushAlongLevels();
        }
        return [];
    }

    /// <summary>Numbers the nodes by their steps from an unplaced total. Returns whether the sink can be reached.</summary>
    private bool AssignLevels()
    {
        Array.Clear(_level);
        for (var total = 0; total < graph.Unplaced.Length; total++)
        {
            if (graph.Unplaced[total] > 0)
                Reach(total, 1);
        }
        while (_queue.TryDequeue(out var node))
        {
            if (node == graph.Sink)
                continue;
            foreach (var move in graph.MovesFrom(node))
            {
                if (_level[graph.TargetOf(move)] == Closed && graph.TightRoom(node, move, costs) > 0)
                    Reach(graph.TargetOf(move), _level[node] + 1);
            }
        }
        return _level[graph.Sink] != Closed;
    }

    private void Reach(int node, int level)
    {
        _level[node] = level;
        _queue.Enqueue(node);
    }

    private void PushAlongLevels()
    {
        Array.Clear(_nextMove);
        for (var total = 0; total < graph.Unplaced.Length; total++)
        {
            if (graph.Unplaced[total] > 0)
                graph.Unplaced[total] -= Push(total, graph.Unplaced[total]);
        }
    }

    /// <summary>Sends up to so many units from a node to the sink, which it may enter from any level. Returns how many.</summary>
    private long Push(int node, long units)
    {
        var left = units;
        var moves = graph.MovesFrom(node);
        for (ref var next = ref _nextMove[node]; next < moves.Length; next++)
        {
            var move = moves[next];
            var target = graph.TargetOf(move);
            if (target != graph.Sink && _level[target] != _level[node] + 1)
                continue;
            var room = graph.TightRoom(node, move, costs);
            if (room <= 0)
                continue;

            var offered = Math.Min(left, room);
            var sent = target == graph.Sink ? offered : Push(target, offered);
            graph.Push(move, sent);
            left -= sent;
            if (left == 0)
                return units;
        }
        _level[node] = Closed;
        return units - left;
    }
}
