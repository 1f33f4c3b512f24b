using Raster.Downscale.Model;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>Hashes of zones and tables by what they hold, so that the order of rows and the times of files do not count.</summary>
internal static class ContentHashes
{
    /// <summary>A zone's pieces, and its id and label with those of the zones that it is within.</summary>
    public static string Land(ZoneLevel level, int zone) =>
        Digest.Of(digest =>
        {
            foreach (var above in level.Lineage)
            {
                var own = level.AncestorOf(zone, above);
                if (own >= 0 && !IsItsOwnParent(above, own))
                    digest.Add(above.Ids[own], above.Labels[own]);
            }

            var pieces = level.Pieces.Zones[zone];
            digest.AddNumbers<int>([.. pieces.Segments.SelectMany(own => new[] { own.Tile.Across, own.Tile.Down, own.Count })]);
            digest.AddNumbers<ushort>(pieces.Cells);
            digest.AddNumbers<double>(pieces.Fractions);
        });

    /// <summary>A table's figures for a part, or all of them if its zones do not line up with the partitions.</summary>
    public static string Rows(Table table, Part part) =>
        Digest.Of(digest =>
        {
            digest.Add(table.Name, table.Unit.Label, table.Heading);
            AddKeys(digest, table.Keys);
            if (!table.HoldsPoints)
                AddFigures(digest, table, part);
            if (table.Finer is { } finer)
                AddFigures(digest, finer, part);
        });

    public static void AddKeys(Digest digest, KeySpace keys) =>
        digest.Add([.. keys.Names, .. keys.Combinations.SelectMany(values => values)]);

    /// <summary>So it is with a zone that stays whole while an override divides another.</summary>
    private static bool IsItsOwnParent(ZoneLevel level, int zone) =>
        level.Parent is { } parent && level.ParentOf[zone] >= 0 && parent.Labels[level.ParentOf[zone]] == level.Labels[zone];

    private static void AddFigures(Digest digest, Table table, Part part)
    {
        foreach (var zone in table.Level is null ? Enumerable.Range(0, table.Ids.Length) : part.ZonesNear(table.Level))
        {
            var figures = Array.ConvertAll(table.Values, values => values[zone]);
            if (figures.All(double.IsNaN))
                continue;
            digest.Add(table.Ids[zone]);
            digest.AddNumbers<double>(figures);
        }
    }
}
