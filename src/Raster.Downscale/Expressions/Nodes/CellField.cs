using Raster.Downscale.Grids;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>A field that has one value in each cell, whichever zone a piece belongs to. Its tiles are cached.</summary>
internal class CellField(TileCache cache, Quantity quantity, Func<Tile, double[]> compute, params Field[] operands)
    : Field(quantity, operands)
{
    public double[] In(Tile tile) => cache.Get(this, tile, Tile.Cells * sizeof(double), () => compute(tile));

    /// <summary>Any window, put together from the tiles that it touches.</summary>
    public double[] In(Window window)
    {
        var values = new double[window.Count];
        foreach (var tile in Tile.Over(window))
            tile.Window.CopyTo<double>(In(tile), window, values);
        return values;
    }

    public override double[] Evaluate(Sites sites) => sites.Gather(In(sites.Segment.Tile));
}
