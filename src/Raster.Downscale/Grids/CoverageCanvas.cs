namespace Raster.Downscale.Grids;

/// <summary>
/// The exact share of each cell of a window that rings cover. Every edge adds its signed height to all that lies east of
/// it, split by area in the cells that it crosses; a running sum along each row then gives the coverage.
/// </summary>
internal sealed class CoverageCanvas
{
    private double[] _changes = [];
    private Window _window;

    public void Start(Window window)
    {
        _window = window;
        if (_changes.Length < window.Count)
            _changes = new double[window.Count];
        else
            Array.Clear(_changes, 0, (int)window.Count);
    }

    /// <summary>
    /// Adds a ring given in cells, moved east by some cells. Use the sign of its signed area, or the opposite for a hole.
    /// </summary>
    public void Add(ReadOnlySpan<Vertex> ring, int sign, double shift = 0)
    {
        var west = _window.Col - shift;
        var from = ring[^1];
        foreach (var to in ring)
        {
            if (to.Y > from.Y)
                AddEdge(from.X - west, from.Y - _window.Row, to.X - west, to.Y - _window.Row, -sign);
            else if (to.Y < from.Y)
                AddEdge(to.X - west, to.Y - _window.Row, from.X - west, from.Y - _window.Row, sign);
            from = to;
        }
    }

    /// <summary>The coverage of the window's cells. Values within <paramref name="noise"/> of 0 or 1 become exactly that.</summary>
    public Span<double> Finish(double noise)
    {
        var coverage = _changes.AsSpan(0, (int)_window.Count);
        for (var start = 0; start < coverage.Length; start += _window.Cols)
        {
            double sum = 0;
            foreach (ref var cell in coverage.Slice(start, _window.Cols))
            {
                sum += cell;
                if (sum < noise)
                    cell = 0;
                else if (sum > 1 - noise)
                    cell = 1;
                else
                    cell = sum;
            }
        }
        return coverage;
    }

    private void AddEdge(double x0, double y0, double x1, double y1, int sign)
    {
        if (y1 <= 0 || y0 >= _window.Rows)
            return;
        double XAt(double y) => y == y1 ? x1 : x0 + ((x1 - x0) * ((y - y0) / (y1 - y0)));
        for (var row = (int)Math.Max(y0, 0); row < _window.Rows && row < y1; row++)
        {
            var top = Math.Max(y0, row);
            var bottom = Math.Min(y1, row + 1);
            var a = XAt(top);
            var b = XAt(bottom);
            AddWithinRow(_changes.AsSpan(row * _window.Cols, _window.Cols), Math.Min(a, b), Math.Max(a, b), sign * (bottom - top));
        }
    }

    private static void AddWithinRow(Span<double> row, double west, double east, double height)
    {
        if (east <= 0)
        {
            row[0] += height;
            return;
        }
        if (west < 0)
            row[0] += height * (-west / (east - west));

        for (var col = (int)Math.Clamp(west, 0, row.Length); col < row.Length; col++)
        {
            var from = Math.Max(west, col);
            var to = Math.Min(east, col + 1);
            var part = east == west ? height : height * ((to - from) / (east - west));
            var westOfEdge = ((from - col) + (to - col)) / 2;
            row[col] += part * (1 - westOfEdge);
            if (col + 1 < row.Length)
                row[col + 1] += part * westOfEdge;
            if (to == east)
                break;
        }
    }
}
