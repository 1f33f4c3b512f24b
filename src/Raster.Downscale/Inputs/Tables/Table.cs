using Raster.Downscale.Inputs.Zones;

namespace Raster.Downscale.Inputs.Tables;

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

    /// <summary>The column that the values came from, to describe them by where the unit is not known.</summary>
    public string Heading { get; init; } = Name;

    /// <summary>Where the file holds values below 0, for the steps that cannot take them.</summary>
    public List<(Place Place, double Value)> Negatives { get; } = [];

    /// <summary>Every value of each key in the file, before <c>where</c>.</summary>
    public Dictionary<string, HashSet<string>> KeyValuesInFile { get; init; } = [];

    public ZoneLevel LevelFor(Text reference) =>
        Level ?? throw reference.Place.Error($"The table '{Name}' is not tied to polygons. Give it 'zones' and 'id'.");
}
