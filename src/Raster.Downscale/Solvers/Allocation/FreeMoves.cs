namespace Raster.Downscale.Solvers.Allocation;

/// <summary>Whether an amount differs between flows of minimum cost, and if so on which side of its cap.</summary>
internal enum Freedom : byte
{
    Fixed,
    WithinCap,
    BeyondCap,
}

/// <summary>Tells which arcs of a min-cost flow can change at no cost: those on a cycle of moves whose reduced cost is 0.</summary>
internal static class FreeMoves
{
    public static Freedom[] Of(FlowGraph graph)
    {
        var prices = PathCosts.FromAnywhere(graph);
        var components = StrongComponents(graph, prices);
        var freedom = new Freedom[graph.Arcs];
        for (var arc = 0; arc < freedom.Length; arc++)
        {
            var forward = 2 * arc;
            var backward = forward + 1;
            var from = graph.TargetOf(backward);
            var to = graph.TargetOf(forward);
            var canRise = graph.TightRoom(from, forward, prices) > 0;
            var canFall = graph.TightRoom(to, backward, prices) > 0;
            var over = graph.FlowOf(arc) - graph.CapOf(arc);
            if (components[from] == components[to] && (canRise || canFall))
                freedom[arc] = over > 0 || (over == 0 && canRise) ? Freedom.BeyondCap : Freedom.WithinCap;
        }
        return freedom;
    }

    /// <summary>
    /// Each node's strongly connected component in the graph of tight moves, numbered from 1 (Tarjan's algorithm, without recursion).
    /// </summary>
    private static int[] StrongComponents(FlowGraph graph, long[] prices)
    {
        var order = new int[graph.Nodes];
        var lowLink = new int[graph.Nodes];
        var nextMove = new int[graph.Nodes];
        var component = new int[graph.Nodes];
        var path = new Stack<int>();
        var unassigned = new Stack<int>();
        var visited = 0;
        void Visit(int node)
        {
            visited++;
            order[node] = visited;
            lowLink[node] = visited;
            path.Push(node);
            unassigned.Push(node);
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
                    var move = moves[nextMove[node]];
                    nextMove[node]++;
                    var target = graph.TargetOf(move);
                    if (component[target] != 0 || graph.TightRoom(node, move, prices) == 0)
                        continue;
                    if (order[target] == 0)
                        Visit(target);
                    else
                        lowLink[node] = Math.Min(lowLink[node], order[target]);
                    continue;
                }

                path.Pop();
                if (path.TryPeek(out var parent))
                    lowLink[parent] = Math.Min(lowLink[parent], lowLink[node]);
                while (lowLink[node] == order[node] && component[node] == 0)
                    component[unassigned.Pop()] = order[node];
            }
        }
        return component;
    }
}
