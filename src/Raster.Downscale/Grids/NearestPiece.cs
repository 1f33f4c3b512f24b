namespace Raster.Downscale.Grids;

/// <summary>Finds the piece of some zones that is nearest to a cell, searching row by row outwards. The zones must have a piece.</summary>
internal sealed class NearestPiece(Pieces level, IEnumerable<int> zones)
{
    // Built on first use: most families of zones have no stray piece to place.
    private Dictionary<int, (int Col, int Zone, int Piece)[]>? _rows;

    public (int Zone, int Piece) To((int Col, int Row) cell)
    {
        _rows ??= zones
            .SelectMany(zone => level.Zones[zone].Segments)
            .SelectMany(segment =>
                Enumerable
                    .Range(segment.Start, segment.Count)
                    .Select(piece => (Cell: segment.Tile.Locate(level.Zones[segment.Zone].Cells[piece]), segment.Zone, Piece: piece))
            )
            .GroupBy(found => found.Cell.Row, found => (found.Cell.Col, found.Zone, found.Piece))
            .ToDictionary(row => row.Key, row => row.Order().ToArray());

        var leastSquaredDistance = long.MaxValue;
        var nearest = (Zone: -1, Piece: -1);
        void Search(int row)
        {
            if (!_rows.TryGetValue(row, out var pieces))
                return;

            // The key sorts before every piece of the cell's column, so the nearest in this row is on one side of it or the other.
            var next = ~Array.BinarySearch(pieces, (cell.Col, -1, -1));
            for (var at = Math.Max(0, next - 1); at <= next && at < pieces.Length; at++)
            {
                long across = pieces[at].Col - cell.Col;
                long down = row - cell.Row;
                var squaredDistance = (across * across) + (down * down);
                if (squaredDistance < leastSquaredDistance)
                {
                    leastSquaredDistance = squaredDistance;
                    nearest = (pieces[at].Zone, pieces[at].Piece);
                }
            }
        }

        for (var away = 0; away < level.Grid.Rows && (long)away * away < leastSquaredDistance; away++)
        {
            Search(cell.Row - away);
            Search(cell.Row + away);
        }
        return nearest;
    }
}
