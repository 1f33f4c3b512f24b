using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Model;

namespace Raster.Downscale.Planning;

/// <summary>What one step looked up while it was planned, and so all that its results can depend on.</summary>
internal sealed class StepUses(YamlValue? settings)
{
    /// <summary>The step as it is written.</summary>
    public YamlValue? Settings => settings;

    /// <summary>The fields that it evaluates, and on which level's pieces.</summary>
    public HashSet<(Field Field, ZoneLevel Level)> Fields { get; } = [];

    /// <summary>The layers that it uses, each with the partition whose override asks for it if only that does.</summary>
    public HashSet<(string Name, int? Partition)> Layers { get; } = [];

    /// <summary>The keys of its expressions, also those that are summed away.</summary>
    public List<KeySpace> Keys { get; } = [];

    public List<Table> Tables { get; } = [];

    public List<LayerResult> Results { get; } = [];

    /// <summary>The tables whose finer figures it understands, once for each time that it looked one up.</summary>
    public List<Table> Nested { get; } = [];

    /// <summary>The keys that earlier steps were told are time.</summary>
    public string[] TimeKeys { get; init; } = [];

    /// <summary>Whether some zone's land lies in a partition for which a result that the step uses was not made.</summary>
    public bool Lacks(ZoneLevel level, int zone) =>
        Results.Exists(result =>
            result.Withheld.Count > 0 && level.IsIn(result.Level) && result.Withheld.Contains(level.AncestorOf(zone, result.Level))
        );
}
