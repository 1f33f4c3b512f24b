namespace Raster.Downscale.Grids.Regridding;

/// <summary>Cells that are upright rectangles among the pixels, as they are where grid and raster share a CRS.</summary>
internal sealed class RectangularOutlines : CellOutlines
{
    public RectangularOutlines(Grid grid, Tile tile, bool[] needed, PixelSpace space)
    {
        var window = tile.Window;
        Vertex[] edges = [.. Enumerable.Range(0, Tile.Size + 1).Select(k => space.At(grid.X(window.Col + k), grid.Y(window.Row + k)))];
        for (var cell = 0; cell < Tile.Cells; cell++)
        {
            if (!needed[cell])
                continue;
            var (row, col) = Math.DivRem(cell, Tile.Size);
            double x0 = edges[col].X,
                x1 = edges[col + 1].X,
                y0 = edges[row].Y,
                y1 = edges[row + 1].Y;
            Boxes[cell] = new CellBox(
                Math.Min(x0, x1),
                Math.Min(y0, y1),
                Math.Max(x0, x1),
                Math.Max(y0, y1),
                Math.Abs((x1 - x0) * (y1 - y0))
            );
        }
    }

    public override ReadOnlySpan<double> Cover(int cell, double shift, Window pixels, CoverScratch scratch)
    {
        var box = Boxes[cell];
        var weights = scratch.Weights((int)pixels.Count);
        var at = 0;
        for (var row = pixels.Row; row < pixels.EndRow; row++)
        {
            var height = Math.Min(box.MaxY, row + 1) - Math.Max(box.MinY, row);
            weights.Slice(at, pixels.Cols).Fill(height);
            weights[at] = height * Width(pixels.Col);
            at += pixels.Cols;
            weights[at - 1] = height * Width(pixels.EndCol - 1);
        }
        return weights;

        double Width(int col) => Math.Min(box.MaxX + shift, col + 1) - Math.Max(box.MinX + shift, col);
    }
}
