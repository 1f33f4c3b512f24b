using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>A chunk's caps that may be passed: one for each row, and then one for each pool's part of each row.</summary>
/// <param name="Arcs">The arc of each one's group.</param>
/// <param name="Demand">The free amount that it would get if there were no caps.</param>
/// <param name="Room">The free amount that it holds without slack.</param>
/// <param name="SlackStart">What it holds, free and settled, when its slack begins.</param>
/// <param name="MostSlack">The upper bound on its slack.</param>
internal sealed record ElasticConstraints(int[] Arcs, double[] Demand, double[] Room, double[] SlackStart, double[] MostSlack);

/// <summary>
/// Chooses the slacks' priors so that the excess over the caps follows the demand, instead of piling up where capacity is scarcest.
/// A constraint's slack is its prior times exp(lambda), and exp(lambda) is its demand over its sum. A prior in proportion to the
/// expected sum therefore gives a slack in proportion to the demand.
/// </summary>
internal sealed class ExcessSpread
{
    private const int None = -1;

    private readonly Freedom[] _freedom;

    // By arc, for the constraints that are beyond their caps. A cluster's summed excess is the same in every min-cost flow.
    private readonly int[] _clusterOf;

    // By cluster: its excess, its slack for a unit of demand, and the sum of what its constraints are expected to hold.
    private readonly double[] _excess = [];
    private readonly double[] _levels = [];
    private readonly double[] _expected = [];

    public ExcessSpread(FlowNetwork flow, Freedom[] freedom, Chunks<ElasticConstraints> chunks, Workers workers)
    {
        _freedom = freedom;
        var (clusterOf, count) = Clusters(flow, freedom);
        _clusterOf = clusterOf;
        if (count == 0)
            return;

        var stored = chunks.Each(workers, (constraints, _) => StoreThoseBeyondCap(constraints, chunks.ArrayStore));
        double[] SumByCluster(Term term)
        {
            var byChunk = workers.Map(stored.Length, chunk =>
            {
                var constraints = stored[chunk]();
                var sums = new double[count];
                for (var i = 0; i < constraints.Arcs.Length; i++)
                {
                    var cluster = _clusterOf[constraints.Arcs[i]];
                    sums[cluster] += term(constraints, i, cluster);
                }
                return sums;
            });
            return Chunks.Sum(byChunk);
        }

        _excess = SumByCluster((constraints, i, _) => -constraints.SlackStart[i]);
        foreach (var (arc, cluster) in _clusterOf.Index().Where(entry => entry.Item != None))
            _excess[cluster] += flow.ToAmount(flow.Graph.FlowOf(arc));

        _levels = new double[count];
        RaiseLevels(SumByCluster);
        _expected = SumByCluster(Expected);
    }

    /// <summary>What one of the constraints adds to a sum over its cluster.</summary>
    private delegate double Term(ElasticConstraints constraints, int i, int cluster);

    public RowCaps CapsOf(ElasticConstraints constraints)
    {
        var count = constraints.Arcs.Length;
        var slack = new Slack(new double[count], new double[count]);
        var filled = new bool[count];
        foreach (var (i, arc) in constraints.Arcs.Index())
        {
            // A constraint with no free entry needs no equality, and a pool without one can use the faster ScalingRowSolver.
            filled[i] = _freedom[arc] != Freedom.WithinCap && constraints.Demand[i] > 0;
            var cluster = _clusterOf[arc];
            if (cluster != None && _excess[cluster] > 0)
            {
                slack.Prior[i] = Expected(constraints, i, cluster) * (_excess[cluster] / _expected[cluster]);
                slack.Most[i] = constraints.MostSlack[i];
            }
        }
        return new RowCaps(constraints.Room, filled, slack);
    }

