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

                // Walk the shorter segment, and search the longer.
                if (segment.Count <= theirs.Count)
                {
                    for (var piece = segment.Start; piece < segment.End; piece++)
                    {
                        var otherPiece = them.Find(theirs, zone.Cells[piece]);
                        if (otherPiece >= 0)
                            yield return (segment.Tile, piece, theirs.Zone, otherPiece);
                    }
                }
                else
                {
                    for (var otherPiece = theirs.Start; otherPiece < theirs.End; otherPiece++)
                    {
                        var piece = zone.Find(segment, them.Cells[otherPiece]);
                        if (piece >= 0)
                            yield return (segment.Tile, piece, theirs.Zone, otherPiece);
                    }
                }
            }
        }
    }
}
