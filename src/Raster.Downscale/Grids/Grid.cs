using NetTopologySuite.Geometries;

namespace Raster.Downscale.Grids;

/// <summary>A north-up grid. Columns count from the west and rows from the north, both from 0.</summary>
internal sealed record Grid(Crs Crs, double West, double North, double CellWidth, double CellHeight, int Cols, int Rows)
{
    public Window Window => new(0, 0, Cols, Rows);

    /// <summary>West, south, east and north, in the order that a pipeline gives them.</summary>
    public double[] Bounds => [X(0), Y(Rows), X(Cols), Y(0)];

    public Envelope Extent => new(X(0), X(Cols), Y(Rows), Y(0));

    /// <summary>About how long a cell's longer side is.</summary>
    public double CellMetres => Math.Max(CellWidth, CellHeight) * Crs.MetresPerUnit;

    /// <summary>The x of a column's west edge; add 0.5 for its centre.</summary>
    public double X(double col) => West + (col * CellWidth);

    /// <summary>The y of a row's north edge; add 0.5 for its centre.</summary>
    public double Y(double row) => North - (row * CellHeight);

    public double ColAt(double x) => Snap((x - West) / CellWidth, 1e-9);

    public double RowAt(double y) => Snap((North - y) / CellHeight, 1e-9);

    /// <summary>The cell that a point lies in, and its position in units of cells; null beyond a margin of cells round the grid.</summary>
    public (Tile Tile, int Cell, double Col, double Row)? Locate(double x, double y, int margin = 0)
    {
        var (col, row) = (ColAt(Crs.IsGeographic ? x - (360 * Math.Floor((x - X(Cols / 2.0) + 180) / 360)) : x), RowAt(y));
        if (!(col >= -margin && col < Cols + margin && row >= -margin && row < Rows + margin))
            return null;
        var tile = new Tile((int)Math.Floor(col / Tile.Size), (int)Math.Floor(row / Tile.Size));
        return (tile, tile.Window.IndexOf((int)Math.Floor(col), (int)Math.Floor(row)), col, row);
    }

    /// <summary>
    /// A tile's values, from a function that knows only the grid's own columns. On a grid round the globe, the columns beyond one edge
    /// are those inside the other.
    /// </summary>
    public double[] Wrapped(Tile tile, Func<Tile, double[]> valuesOf)
    {
        var window = tile.Window;
        var circlesTheGlobe = Crs.IsGeographic && Math.Abs((Cols * CellWidth) - 360) < 0.01 * CellWidth;
        if (!circlesTheGlobe || (window.Col >= 0 && window.EndCol <= Cols))
            return valuesOf(tile);

        var values = new double[Tile.Cells];
        var read = new Dictionary<Tile, double[]>();
        for (var shift = (int)Math.Floor((double)window.Col / Cols) * Cols; shift < window.EndCol; shift += Cols)
        {
            var inside = (window with { Col = window.Col - shift }).Intersect(window with { Col = 0, Cols = Cols });
            var strip = new double[inside.Count];
            foreach (var source in Tile.Over(inside))
            {
                if (!read.ContainsKey(source))
                    read[source] = valuesOf(source);
                source.Window.CopyTo<double>(read[source], inside, strip);
            }
            (inside with { Col = inside.Col + shift }).CopyTo<double>(strip, window, values);
        }
        return values;
    }

    /// <summary>A cell's centre, for messages.</summary>
    public string Describe((int Col, int Row) cell) =>
        $"{(Crs.IsGeographic ? "lon" : "x")} {Words.Value(X(cell.Col + 0.5))}, "
        + $"{(Crs.IsGeographic ? "lat" : "y")} {Words.Value(Y(cell.Row + 0.5))}";

    /// <summary>Puts a position that misses a cell edge only by rounding on that edge, so that no sliver appears beside it.</summary>
    public static double Snap(double position, double tolerance)
    {
        var edge = Math.Round(position);
        return Math.Abs(position - edge) < tolerance ? edge : position;
    }
}
