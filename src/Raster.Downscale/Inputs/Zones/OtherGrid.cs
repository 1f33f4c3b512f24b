using System.Globalization;
using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>
/// A second grid, whose cells under some zones are made a level of the pipeline's grid so that layers can be summed over
/// them.
/// </summary>
internal sealed class OtherGrid
{
    public const int MostCells = 1_000_000;

    private readonly Window _window;

    public OtherGrid(string name, GridSettings settings, ZoneLevel zones, Workspace workspace)
    {
        var main = zones.Pieces.Grid;
        var layout = new GridLayout(settings, () => main.Crs, workspace);
        var extent = ExtentOf(zones, workspace.Projections.Between(main.Crs, layout.Crs, settings.Location));
        var grid = layout.Cover(extent, workspace.Notes);
        _window = Window.Covering(
            grid.ColAt(extent.MinX),
            grid.RowAt(extent.MaxY),
            grid.ColAt(extent.MaxX),
            grid.RowAt(extent.MinY),
            grid.Window
        );
        if (_window.IsEmpty)
            throw settings.Location.Error("This grid lies wholly outside the zones. Check its CRS and its 'bounds' or 'like'.");
        if (_window.Count > MostCells)
        {
            throw layout.Location.Error(
                $"This grid has {Words.Number(_window.Count)} cells over the zones, and the limit is {Words.Number(MostCells)}. "
                    + "Choose larger cells."
            );
        }

        var toMain = workspace.Projections.Between(grid.Crs, main.Crs, settings.Location);
        var shapes = workspace.Workers.Map((int)_window.Count, cell =>
        {
            var (col, row) = (_window.Col + (cell % _window.Cols), _window.Row + (cell / _window.Cols));
            var box = Shapes.Box(new Envelope(grid.X(col), grid.X(col + 1), grid.Y(row + 1), grid.Y(row)));
            return (toMain is null ? box : ShapeProjection.Project(box, grid.Crs, main.Crs, toMain)) is { } shape
                ? ShapeProjection.InCells(shape, main)
                : Shapes.Collect([]);
        });
        string[] ids = [.. shapes.Select((_, cell) => cell.ToString(CultureInfo.InvariantCulture))];
        Cells = new ZoneLevel(name, "the other grid", ids, ids, new Pieces(main, shapes, workspace.Workers));
        var whole = Shapes.Box(new Envelope(_window.Col, _window.EndCol, _window.Row, _window.EndRow));
        Whole = new ZoneLevel("grid", "the other grid", ["all"], ["all"], new Pieces(grid, [whole], workspace.Workers));
    }

    /// <summary>Its cells as zones on the pipeline's grid.</summary>
    public ZoneLevel Cells { get; }

    /// <summary>The same cells as the pieces of one zone on this grid, for writing.</summary>
    public ZoneLevel Whole { get; }

    /// <summary>Puts values for the zones of <see cref="Cells"/> in the order of the pieces of <see cref="Whole"/>.</summary>
    public double[] ToPieces(double[] byCell)
    {
        var pieces = Whole.Pieces.Zones[0];
        return
        [
            .. pieces
                .Segments.SelectMany(segment => pieces.Cells[segment.Start..segment.End].Select(cell => segment.Tile.Locate(cell)))
                .Select(at => byCell[_window.IndexOf(at.Col, at.Row)]),
        ];
    }

    private static Envelope ExtentOf(ZoneLevel zones, PointTransform? transform)
    {
        var (grid, extent) = (zones.Pieces.Grid, new Envelope());
        foreach (var zone in zones.Pieces.Zones.Where(zone => zone.Count > 0))
        {
            var outline = new Densifier(zone.Shape.ConvexHull()) { DistanceTolerance = 0.5, Validate = false }
                .GetResultGeometry()
                .Coordinates;
            double[] x = Array.ConvertAll(outline, point => grid.X(Math.Clamp(point.X, 0, grid.Cols))),
                y = Array.ConvertAll(outline, point => grid.Y(Math.Clamp(point.Y, 0, grid.Rows)));
            transform?.Invoke(x, y);
            foreach (var (east, north) in x.Zip(y).Where(point => !double.IsNaN(point.First)))
                extent.ExpandToInclude(east, north);
        }
        return extent;
    }
}
