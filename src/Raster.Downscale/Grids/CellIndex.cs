namespace Raster.Downscale.Grids;

/// <summary>Finds the pieces that two levels have in the same cell.</summary>
internal static class CellIndex
{
    /// <summary>
    /// Each piece of <paramref name="zone"/> with each piece of <paramref name="other"/> in its cell, zone by zone in each
    /// tile.
    /// </summary>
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
}
