using Raster.Downscale.Model;

namespace Raster.Downscale.Steps;

/// <summary>The land that each zone of a table stands for: a zone of its level, or all zones together if it has none.</summary>
internal sealed class Regions(ZoneLevel level, bool isWhole)
{
    public ZoneLevel Level => level;

    public ZoneLevel[]? Span => isWhole ? null : [level];

    public int[] In(Part part) => isWhole ? [0] : part.ZonesOf(level);

    public int[] ZonesOf(int region) => isWhole ? [.. Enumerable.Range(0, level.Count)] : [region];

    public string IdOf(int region) => isWhole ? "all" : level.Ids[region];

    public string Describe(int region) => isWhole ? "the whole map" : $"{level.Name} {level.Labels[region]}";

    public long PiecesIn(int region) => ZonesOf(region).Sum(zone => (long)level.Pieces.Zones[zone].Count);

    /// <summary>Stores values, indexed [combination][piece], that run through a region's zones one after another.</summary>
    public void Store(LayerResult result, int region, double[]?[] values)
    {
        var start = 0;
        foreach (var zone in ZonesOf(region))
        {
            var own = start..(start += level.Pieces.Zones[zone].Count);
            result.SetZone(zone, isWhole ? Array.ConvertAll(values, column => column?[own]) : values);
        }
    }
}
