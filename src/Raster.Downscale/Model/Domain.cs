using Raster.Downscale.Grids;

namespace Raster.Downscale.Model;

/// <summary>The land that a pipeline works on.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="Measures">Its cells' areas and positions.</param>
/// <param name="Footprint">The cells that are read.</param>
/// <param name="FirstLevel">The first level that is within no other, which is used where nothing names one.</param>
internal sealed record Domain(Grid Grid, CellMeasures Measures, Footprint Footprint, ZoneLevel FirstLevel);
