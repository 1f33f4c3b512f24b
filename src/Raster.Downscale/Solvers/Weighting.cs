namespace Raster.Downscale.Solvers;

/// <summary>Whose departure from the prior costs how much, when columns compete for a row.</summary>
public enum Weighting
{
    /// <summary>Every hectare counts the same, whichever column it belongs to.</summary>
    Area,

    /// <summary>Every column counts the same, whatever its total, so small ones keep closer to their prior (You and Wood).</summary>
    Shares,
}
