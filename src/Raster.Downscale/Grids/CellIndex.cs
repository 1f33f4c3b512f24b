namespace Raster.Downscale.Grids;

/// <summary>Finds the pieces that two levels have in the same cell.</summary>
internal static class CellIndex
{
    /// <summary>Each piece of <paramref name="zone"/> with each piece of <paramref name="other"/> in its cell, zone by zone in each tile.</summary>
    public static IEnumerable<(Tile Tile, int Piece, int OtherZone, int OtherPiece)> Meetings(ZonePieces zone, Pieces other)
    {
        foreach (var segment in zone.Segments)
        {
            foreach (var theirs in other.In(segment.Tile))
            {
                var them = other.Zones[theirs.Zone];
                if (them.Cells[theirs.End - 1] < zone.Cells[segment.Start] || them.Cells[theirs.Start] > zone.Cells[segment.End - 1])
                    continue;

                // Search for the fewer among the many.
                var searchTheirs = segment.Count <= theirs.Count;
                var (few, fewPieces, many, manyPieces) = searchTheirs ? (segment, zone, theirs, them) : (theirs, them, segment, zone);
                for (var piece = few.Start; piece < few.End; piece++)
                {
                    if (manyPieces.Find(many, fewPieces.Cells[piece]) is >= 0 and var match)
                        yield return (segment.Tile, searchTheirs ? piece : match, theirs.Zone, searchTheirs ? match : piece);
                }
            }
        }
    }

    /// <summary>The piece of these zones that is nearest to a cell; null if they have none.</summary>
    public static (int Zone, int Piece)? Nearest((int Col, int Row) cell, Pieces level, IEnumerable<int> zones)
    {
        double Distance(Window to)
        {
            double across = cell.Col - Math.Clamp(cell.Col, to.Col, to.EndCol - 1), down = cell.Row - Math.Clamp(cell.Row, to.Row, to.EndRow - 1);
            return (across * across) + (down * down);
        }

        (int Zone, int Piece)? nearest = null;
        var least = double.PositiveInfinity;
        foreach (var segment in zones.SelectMany(zone => level.Zones[zone].Segments))
        {
            var (cells, box) = (level.Zones[segment.Zone].Cells, level.Zones[segment.Zone].Shape.EnvelopeInternal);
            if (Distance(Window.Covering(box.MinX, box.MinY, box.MaxX, box.MaxY, segment.Tile.Window)) >= least)
                continue;
            for (var piece = segment.Start; piece < segment.End; piece++)
            {
                var (col, row) = segment.Tile.Locate(cells[piece]);
                if (Distance(new Window(col, row, 1, 1)) is var distance && distance < least)
                    (least, nearest) = (distance, (segment.Zone, piece));
            }
        }
        return nearest;
    }
}
