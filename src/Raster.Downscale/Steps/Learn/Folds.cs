using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Steps.Learn;

/// <summary>Which zones are held out together. That rests on the polygons alone, so no figure can change it.</summary>
/// <param name="Level">The level whose zones are held out.</param>
/// <param name="Count">Its zones are dealt into so many folds.</param>
internal sealed record Folds(ZoneLevel Level, int Count)
{
    /// <summary>The fold of the fit that sees every zone.</summary>
    public const int None = -1;

    /// <summary>The fold of a zone of a level that is in <see cref="Level"/>.</summary>
    public int Of(ZoneLevel level, int zone) => level.AncestorOf(zone, Level) is not Nesting.NoParent and var own ? own % Count : None;
}
