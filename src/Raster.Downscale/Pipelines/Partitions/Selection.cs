using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>The partitions of a pipeline, and which of them this run is to solve.</summary>
internal sealed class Selection
{
    private readonly HashSet<Part> _included;

    public Selection(PartitionMap map, SourceLocation location, RunOptions options, bool isMerge)
    {
        (Level, Parts, Location) = (map.Level, Part.Split(map.Level, map.Levels), location);
        (IsMerge, IsShard, IsForced) = (isMerge, options.Shard is not null, options.Force);
        _included = [.. Named(options.Only) ?? Parts];
        if (options.Shard is not var (number, count))
            return;

        // Each in turn, from the largest, goes to the shard that has least so far. Every shard works out the same.
        var loads = new PriorityQueue<int, (long, int)>(
            Enumerable.Range(1, Math.Min(count, Parts.Length)).Select(shard => (shard, (0L, shard)))
        );
        foreach (var part in Parts.Where(_included.Contains).OrderByDescending(SizeOf).ToList())
        {
            loads.TryDequeue(out var shard, out var load);
            loads.Enqueue(shard, (load.Item1 + SizeOf(part) + 1, shard));
            if (shard != number)
                _included.Remove(part);
        }
    }

    public ZoneLevel Level { get; }

    public Part[] Parts { get; }

    /// <summary>Where the pipeline says what it is partitioned by.</summary>
    public SourceLocation Location { get; }

    public bool IsMerge { get; }

    public bool IsShard { get; }

    public bool IsForced { get; }

    public bool Includes(Part part) => part.IsWhole || _included.Contains(part);

    public long SizeOf(Part part) => part.ZonesOf(Level).Sum(zone => (long)Level.Pieces.Zones[zone].Count);

    private IEnumerable<Part>? Named(IReadOnlyCollection<string> ids)
    {
        var problems = new ProblemList();
        foreach (var id in ids.Where(id => Level.Index.Find(id) < 0))
            problems.Add(new SourceLocation("--only"), $"There is no {Level.Name} '{id}'. {Words.Suggest(id, Level.Ids, "ids")}");
        problems.ThrowIfAny();
        return ids.Count == 0 ? null : ids.Select(id => Parts[Level.Index.Find(id)]);
    }
}
