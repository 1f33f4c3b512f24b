using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Raster.Downscale.Grids;

/// <summary>Finds the piece that a point lies in. For one thread at a time.</summary>
internal sealed class PieceFinder(Pieces level)
{
    private readonly Dictionary<int, IndexedPointInAreaLocator> _shapes = [];

    /// <summary>
    /// For a point in the grid's CRS. One that is in no zone, but in a cell that some cover in part, goes to the largest piece
    /// there. Null if its cell has no piece.
    /// </summary>
    public (Segment Segment, int Piece)? At(double x, double y)
    {
        if (level.Grid.Locate(x, y) is not { } location)
            return null;
        var (tile, cell, col, row) = location;

        var found = level
            .In(tile)
            .Select(segment => (Segment: segment, Piece: level.Zones[segment.Zone].Find(segment, (ushort)cell)))
            .Where(piece => piece.Piece >= 0)
            .ToList();
        return found.Count switch
        {
            0 => null,
            1 => found[0],
            _ => found.MaxBy(piece => (Holds(piece.Segment.Zone, col, row), level.Zones[piece.Segment.Zone].Fractions[piece.Piece])),
        };
    }

    private bool Holds(int zone, double col, double row)
    {
        if (!_shapes.TryGetValue(zone, out var shape))
        {
            shape = new IndexedPointInAreaLocator(level.Zones[zone].Shape);
            _shapes[zone] = shape;
        }
        return shape.Locate(new Coordinate(col, row)) != Location.Exterior;
    }
}
