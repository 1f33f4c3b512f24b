namespace Raster.Downscale.Grids.Regridding;

/// <summary>What a raster's numbers mean, which decides how they are brought onto the grid.</summary>
internal enum LayerKind
{
    /// <summary>The area-weighted mean of the pixels that have a value.</summary>
    Value,

    /// <summary>The area-weighted mean, with missing pixels as 0.</summary>
    Fraction,

    /// <summary>The sum, with each pixel divided among the cells by area.</summary>
    Count,

    /// <summary>The value that covers the largest area; of two equal ones, the lower.</summary>
    Class,
}
