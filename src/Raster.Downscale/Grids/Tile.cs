namespace Raster.Downscale.Grids;

/// <summary>A square of the grid, the unit in which layers are read and computed. Tiles go on past the grid's edges.</summary>
internal readonly record struct Tile(int Across, int Down)
{
    public const int Size = 1 << Bits;
    public const int Cells = Size * Size;

    private const int Bits = 7;

    public Window Window => new(Across * Size, Down * Size, Size, Size);

    /// <summary>The tiles that a window touches, row by row.</summary>
    public static IEnumerable<Tile> Over(Window window)
    {
        for (var down = window.Row >> Bits; !window.IsEmpty && down <= (window.EndRow - 1) >> Bits; down++)
        {
            for (var across = window.Col >> Bits; across <= (window.EndCol - 1) >> Bits; across++)
                yield return new Tile(across, down);
        }
    }

    /// <summary>The grid column and row of one of the tile's cells.</summary>
    public (int Col, int Row) Locate(int cell) => ((Across * Size) + (cell % Size), (Down * Size) + (cell / Size));
}
