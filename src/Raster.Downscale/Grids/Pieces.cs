using NetTopologySuite.Geometries;

namespace Raster.Downscale.Grids;

/// <summary>The pieces of all zones of one level, found by zone or by tile.</summary>
internal sealed class Pieces
{
    private readonly Dictionary<Tile, Segment[]> _byTile;

    /// <summary>Cuts shapes, given in units of cells. Where they overlap, they share the land.</summary>
    public Pieces(Grid grid, IReadOnlyList<MultiPolygon> shapes, Workers workers)
    {
        Grid = grid;
        Zones = workers.Map(shapes.Count, zone => ZonePieces.Cut(zone, shapes[zone], grid));
        _byTile = Zones
            .SelectMany(zone => zone.Segments)
            .GroupBy(segment => segment.Tile)
            .ToDictionary(group => group.Key, group => group.ToArray());
        Tiles = [.. _byTile.Keys.OrderBy(tile => tile.Down).ThenBy(tile => tile.Across)];
        CellsInside = Array.ConvertAll(Zones, zone => zone.Fractions.Sum());
        CellsShared = workers.Map(Tiles.Length, index => SharedLand.Divide(this, Tiles[index])).Sum();
    }

    public Grid Grid { get; }

    public ZonePieces[] Zones { get; }

    /// <summary>The tiles that hold any piece, row by row.</summary>
    public Tile[] Tiles { get; }

    /// <summary>How much of each zone lies on the grid, in cells, before overlaps are shared.</summary>
    public double[] CellsInside { get; }

    /// <summary>How much land, in cells, would have been counted twice.</summary>
    public double CellsShared { get; }

    public Segment[] In(Tile tile) => _byTile.GetValueOrDefault(tile, []);

    /// <summary>The share of each of the tile's cells that these segments cover.</summary>
    public double[] Cover(IEnumerable<Segment> segments)
    {
        var cover = new double[Tile.Cells];
        foreach (var segment in segments)
        {
            var zone = Zones[segment.Zone];
            for (var piece = segment.Start; piece < segment.End; piece++)
                cover[zone.Cells[piece]] += zone.Fractions[piece];
        }
        return cover;
    }
}
