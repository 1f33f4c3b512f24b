using Raster.Downscale.Expressions;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>A point with its combination of keys and its amount, which is NaN if unknown.</summary>
internal readonly record struct PointRow(double X, double Y, int Combination, double Value);

/// <summary>The rows of a table of points, such as a dot map. As a layer, they give each cell the sum of the points in it.</summary>
internal sealed class PointRows(string name, Place place, Crs crs, PointRow[] rows)
{
    private ILookup<(int Combination, Tile Tile), (int Cell, double Value)>? _onGrid;

    public Field FieldOf(int combination, string? unit, Catalog catalog)
    {
        var onGrid = _onGrid ??= PlaceOnGrid(catalog);
        return catalog.Fields.Amounts(unit, tile =>
        {
            var cells = new double[Tile.Cells];
            foreach (var (cell, value) in onGrid[(combination, tile)])
                cells[cell] += value;
            return cells;
        });
    }

    private ILookup<(int, Tile), (int, double)> PlaceOnGrid(Catalog catalog)
    {
        var grid = catalog.Territory.Grid;
        double[] x = Array.ConvertAll(rows, row => row.X),
            y = Array.ConvertAll(rows, row => row.Y);
        catalog.Workspace.Projections.Between(crs, grid.Crs, place)?.Invoke(x, y);

        var placed = new List<(int Combination, Tile Tile, int Cell, double Value)>();
        foreach (var (index, row) in rows.Index().Where(row => !double.IsNaN(row.Item.Value)))
        {
            var east = grid.Crs.IsGeographic ? x[index] - (360 * Math.Floor((x[index] - grid.West) / 360)) : x[index];
            var cell = Window.Covering(
                grid.ColAt(east),
                grid.RowAt(y[index]),
                Math.Floor(grid.ColAt(east)) + 1,
                Math.Floor(grid.RowAt(y[index])) + 1,
                grid.Window
            );
            placed.AddRange(Tile.Over(cell).Select(tile => (row.Combination, tile, tile.Window.IndexOf(cell.Col, cell.Row), row.Value)));
        }

        var inside = placed
            .GroupBy(point => point.Tile)
            .Sum(points => catalog.Territory.Footprint.Cover(points.Key) is var cover ? points.Count(point => cover[point.Cell] > 0) : 0);
        if (inside == 0)
            throw place.Error($"No point of '{name}' with a value lies in the zones. Check its 'crs', and that 'x' is east and 'y' north.");
        if (inside < rows.Length)
        {
            catalog.Workspace.Notes.Add(
                $"table {name}",
                $"{Words.Number(rows.Length - inside)} of {Words.Count(rows.Length, "point")} left out, "
                    + "being outside the zones' cells or without a value."
            );
        }

        return placed.ToLookup(point => (point.Combination, point.Tile), point => (point.Cell, point.Value));
    }
}
