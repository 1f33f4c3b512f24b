namespace Raster.Downscale.Inputs.Layers;

/// <summary>What a raster had in one tile's needed cells.</summary>
/// <param name="HasValues">Whether any cell got a value.</param>
/// <param name="Amount">For a count or fraction, its sum over the cells that the zones touch.</param>
/// <param name="Outside">The part of that which falls to land outside the zones.</param>
internal readonly record struct TileFindings(bool HasValues, double Amount, double Outside)
{
    public static TileFindings Of(double[] cells, double[] cover)
    {
        double amount = 0,
            outside = 0;
        for (var i = 0; i < cover.Length; i++)
        {
            if (cover[i] > 0 && cells[i] > 0)
                (amount, outside) = (amount + cells[i], outside + (cells[i] * (1 - cover[i])));
        }
        return new TileFindings(!Array.TrueForAll(cells, double.IsNaN), amount, outside);
    }
}
