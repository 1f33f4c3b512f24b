namespace Raster.Downscale.Grids;

/// <summary>Makes the zones of one level share the land on which they overlap, so that none is counted twice.</summary>
internal static class SharedLand
{
    private const double Rounding = 1e-9;

    // Neighbours whose common border has other vertices on each side overlap by less than this share of their land in a cell.
    private const double Sliver = 1e-4;

    /// <summary>Shrinks the pieces of a tile in proportion, cell by cell, and returns the land that they lost, in cells.</summary>
    public static double Divide(Pieces pieces, Tile tile)
    {
        var segments = pieces.In(tile);
        if (segments.Length < 2)
            return 0;

        var cover = pieces.Cover(segments);
        var land = Array.ConvertAll(cover, sum => sum > 1 + Rounding ? 1 : sum);

        var overlaps = SuspectCells(pieces, segments, cover).ToDictionary(cell => cell, _ => new CellOverlap());
        foreach (var segment in overlaps.Count > 0 ? segments : [])
            AddOutlines(pieces.Zones[segment.Zone], segment, overlaps);
        foreach (var (cell, overlap) in overlaps)
        {
            var covered = cover[cell] - overlap.Area();
            if (covered > 0 && covered <= land[cell] * (1 - Sliver))
                land[cell] = covered;
        }

        foreach (var segment in segments)
        {
            var zone = pieces.Zones[segment.Zone];
            for (var piece = segment.Start; piece < segment.End; piece++)
            {
                var cell = zone.Cells[piece];
                if (land[cell] < cover[cell])
                    zone.Fractions[piece] /= cover[cell] / land[cell];
            }
        }
        return cover.Zip(land, (counted, own) => counted - own).Sum();
    }

    /// <summary>
    /// The cells with several pieces, none of which fills it. Pieces that add up to just one cell are taken to be neighbours, unless
    /// their sizes are round: in shapes drawn along the grid, an overlap and a gap often cancel.
    /// </summary>
    private static List<ushort> SuspectCells(Pieces pieces, Segment[] segments, double[] cover)
    {
        const double RoundParts = 360_000;
        var parts = new int[Tile.Cells];
        var largest = new double[Tile.Cells];
        var cells = new List<ushort>();
        foreach (var segment in segments)
        {
            var zone = pieces.Zones[segment.Zone];
            for (var piece = segment.Start; piece < segment.End; piece++)
            {
                var cell = zone.Cells[piece];
                largest[cell] = Math.Max(largest[cell], zone.Fractions[piece]);
                if (++parts[cell] == 2)
                    cells.Add(cell);
            }
        }

        static bool IsRound(double fraction) => Math.Abs(Math.IEEERemainder(fraction, 1 / RoundParts)) <= Rounding;
        return cells.FindAll(cell => largest[cell] < 1 - Rounding && (Math.Abs(cover[cell] - 1) > Rounding || IsRound(largest[cell])));
    }

    private static void AddOutlines(ZonePieces zone, Segment segment, Dictionary<ushort, CellOverlap> overlaps)
    {
        var cells = zone
            .Cells[segment.Start..segment.End]
            .Where(overlaps.ContainsKey)
            .Select(cell => (At: segment.Tile.Locate(cell), Overlap: overlaps[cell]))
            .ToList();
        if (cells.Count == 0)
            return;

        var window = segment.Tile.Window;
        var inColumn = Enumerable.Range(window.Col, window.Cols).Select(col => cells.FindAll(cell => cell.At.Col == col)).ToList();
        foreach (var (vertices, sign) in zone.RingsIn(window))
        {
            for (var i = 1; i < vertices.Length; i++)
            {
                var (from, to) = (vertices[i - 1], vertices[i]);
                var first = (int)Math.Clamp(Math.Min(from.X, to.X), window.Col, window.EndCol);
                var end = (int)Math.Clamp(Math.Ceiling(Math.Max(from.X, to.X)), window.Col, window.EndCol);
                for (var column = first; column < end; column++)
                {
                    foreach (var ((col, row), overlap) in inColumn[column - window.Col])
                        overlap.Add(new Vertex(from.X - col, from.Y - row), new Vertex(to.X - col, to.Y - row), sign);
                }
            }
        }
    }
}
