using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Uncertainty;

namespace Raster.Downscale.Model;

/// <summary>How far a learned prior missed the figures that its fits did not see.</summary>
internal interface IHeldOutErrors
{
    /// <summary>The zones of those figures.</summary>
    ZoneLevel Level { get; }

    Unit Unit { get; }

    /// <summary>Null if there were too few figures. Call once the step has run.</summary>
    ErrorModel? Of(int combination);
}

/// <summary>The bounds of a sum, as multiples of its estimate.</summary>
internal readonly record struct BoundRatios(double Low, double High);

/// <summary>The other maps that an allocation might as well have given.</summary>
internal interface IDraws
{
    /// <summary>The share of them that an interval holds.</summary>
    double Probability { get; }

    /// <summary>For each set of combinations, the bounds of their sum in each zone of a level that the layer's is connected to.</summary>
    BoundRatios[][] BoundsOfSums(ZoneLevel target, IReadOnlyList<int[]> sets);
}
