using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>A slab's rows, and then each pool's part of them.</summary>
/// <param name="Arcs">The arc of each one's group.</param>
/// <param name="Demand">How much of what is free would go there if nothing stood in its way.</param>
/// <param name="Room">What it holds of that before it stretches.</param>
/// <param name="Starts">What it holds in all by then.</param>
/// <param name="Most">How far it can stretch.</param>
internal sealed record Vessels(int[] Arcs, double[] Demand, double[] Room, double[] Starts, double[] Most);

/// <summary>
/// Makes the excess over the caps follow the demand, which is the prior; left alone, it would pile up where capacity is scarcest. A
/// vessel's exp(lambda) is its demand over its sum, so a stretch prior equal to the expected sum does that.
/// </summary>
internal sealed class ExcessSpread
{
    private const int None = -1;

    private readonly Freedom[] _freedom;

    // By the arc of a vessel that is beyond its cap. A cluster's excess over capacity is fixed, and so is that over its pools together.
    private readonly int[] _clusterOf;
    private readonly double[] _excess,
        _levels,
        _expected;

    public ExcessSpread(FlowNetwork flow, Freedom[] freedom, Slabs<Vessels> slabs, Workers workers)
    {
        (_freedom, (_clusterOf, var count)) = (freedom, Clusters(flow, freedom));
        (_excess, _levels, _expected) = (new double[count], new double[count], new double[count]);
        if (count == 0)
            return;

        var shelved = slabs.Each(workers, (vessels, _) =>
        {
            int[] beyond = [.. Enumerable.Range(0, vessels.Arcs.Length).Where(vessel => _clusterOf[vessels.Arcs[vessel]] != None)];
            double[][] columns =
            [
                Array.ConvertAll(vessels.Arcs, arc => (double)arc),
                vessels.Demand,
                vessels.Room,
                vessels.Starts,
                vessels.Most,
            ];
            return Array.ConvertAll(columns, column => slabs.Shelf.Put(Array.ConvertAll(beyond, vessel => column[vessel])));
        });
        double[] ByCluster(Func<Vessels, int, int, double> amountOf) => Slabs.Sum(workers.Map(shelved.Length, slab =>
                {
                    var (vessels, sums) = (
                        new Vessels(
                            Array.ConvertAll(shelved[slab][0](), arc => (int)arc),
                            shelved[slab][1](),
                            shelved[slab][2](),
                            shelved[slab][3](),
                            shelved[slab][4]()
                        ),
                        new double[count]
                    );
                    for (var vessel = 0; vessel < vessels.Arcs.Length; vessel++)
                        sums[_clusterOf[vessels.Arcs[vessel]]] += amountOf(vessels, vessel, _clusterOf[vessels.Arcs[vessel]]);
                    return sums;
                }));

        _excess = ByCluster((vessels, vessel, _) => -vessels.Starts[vessel]);
        foreach (var (arc, cluster) in _clusterOf.Index().Where(vessel => vessel.Item != None))
            _excess[cluster] += flow.ToAmount(flow.Graph.FlowOf(arc));

        // Raises each level until min(most, level x demand) adds up to the excess.
        for (var rose = true; rose;)
        {
            double[] free = ByCluster(
                    (vessels, vessel, cluster) =>
                        _levels[cluster] * vessels.Demand[vessel] < vessels.Most[vessel] ? vessels.Demand[vessel] : 0
                ),
                capped = ByCluster(
                    (vessels, vessel, cluster) =>
                        _levels[cluster] * vessels.Demand[vessel] < vessels.Most[vessel] ? 0 : vessels.Most[vessel]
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

    public RowCaps CapsOf(Vessels vessels)
    {
        var (stretch, filled) = (
            new Stretch(new double[vessels.Arcs.Length], new double[vessels.Arcs.Length]),
            new bool[vessels.Arcs.Length]
        );
        foreach (var (vessel, arc) in vessels.Arcs.Index())
        {
            // What has nothing free in it need not be held to its sum, which may leave the fast solver open.
            filled[vessel] = _freedom[arc] != Freedom.WithinCap && vessels.Demand[vessel] > 0;
            if (_clusterOf[arc] is not None and var cluster && _excess[cluster] > 0)
            {
                (stretch.Prior[vessel], stretch.Most[vessel]) = (
                    Expected(vessels, vessel, cluster) * (_excess[cluster] / _expected[cluster]),
                    vessels.Most[vessel]
                );
            }
        }
        return new RowCaps(vessels.Room, filled, stretch);
    }

    /// <summary>
    /// Numbers the vessels beyond their caps, so that those which can trade amounts other than through the sink share a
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
        var clusterOf = new int[flow.Vessels];
        for (var vessel = 0; vessel < clusterOf.Length; vessel++)
        {
            if (freedom[vessel] == Freedom.BeyondCap)
                numbers.TryAdd((Find(graph.Unplaced.Length + vessel), vessel < rows), 0, out clusterOf[vessel]);
            else
                clusterOf[vessel] = None;
        }
        return (clusterOf, numbers.Count);
    }

    private double Expected(Vessels vessels, int vessel, int cluster) =>
        Math.Max(
            vessels.Room[vessel] + Math.Min(vessels.Most[vessel], _levels[cluster] * vessels.Demand[vessel]),
            _excess[cluster] * 1e-60
        );
}
