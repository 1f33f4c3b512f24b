using Raster.Downscale.Quantities;

namespace Raster.Downscale.Planning;

/// <summary>What a step does with an input's values, and so which quantity they must be.</summary>
internal enum Use
{
    /// <summary>Reads them as they are, as a covariate or a mask. A zone's figure holds in each of its cells.</summary>
    Value,

    /// <summary>Takes them for shares from 0 to 1.</summary>
    Share,

    /// <summary>Multiplies hectares by them, to give an amount.</summary>
    Yield,

    /// <summary>Shares an amount among cells in proportion to them: an amount per cell, in any unit.</summary>
    Weight,

    /// <summary>Places no more than they allow: an amount per cell.</summary>
    Cap,

    /// <summary>Adds them up over zones: an amount.</summary>
    Sum,

    /// <summary>Averages them over zones.</summary>
    Mean,

    /// <summary>Writes them cell by cell.</summary>
    Map,
}

/// <summary>The quantity that a step's input takes.</summary>
/// <param name="Use">What is done with it.</param>
/// <param name="Unit">The unit that it must be in, or for a yield that of the amount; null if any will do.</param>
/// <param name="Owner">What that unit belongs to, as in "the totals".</param>
internal sealed record Takes(Use Use, Unit? Unit = null, string Owner = "")
{
    public static Takes Value { get; } = new(Use.Value);

    public static Takes Share { get; } = new(Use.Share);

    public static Takes Weight { get; } = new(Use.Weight);
}

/// <summary>An expression that a step reads.</summary>
/// <param name="Role">What messages call it, such as "prior".</param>
/// <param name="Source">The expression as written.</param>
/// <param name="Takes">The quantity that it must be.</param>
internal sealed record StepInput(string Role, Text Source, Takes Takes);
