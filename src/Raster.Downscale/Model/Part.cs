using Raster.Downscale.Grids;

namespace Raster.Downscale.Model;

/// <summary>
/// The land that a step is run on: all of it, or one zone of the level that the pipeline is partitioned by, with all
/// within it.
/// </summary>
internal sealed class Part
{
    private readonly Func<ZoneLevel, int[]> _zonesOf;

    private Part(ZoneLevel? level, int zone, Func<ZoneLevel, int[]> zonesOf) => (Level, Zone, _zonesOf) = (level, zone, zonesOf);

    public static Part Whole { get; } = new(null, Nesting.NoParent, level => [.. Enumerable.Range(0, level.Count)]);

    public ZoneLevel? Level { get; }

    /// <summary>The zone, or <see cref="Nesting.NoParent"/> for the finer zones that lie in none.</summary>
    public int Zone { get; }

    public bool IsWhole => Level is null;

    public string Id => Zone == Nesting.NoParent ? "" : Level!.Ids[Zone];

    /// <summary>Its label without the level.</summary>
    public string Name => Zone == Nesting.NoParent ? Label : Level!.Labels[Zone];

    public string Label => Zone == Nesting.NoParent ? $"the zones in no {Level?.Name}" : $"{Level!.Name} {Level.Labels[Zone]}";

    /// <summary>One part for each zone of a level, and a last one if some of the finer levels' zones have no parent.</summary>
    public static Part[] Split(ZoneLevel level, IEnumerable<ZoneLevel> all)
    {
        var members = all.Where(other => other.IsIn(level))
            .ToDictionary(
                other => other,
                other =>
                    (other == level ? Enumerable.Range(0, level.Count) : other.AncestorsIn(level))
                        .Index()
                        .ToLookup(zone => zone.Item, zone => zone.Index)
            );
        var zones = Enumerable
            .Range(0, level.Count)
            .Concat(members.Values.Any(own => own.Contains(Nesting.NoParent)) ? [Nesting.NoParent] : []);
        return [.. zones.Select(zone => new Part(level, zone, other => [.. members[other][zone]]))];
    }

    /// <summary>Its zones, in rising order, of a level that is this part's own or within it.</summary>
    public int[] ZonesOf(ZoneLevel level) => _zonesOf(level);

    /// <summary>Its zones of a level that is within the partitions, and else all of them.</summary>
    public int[] ZonesNear(ZoneLevel level) => (IsWhole || level.IsIn(Level!) ? this : Whole).ZonesOf(level);
}
