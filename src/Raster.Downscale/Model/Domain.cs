using Raster.Downscale.Grids;

namespace Raster.Downscale.Model;

/// <summary>The land that a pipeline works on.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="Measures">Its cells' areas and positions.</param>
/// <param name="Footprint">The cells that are read.</param>
/// <param name="FirstLevel">The first level that is within no other, which is used where nothing names one.</param>
internal sealed record Domain(Grid Grid, CellMeasures Measures, Footprint Footprint, ZoneLevel FirstLevel)
{
    /// <summary>Whether cells differ in area by more than 1%, as those of a grid in degrees do.</summary>
    public bool HasUnequalCells()
    {
        int[] cols = [0, Grid.Cols / 2, Grid.Cols - 1];
        int[] rows = [0, Grid.Rows / 2, Grid.Rows - 1];
        var areas = cols.SelectMany(col => rows.Select(row => Measures.Hectares(new Window(col, row, 1, 1))[0])).ToList();
        return areas.Max() > 1.01 * areas.Min();
    }
}
