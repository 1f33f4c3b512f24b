using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>A raster's own values on the grid, or the share of some of its classes.</summary>
internal sealed class RasterField(RasterSource source, double[]? classes, ZoneOutline outline, TileCache cache)
    : CellField(cache, classes is null ? source.Quantity : Quantity.CellRate(Unit.One), tile => source.Regrid(tile, classes))
{
    private readonly TileCache _cache = cache;

    public RasterSource Source { get; } = source;

    /// <summary>Null for the raster's own values.</summary>
    public double[]? Classes { get; } = classes;

    public override bool IsFloat32 => Classes is null && Source.IsFloat32;

    public override double Rounding => Classes is null ? Source.StoredError : 0;

    public override Field? KnownShare =>
        Classes is null && Source.AveragesKnownPixels
            ? field ??= new CellField(_cache, Quantity.CellRate(Unit.One), Source.KnownShare)
            : null;

    public override double[] Evaluate(Sites sites)
    {
        if (!Source.IsClipped || outline.WiderLevelOf(sites.Level) is not { } wider)
            return base.Evaluate(sites);

        var tile = sites.Segment.Tile;
        return sites.Gather(_cache.Get((this, wider), tile, Tile.Cells * sizeof(double), () => Source.Regrid(tile, Classes, wider)));
    }
}