    /// <summary>
    /// Numbers the constraints that are beyond their caps, by union-find. Those that can trade amounts other than through the sink share
    /// a number, except that rows never share one with pools.
    /// </summary>
    private static (int[] ClusterOf, int Count) Clusters(FlowNetwork flow, Freedom[] freedom)
    {
        var graph = flow.Graph;
        var rows = flow.Groups.Merged.Rows;
        int[] parent = [.. Enumerable.Range(0, graph.Nodes)];
        int Find(int node)
        {
            while (parent[node] != node)
            {
                parent[node] = parent[parent[node]];
                node = parent[node];
            }
            return node;
        }

        // The rows' arcs come first, and are the ones that lead to the sink.
        for (var arc = rows; arc < freedom.Length; arc++)
        {
            if (freedom[arc] == Freedom.Fixed)
                continue;
            var head = Find(graph.TargetOf(2 * arc));
            var tail = Find(graph.TargetOf((2 * arc) + 1));
            parent[head] = tail;
        }

        var numbers = new Dictionary<(int Root, bool IsRow), int>();
        var clusterOf = new int[flow.ConstraintCount];
        Array.Fill(clusterOf, None);
        for (var arc = 0; arc < clusterOf.Length; arc++)
        {
            if (freedom[arc] != Freedom.BeyondCap)
                continue;
            var key = (Root: Find(graph.Unplaced.Length + arc), IsRow: arc < rows);
            numbers.TryAdd(key, numbers.Count);
            clusterOf[arc] = numbers[key];
        }
        return (clusterOf, numbers.Count);
    }

    /// <summary>Stores the constraints that are in a cluster, since they are read many times. Returns how to fetch them.</summary>
    private Func<ElasticConstraints> StoreThoseBeyondCap(ElasticConstraints all, ArrayStore store)
    {
        int[] beyond = [.. Enumerable.Range(0, all.Arcs.Length).Where(i => _clusterOf[all.Arcs[i]] != None)];
        var arcs = store.Put(Array.ConvertAll(beyond, i => (double)all.Arcs[i]));
        var demand = store.Put(Array.ConvertAll(beyond, i => all.Demand[i]));
        var room = store.Put(Array.ConvertAll(beyond, i => all.Room[i]));
        var slackStart = store.Put(Array.ConvertAll(beyond, i => all.SlackStart[i]));
        var mostSlack = store.Put(Array.ConvertAll(beyond, i => all.MostSlack[i]));
        return Fetcher(arcs, demand, room, slackStart, mostSlack);

        // Static, because a closure made above would keep the whole chunk in memory.
        static Func<ElasticConstraints> Fetcher(
            Func<double[]> arcs,
            Func<double[]> demand,
            Func<double[]> room,
            Func<double[]> slackStart,
            Func<double[]> mostSlack
        ) => () => new ElasticConstraints(Array.ConvertAll(arcs(), arc => (int)arc), demand(), room(), slackStart(), mostSlack());
    }

    /// <summary>Water-filling: raises each cluster's level until min(most slack, level x demand) adds up to its excess.</summary>
    private void RaiseLevels(Func<Term, double[]> sumByCluster)
    {
        bool CanGrow(ElasticConstraints constraints, int i, int cluster) =>
            _levels[cluster] * constraints.Demand[i] < constraints.MostSlack[i];

        bool anyRose;
        do
        {
            var freeDemand = sumByCluster((constraints, i, cluster) => CanGrow(constraints, i, cluster) ? constraints.Demand[i] : 0);
            var cappedSlack = sumByCluster((constraints, i, cluster) => CanGrow(constraints, i, cluster) ? 0 : constraints.MostSlack[i]);
            anyRose = false;
            for (var cluster = 0; cluster < _levels.Length; cluster++)
            {
                var level = (_excess[cluster] - cappedSlack[cluster]) / freeDemand[cluster];
                if (level > _levels[cluster] && double.IsFinite(level))
                {
                    _levels[cluster] = level;
                    anyRose = true;
                }
            }
        } while (anyRose);
    }

    private double Expected(ElasticConstraints constraints, int i, int cluster)
    {
        var slack = Math.Min(constraints.MostSlack[i], _levels[cluster] * constraints.Demand[i]);
        return Math.Max(constraints.Room[i] + slack, _excess[cluster] * 1e-60);
    }
}
