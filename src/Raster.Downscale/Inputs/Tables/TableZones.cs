using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>The zones that a table's rows are matched to.</summary>
/// <param name="Ids">Their ids.</param>
/// <param name="Labels">What messages call each.</param>
/// <param name="Source">Their file, for messages.</param>
/// <param name="HectaresOf">A zone's area.</param>
internal sealed record TableZones(IdSet Ids, string[] Labels, string Source, Func<int, double> HectaresOf)
{
    /// <summary>Null if the zones have not been cut on a grid.</summary>
    public ZoneLevel? Level { get; init; }

    public static TableZones Of(ZoneLevel level, Func<Domain> domain)
    {
        var known = new Dictionary<int, double>();
        double HectaresOf(int zone)
        {
            if (known.TryGetValue(zone, out var sum))
                return sum;
            var pieces = level.Pieces.Zones[zone];
            foreach (var segment in pieces.Segments)
            {
                var areas = domain().Measures.Hectares(segment.Tile.Window);
                for (var piece = segment.Start; piece < segment.End; piece++)
                    sum += pieces.Fractions[piece] * areas[pieces.Cells[piece]];
            }
            return known[zone] = sum;
        }

        return new TableZones(level.FileIds, level.Labels, level.Source, HectaresOf) { Level = level };
    }
}
