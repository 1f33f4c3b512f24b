using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>
/// Each zone's amount, shared among its pieces by their area. This is the one way by which a zone's amount reaches cells, so its sum
/// is the same at any resolution and over any other zones.
/// </summary>
/// <param name="level">The zones.</param>
/// <param name="perHectare">The amount over the zone's area, which is one number in each zone.</param>
/// <param name="cellArea">The cells' hectares.</param>
/// <param name="quantity">An amount per cell.</param>
internal sealed class SpreadField(ZoneLevel level, Field perHectare, CellField cellArea, Quantity quantity)
    : PieceField(level, quantity, perHectare, cellArea)
{
    public override bool IsFromStep => false;

    protected override Func<int, int, double> NewReader()
    {
        var densities = new Dictionary<int, double>();
        Segment segment = default;
        double[] areas = [];
        double density = 0;
        return (zone, piece) =>
        {
            var pieces = Level.Pieces.Zones[zone];
            if (zone != segment.Zone || piece < segment.Start || piece >= segment.End)
            {
                segment = Array.Find(pieces.Segments, own => piece < own.End);
                areas = cellArea.In(segment.Tile);
                if (!densities.TryGetValue(zone, out density))
                {
                    density = Sites.OnePieceOf(Level.Pieces, zone)[perHectare][0];
                    densities[zone] = density;
                }
            }
            return density * areas[pieces.Cells[piece]];
        };
    }
}
