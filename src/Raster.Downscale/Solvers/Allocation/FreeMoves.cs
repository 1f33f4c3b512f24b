namespace Raster.Downscale.Solvers.Allocation;

/// <summary>Whether an amount differs between equally cheap flows, and if so on which side of its cap.</summary>
internal enum Freedom : byte
{
    Fixed,
    WithinCap,
    BeyondCap,
}

/// <summary>Tells which arcs of a cheapest flow can change at no cost: those on a cycle of tight moves.</summary>
internal static class FreeMoves
{
    public static Freedom[] Of(FlowGraph graph)
    {
        var prices = PathCosts.FromAnywhere(graph);
        var groups = Cycles(graph, prices);
        var freedom = new Freedom[graph.Arcs];
        for (var arc = 0; arc < freedom.Length; arc++)
        {
            int from = graph.TargetOf((2 * arc) + 1),
                to = graph.TargetOf(2 * arc);
            bool canRise = graph.TightRoom(from, 2 * arc, prices) > 0,
                canFall = graph.TightRoom(to, (2 * arc) + 1, prices) > 0;
            var over = graph.FlowOf(arc) - graph.CapOf(arc);
            if (groups[from] == groups[to] && (canRise || canFall))
                freedom[arc] = over > 0 || (over == 0 && canRise) ? Freedom.BeyondCap : Freedom.WithinCap;
        }
        return freedom;
    }

    /// <summary>
    /// Numbers the nodes so that those which reach one another by tight moves have one number (Tarjan, without recursion).
    /// </summary>
    private static int[] Cycles(FlowGraph graph, long[] prices)
    {
        int[] order = new int[graph.Nodes],
            lowest = new int[graph.Nodes],
            nextMove = new int[graph.Nodes],
            group = new int[graph.Nodes];
        var (path, ungrouped, visited) = (new Stack<int>(), new Stack<int>(), 0);
        void Visit(int node)
        {
            order[node] = lowest[node] = ++visited;
            path.Push(node);
            ungrouped.Push(node);
        }

        for (var start = 0; start < graph.Nodes; start++)
        {
            if (order[start] == 0)
                Visit(start);
            while (path.TryPeek(out var node))
            {
                var moves = graph.MovesFrom(node);
                if (nextMove[node] < moves.Length)
                {
                    var move = moves[nextMove[node]++];
                    var target = graph.TargetOf(move);
                    if (group[target] != 0 || graph.TightRoom(node, move, prices) == 0)
                        continue;
                    if (order[target] == 0)
                        Visit(target);
                    else
                        lowest[node] = Math.Min(lowest[node], order[target]);
                    continue;
                }

                path.Pop();
                if (path.TryPeek(out var parent))
                    lowest[parent] = Math.Min(lowest[parent], lowest[node]);
                while (lowest[node] == order[node] && group[node] == 0)
                    group[ungrouped.Pop()] = order[node];
            }
        }
        return group;
    }
}
