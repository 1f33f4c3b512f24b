using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Tests.Solvers;

/// <summary>A textbook cheapest flow on an explicit graph, one path at a time: a second opinion on the least breach.</summary>
internal static class PlainFlow
{
    public static Breach LeastBreach(AllocationProblem problem, bool relax)
    {
        const double ZeroPrior = 1,
            Limit = 100,
            Capacity = 10_000;
        int source = problem.Columns + problem.Rows,
            sink = source + 1;
        var arcs = new List<(int From, int To, double Cost)>();
        var room = new List<double>();
        void Add(int from, int to, double most, double cost)
        {
            arcs.AddRange((from, to, cost), (to, from, -cost));
            room.AddRange(relax || cost == 0 ? most : 0, 0);
        }

        foreach (var (j, total) in problem.Totals.Index())
            Add(source, j, total, 0);
        for (var i = 0; i < problem.Rows; i++)
        {
            for (var j = 0; j < problem.Columns; j++)
            {
                var cost = problem.Prior[j][i] > 0 ? 0 : ZeroPrior;
                Add(j, problem.Columns + i, problem.LimitOf(i, j), cost);
                Add(j, problem.Columns + i, double.PositiveInfinity, cost + Limit);
            }
            Add(problem.Columns + i, sink, problem.RoomOf(i), 0);
            Add(problem.Columns + i, sink, double.IsInfinity(problem.RoomOf(i)) ? 0 : problem.CeilingOf(i) - problem.RoomOf(i), Capacity);
        }

        while (CheapestPath() is { } path)
        {
            var amount = path.Min(arc => room[arc]);
            path.ForEach(arc => (room[arc], room[arc ^ 1]) = (room[arc] - amount, room[arc ^ 1] + amount));
        }
        double Used(params double[] costs) =>
            Enumerable.Range(0, arcs.Count).Where(arc => arc % 2 == 0 && costs.Contains(arcs[arc].Cost)).Sum(arc => room[arc + 1]);
        return new Breach(
            Used(ZeroPrior, ZeroPrior + Limit),
            Used(Limit, ZeroPrior + Limit),
            Used(Capacity),
            Enumerable.Range(0, problem.Columns).Sum(j => room[2 * j])
        );

        List<int> CheapestPath()
        {
            var (cost, via) = (Enumerable.Repeat(double.PositiveInfinity, sink + 1).ToArray(), new int[sink + 1]);
            cost[source] = 0;
            for (var changed = true; changed;)
            {
                changed = false;
                foreach (var (arc, (from, to, price)) in arcs.Index())
                {
                    if (room[arc] > 1e-11 && cost[from] + price < cost[to])
                        (cost[to], via[to], changed) = (cost[from] + price, arc, true);
                }
            }
            if (double.IsInfinity(cost[sink]))
                return null;
            var path = new List<int>();
            for (var node = sink; node != source; node = arcs[via[node]].From)
                path.Add(via[node]);
            return path;
        }
    }
}
