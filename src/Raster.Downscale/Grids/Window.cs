using System.Runtime.CompilerServices;

namespace Raster.Downscale.Grids;

/// <summary>A rectangle of cells. Arrays over a window run row by row from its north-west corner.</summary>
internal readonly record struct Window(int Col, int Row, int Cols, int Rows)
{
    public int EndCol => Col + Cols;

    public int EndRow => Row + Rows;

    public long Count => (long)Cols * Rows;

    public bool IsEmpty => Cols <= 0 || Rows <= 0;

    /// <summary>The cells of <paramref name="within"/> that a box touches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Window Covering(double minX, double minY, double maxX, double maxY, Window within)
    {
        double col = Math.Max(Math.Floor(minX), within.Col),
            row = Math.Max(Math.Floor(minY), within.Row);
        double cols = Math.Min(Math.Ceiling(maxX), within.EndCol) - col,
            rows = Math.Min(Math.Ceiling(maxY), within.EndRow) - row;
        return cols > 0 && rows > 0 ? new Window((int)col, (int)row, (int)cols, (int)rows) : default;
    }

    public Window Intersect(Window other) => Covering(Col, Row, EndCol, EndRow, other);

    public Window Union(Window other)
    {
        if (IsEmpty || other.IsEmpty)
            return IsEmpty ? other : this;
        int col = Math.Min(Col, other.Col),
            row = Math.Min(Row, other.Row);
        return new Window(col, row, Math.Max(EndCol, other.EndCol) - col, Math.Max(EndRow, other.EndRow) - row);
    }

    public Window Widen(int cells) => new(Col - cells, Row - cells, Cols + (2 * cells), Rows + (2 * cells));

    public int IndexOf(int col, int row) => ((row - Row) * Cols) + (col - Col);

    public (Window First, Window Second) Halves() =>
        Cols >= Rows
            ? (this with { Cols = Cols / 2 }, this with { Col = Col + (Cols / 2), Cols = Cols - (Cols / 2) })
            : (this with { Rows = Rows / 2 }, this with { Row = Row + (Rows / 2), Rows = Rows - (Rows / 2) });

    /// <summary>Copies the cells that this window shares with another.</summary>
    public void CopyTo<T>(ReadOnlySpan<T> values, Window target, Span<T> targetValues)
    {
        var shared = Intersect(target);
        for (var row = shared.Row; row < shared.EndRow; row++)
            values.Slice(IndexOf(shared.Col, row), shared.Cols).CopyTo(targetValues[target.IndexOf(shared.Col, row)..]);
    }
}
