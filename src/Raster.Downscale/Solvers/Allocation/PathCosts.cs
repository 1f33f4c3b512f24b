namespace Raster.Downscale.Solvers.Allocation;

/// <summary>The cost of the cheapest path to every node of a <see cref="FlowGraph"/> (Bellman and Ford, with a queue).</summary>
internal static class PathCosts
{
    public const long Unreachable = long.MaxValue / 2;

    /// <summary>Paths that start at a total with something left to place, and end where they reach the sink.</summary>
    public static long[] FromUnplaced(FlowGraph graph) =>
        From(graph, node => node < graph.Unplaced.Length && graph.Unplaced[node] > 0, throughSink: false);

    /// <summary>Paths that start anywhere. For a min-cost flow these are its dual prices.</summary>
    public static long[] FromAnywhere(FlowGraph graph) => From(graph, _ => true, throughSink: true);

    private static long[] From(FlowGraph graph, Func<int, bool> isStart, bool throughSink)
    {
        bool[] waiting = [.. Enumerable.Range(0, graph.Nodes).Select(isStart)];
        var costs = Array.ConvertAll(waiting, starts => starts ? 0 : Unreachable);
        var queue = new Queue<int>(Enumerable.Range(0, graph.Nodes).Where(node => waiting[node]));
        while (queue.TryDequeue(out var node))
        {
            waiting[node] = false;
            if (node == graph.Sink && !throughSink)
                continue;
            foreach (var move in graph.MovesFrom(node))
            {
                var (room, cost) = graph.Residual(move);
                var target = graph.TargetOf(move);
                if (room == 0 || costs[node] + cost >= costs[target])
                    continue;
                costs[target] = costs[node] + cost;
                if (!waiting[target])
                    queue.Enqueue(target);
                waiting[target] = true;
            }
        }
        return costs;
    }
}
