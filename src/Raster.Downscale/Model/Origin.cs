namespace Raster.Downscale.Model;

/// <summary>One combination of keys of a layer that was shared out from statistics, and that another layer is worked out from.</summary>
/// <param name="Result">The layer that was shared out.</param>
/// <param name="Combination">Its combination of keys.</param>
/// <param name="IsFactor">Whether the other layer is a multiple of it.</param>
internal sealed record Origin(LayerResult Result, int Combination, bool IsFactor);
