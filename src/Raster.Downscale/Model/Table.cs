using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Model;

/// <summary>Numbers by zone and key, read from a file or made by a step.</summary>
/// <param name="Name">Its name in the pipeline.</param>
/// <param name="Level">The polygons that its zones are; null if it has none.</param>
/// <param name="Ids">The zones: the level's, or the file's own, or a single empty id for a table that holds everywhere.</param>
/// <param name="Keys">Its keys.</param>
/// <param name="Unit">The unit, where it is known.</param>
internal sealed record Table(string Name, ZoneLevel? Level, string[] Ids, KeySpace Keys, string? Unit)
{
    /// <summary>Indexed [combination of keys][zone]. NaN is unknown, which a step's table is until the step has run.</summary>
    public double[][] Values { get; } =
    [.. Enumerable.Range(0, Keys.Count).Select(_ => Enumerable.Repeat(double.NaN, Ids.Length).ToArray())];

    public bool IsFromStep { get; init; }

    /// <summary>The figures that overrides give for zones within some of this table's, in place of its own.</summary>
    public Table? Finer { get; init; }

    /// <summary>Whether a combination of keys that the file lacks altogether is 0 too.</summary>
    public bool AbsentIsZero { get; init; }

    /// <summary>For a table that a step shared out from regions' totals, those regions and each zone's.</summary>
    public (string[] Ids, int[] OfZone)? Regions { get; init; }

    /// <summary>The column that the values came from, to describe them by where the unit is not known.</summary>
    public string Heading { get; init; } = Name;

    /// <summary>Where each value stands in the file, indexed like <see cref="Values"/>.</summary>
    public Dictionary<(int Combination, int Zone), SourceLocation> Locations { get; } = [];

    /// <summary>Where the table as a whole stands in the pipeline.</summary>
    public SourceLocation Location { get; init; }

    /// <summary>Whether the table has no zones, and holds everywhere.</summary>
    public bool IsEverywhere => Ids is [""];

    /// <summary>The rows of a table of points; null for a table by zone.</summary>
    public PointRows? Points { get; init; }

    /// <summary>Every value of each key in the file, before <c>where</c>.</summary>
    public Dictionary<string, HashSet<string>> KeyValuesInFile { get; init; } = [];

    public SourceLocation LocationOf(int combination, int zone) => Locations.GetValueOrDefault((combination, zone), Location);

    /// <summary>"rice in state Acre (12)", for messages.</summary>
    public string Describe(int combination, int zone) =>
        string.Join(
            " in ",
            new[] { Keys.Label(combination), Level is null ? Ids[zone] : $"{Level.Name} {Level.Labels[zone]}" }.Where(part =>
                part.Length > 0
            )
        );

    /// <summary>For each zone of a level, the table's zone that holds it; -1 if none does.</summary>
    public int[] ZonesOver(ZoneLevel level, Text reference) =>
        IsEverywhere ? new int[level.Count]
        : LevelFor(reference) == level ? [.. Enumerable.Range(0, level.Count)]
        : level.IsWithin(Level!) ? level.AncestorsIn(Level!)
        : throw reference.Location.Error(
            $"'{Name}' is by {Level!.Name}, but it must be by {level.Name}, the finest level of the totals, "
                + "or by a level that this is 'within'."
        );

    /// <summary>A problem for each of the first values that are below 0.</summary>
    public IEnumerable<Problem> Negatives(string what, Part? part = null) =>
        Enumerable
            .Range(0, Keys.Count)
            .SelectMany(combination =>
                (Level is null || part is null ? Enumerable.Range(0, Ids.Length) : part.ZonesNear(Level))
                    .Where(zone => Values[combination][zone] < 0)
                    .Select(zone =>
                        LocationOf(combination, zone)
                            .Problem(
                                $"{what} cannot be negative, "
                                    + $"and that of {Describe(combination, zone)} is {Words.Value(Values[combination][zone])}. "
                                    + "Correct it, or list it under 'missing' if it marks an unknown."
                            )
                    )
            )
            .Take(10);

    public PointRows PointsFor(Text reference) =>
        Points ?? throw reference.Location.Error($"The table '{Name}' is not a table of points. Give it 'x', 'y' and 'crs'.");

    public ZoneLevel LevelFor(Text reference) =>
        Level
        ?? throw reference.Location.Error(
            $"The table '{Name}' is not tied to polygons. "
                + (Points is null ? "Give it 'zones' and 'id'." : "Sum its points by zone with an 'aggregate' step first.")
        );
}
