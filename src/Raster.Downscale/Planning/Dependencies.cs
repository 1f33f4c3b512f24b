using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Model;

namespace Raster.Downscale.Planning;

/// <summary>A field, and the level on whose pieces a step evaluates it.</summary>
internal sealed record FieldUse(Field Field, ZoneLevel Level);

/// <summary>A layer under <c>layers</c>, and the partition whose override asks for it if only that does.</summary>
internal sealed record LayerUse(string Name, int? Partition);

/// <summary>All that one step's results can depend on. A rerun compares exactly this.</summary>
internal sealed record Dependencies
{
    /// <summary>The step as it is written.</summary>
    public required YamlValue? Settings { get; init; }

    public required IReadOnlyList<FieldUse> Fields { get; init; }

    public required IReadOnlyList<LayerUse> Layers { get; init; }

    /// <summary>Once for each look-up and in that order, which is how stored partitions of format 1 hash them.</summary>
    public required IReadOnlyList<Table> Tables { get; init; }

    public required IReadOnlyList<LayerResult> Results { get; init; }

    /// <summary>The keys of its expressions, also those that are summed away.</summary>
    public required IReadOnlyList<KeySpace> Keys { get; init; }

    /// <summary>The keys that earlier steps were told are time.</summary>
    public required IReadOnlyList<string> TimeKeys { get; init; }

    /// <summary>The levels that it names or works on, with those that they are within.</summary>
    public required IReadOnlySet<ZoneLevel> Levels { get; init; }

    /// <summary>What was converted or spread. That follows from kinds and units, which another step's use of a table may change.</summary>
    public required IReadOnlyList<string> Conversions { get; init; }

    /// <summary>Whether a zone lies in a partition for which one of the results was not made.</summary>
    public bool LackResultIn(ZoneLevel level, int zone) =>
        Results.Any(result =>
            result.Withheld.Count > 0 && level.IsIn(result.Level) && result.Withheld.Contains(level.AncestorOf(zone, result.Level))
        );
}
