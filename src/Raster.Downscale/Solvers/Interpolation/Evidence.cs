using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>A spot with its covariates.</summary>
internal readonly record struct Site(Position At, double[] Covariates);

/// <summary>The land that an observation is about: one station, or a zone as weighted sites.</summary>
/// <param name="Sites">The sites.</param>
/// <param name="Weights">They add up to 1.</param>
/// <param name="NuggetShare">How much of the variance without spatial structure is left in its average.</param>
internal sealed record Support(Site[] Sites, double[] Weights, double NuggetShare)
{
    public static Support Station(Site site) => new([site], [1], 1);
}

/// <summary>One variable on one support. <paramref name="Error"/> is a standard deviation that is known, beyond the model's.</summary>
internal readonly record struct Observation(int Support, int Variable, double Value, double Error = 0);

/// <summary>Keyzer's y and T: what was observed, and where. The stations are the first supports.</summary>
internal sealed class Evidence
{
    private const int AveragesNearby = 4;

    // For each variable, its observations at stations and then those over zones.
    private readonly int[][] _pools;
    private readonly Position[] _positions;

    public Evidence(Support[] supports, int stations, int variables, Observation[] all)
    {
        Supports = supports;
        Stations = stations;
        Variables = variables;
        All = all;
        Centres = Array.ConvertAll(supports, support => Position.Mean([.. support.Sites.Select(site => site.At)]));
        _positions = Array.ConvertAll(all, observation => Centres[observation.Support]);
        _pools =
        [
            .. Enumerable
                .Range(0, 2 * variables)
                .Select(pool => Enumerable.Range(0, all.Length).Where(index => PoolOf(index) == pool).ToArray()),
        ];
        var middle = Position.Mean(Centres);
        Extent = 2 * Math.Sqrt(Centres.Max(middle.SquaredDistanceTo));
    }

    public Support[] Supports { get; }

    public int Stations { get; }

    public int Variables { get; }

    /// <summary>In the order in which each is conditioned on earlier ones, with those of one support together.</summary>
    public Observation[] All { get; }

    public Position[] Centres { get; }

    /// <summary>About the largest distance between two supports.</summary>
    public double Extent { get; }

    /// <summary>Whether there are so few observations that each can be related to all others.</summary>
    public bool IsSmall => All.Length <= 120;

    /// <summary>
    /// Zones first, and then each station as far from the earlier ones as it can be, which makes short conditioning sets
    /// accurate.
    /// </summary>
    public static Evidence Ordered(Support[] supports, int stations, int variables, IEnumerable<Observation> observations)
    {
        double[] gaps = [.. Enumerable.Repeat(double.MaxValue, stations)];
        var ranks = new int[supports.Length];
        for (var rank = 1; rank <= stations; rank++)
        {
            var next = TensorPrimitives.IndexOfMax<double>(gaps);
            ranks[next] = rank;
            gaps[next] = -1;
            for (var other = 0; other < stations; other++)
                gaps[other] = Math.Min(gaps[other], supports[next].Sites[0].At.SquaredDistanceTo(supports[other].Sites[0].At));
        }
        return new Evidence(
            supports,
            stations,
            variables,
            [.. observations.OrderBy(own => (ranks[own.Support], own.Support, own.Variable))]
        );
    }

    public bool IsAverage(int observation) => All[observation].Support >= Stations;

    /// <summary>
    /// The observations before some one that are nearest to a spot: so many in all at stations, shared equally among the variables, and
    /// a few averages. The reach is how far the shortest of those lists goes.
    /// </summary>
    public (int[] Observations, double Reach) Around(Position spot, int count, int before = int.MaxValue)
    {
        if (IsSmall)
            return ([.. Enumerable.Range(0, Math.Min(before, All.Length))], double.PositiveInfinity);

        var chosen = new List<int>();
        var reach = double.PositiveInfinity;
        foreach (var (pool, members) in _pools.Index())
        {
            var found = Array.BinarySearch(members, before);
            var earlier = members.AsSpan(0, found >= 0 ? found : ~found);
            var wanted = Math.Max(pool < Variables ? 6 : AveragesNearby, count / Variables / (pool < Variables ? 1 : 5));
            var nearest = spot.Nearest(_positions, earlier, wanted);
            chosen.AddRange(nearest.Select(own => own.Index));
            reach = earlier.Length > wanted ? Math.Min(reach, nearest[^1].Distance) : reach;
        }
        return ([.. chosen.Order()], reach);
    }

    private int PoolOf(int observation) => All[observation].Variable + (IsAverage(observation) ? Variables : 0);
}
