namespace Raster.Downscale.Inputs.Layers;

/// <summary>What a raster had in one tile's needed cells.</summary>
/// <param name="HasValues">Whether any cell got a value.</param>
/// <param name="Amount">For a count or fraction, its sum over the cells that the zones touch.</param>
/// <param name="Outside">The part of that which falls to land outside the zones.</param>
/// <param name="Beyond">Its sum over the cells that were read, and that the zones do not touch.</param>
internal readonly record struct TileFindings(bool HasValues, double Amount, double Outside, double Beyond)
{
    public static TileFindings Of(double[] cells, double[] cover)
    {
        double amount = 0;
        double outside = 0;
        double beyond = 0;
        for (var i = 0; i < cover.Length; i++)
        {
            if (!(cells[i] > 0))
                continue;
            if (cover[i] > 0)
            {
                amount += cells[i];
                outside += cells[i] * (1 - cover[i]);
            }
            else
            {
                beyond += cells[i];
            }
        }
        return new TileFindings(!Array.TrueForAll(cells, double.IsNaN), amount, outside, beyond);
    }
}
