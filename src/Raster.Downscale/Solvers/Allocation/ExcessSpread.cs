using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>A chunk's rows, and then each pool's part of them.</summary>
/// <param name="Arcs">The arc of each one's group.</param>
/// <param name="Demand">How much of what is free would go there if nothing stood in its way.</param>
/// <param name="Room">What it holds of that before it stretches.</param>
/// <param name="Starts">What it holds in all by then.</param>
/// <param name="Most">How far it can stretch.</param>
internal sealed record ElasticConstraints(int[] Arcs, double[] Demand, double[] Room, double[] Starts, double[] Most);

/// <summary>
/// Makes the excess over the caps follow the demand, which is the prior; left alone, it would pile up where capacity is scarcest. A
/// elastic constraint's exp(lambda) is its demand over its sum, so a stretch prior equal to the expected sum does that.
/// </summary>
internal sealed class ExcessSpread
{
    private const int None = -1;

    private readonly Freedom[] _freedom;

    // By the arc of a elastic constraint that is beyond its cap. A cluster's excess over capacity is fixed, and so is that over its pools together.
    private readonly int[] _clusterOf;
    private readonly double[] _excess,
        _levels,
        _expected;

    public ExcessSpread(FlowNetwork flow, Freedom[] freedom, Chunks<ElasticConstraints> chunks, Workers workers)
    {
        (_freedom, (_clusterOf, var count)) = (freedom, Clusters(flow, freedom));
        (_excess, _levels, _expected) = (new double[count], new double[count], new double[count]);
        if (count == 0)
            return;

        var spilled = chunks.Each(workers, (elastics, _) =>
        {
            int[] beyond = [.. Enumerable.Range(0, elastics.Arcs.Length).Where(elastic => _clusterOf[elastics.Arcs[elastic]] != None)];
            double[][] columns =
            [
                Array.ConvertAll(elastics.Arcs, arc => (double)arc),
                elastics.Demand,
                elastics.Room,
                elastics.Starts,
                elastics.Most,
            ];
            return Array.ConvertAll(columns, column => chunks.ArrayStore.Put(Array.ConvertAll(beyond, elastic => column[elastic])));
        });
        double[] ByCluster(Func<ElasticConstraints, int, int, double> amountOf) => Chunks.Sum(workers.Map(spilled.Length, chunk =>
                {
                    var (elastics, sums) = (
                        new ElasticConstraints(
                            Array.ConvertAll(spilled[chunk][0](), arc => (int)arc),
                            spilled[chunk][1](),
                            spilled[chunk][2](),
                            spilled[chunk][3](),
                            spilled[chunk][4]()
                        ),
                        new double[count]
                    );
                    for (var elastic = 0; elastic < elastics.Arcs.Length; elastic++)
                        sums[_clusterOf[elastics.Arcs[elastic]]] += amountOf(elastics, elastic, _clusterOf[elastics.Arcs[elastic]]);
                    return sums;
                }));

        _excess = ByCluster((elastics, elastic, _) => -elastics.Starts[elastic]);
        foreach (var (arc, cluster) in _clusterOf.Index().Where(elastic => elastic.Item != None))
            _excess[cluster] += flow.ToAmount(flow.Graph.FlowOf(arc));

        // Raises each level until min(most, level x demand) adds up to the excess.
        for (var rose = true; rose;)
        {
            double[] free = ByCluster(
                    (elastics, elastic, cluster) =>
                        _levels[cluster] * elastics.Demand[elastic] < elastics.Most[elastic] ? elastics.Demand[elastic] : 0
                ),
                capped = ByCluster(
                    (elastics, elastic, cluster) =>
                        _levels[cluster] * elastics.Demand[elastic] < elastics.Most[elastic] ? 0 : elastics.Most[elastic]
                );
            rose = false;
            for (var cluster = 0; cluster < count; cluster++)
            {
                if ((_excess[cluster] - capped[cluster]) / free[cluster] is var next && next > _levels[cluster] && double.IsFinite(next))
                    (_levels[cluster], rose) = (next, true);
            }
        }
        _expected = ByCluster(Expected);
    }

    public RowCaps CapsOf(ElasticConstraints elastics)
    {
        var (slack, filled) = (
            new Slack(new double[elastics.Arcs.Length], new double[elastics.Arcs.Length]),
            new bool[elastics.Arcs.Length]
        );
        foreach (var (elastic, arc) in elastics.Arcs.Index())
        {
            // What has nothing free in it need not be held to its sum, which may leave the fast solver open.
            filled[elastic] = _freedom[arc] != Freedom.WithinCap && elastics.Demand[elastic] > 0;
            if (_clusterOf[arc] is not None and var cluster && _excess[cluster] > 0)
            {
                (slack.Prior[elastic], slack.Most[elastic]) = (
                    Expected(elastics, elastic, cluster) * (_excess[cluster] / _expected[cluster]),
                    elastics.Most[elastic]
                );
            }
        }
        return new RowCaps(elastics.Room, filled, slack);
    }

    /// <summary>
    /// Numbers the elastic constraints beyond their caps, so that those which can trade amounts other than through the sink share a
    /// number.
    /// </summary>
    private static (int[] ClusterOf, int Count) Clusters(FlowNetwork flow, Freedom[] freedom)
    {
        var (graph, rows, numbers) = (flow.Graph, flow.Groups.Merged.Rows, new OrderedDictionary<(int, bool), int>());
        int[] leader = [.. Enumerable.Range(0, graph.Nodes)];
        int Find(int node)
        {
            while (leader[node] != node)
                node = leader[node] = leader[leader[node]];
            return node;
        }

        for (var arc = rows; arc < freedom.Length; arc++)
        {
            if (freedom[arc] != Freedom.Fixed)
                leader[Find(graph.TargetOf(2 * arc))] = Find(graph.TargetOf((2 * arc) + 1));
        }
        var clusterOf = new int[flow.ElasticConstraints];
        for (var elastic = 0; elastic < clusterOf.Length; elastic++)
        {
            if (freedom[elastic] == Freedom.BeyondCap)
                numbers.TryAdd((Find(graph.Unplaced.Length + elastic), elastic < rows), 0, out clusterOf[elastic]);
            else
                clusterOf[elastic] = None;
        }
        return (clusterOf, numbers.Count);
    }

    private double Expected(ElasticConstraints elastics, int elastic, int cluster) =>
        Math.Max(
            elastics.Room[elastic] + Math.Min(elastics.Most[elastic], _levels[cluster] * elastics.Demand[elastic]),
            _excess[cluster] * 1e-60
        );
}
