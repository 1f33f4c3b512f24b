using Raster.Downscale.Grids;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>A field that has one value in each cell, whichever zone a piece belongs to. Its tiles are cached.</summary>
internal sealed class CellField(TileCache cache, Func<Tile, double[]> compute, params Field[] operands) : Field(operands)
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
