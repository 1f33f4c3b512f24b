using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>A point with its combination of keys and its amount, which is NaN if unknown.</summary>
internal readonly record struct PointRow(double X, double Y, int Combination, double Value);

/// <summary>The rows of a table of points: a survey, or a dot map, which as a layer gives each cell the sum of the points in it.</summary>
internal sealed class PointRows(string name, TableSettings settings, PointColumns columns, Crs crs, PointRow[] rows, Workspace workspace)
{
    private ILookup<(int Combination, Tile Tile), (int Cell, double Value)>? _onGrid;

    public PointColumns Columns => columns;

    public Crs Crs => crs;

    public int Count => rows.Length;

    public bool HasValueColumn => settings.Value is not null;

    public Field FieldOf(int combination, Unit unit, FieldFactory fields, Domain domain)
    {
        if (settings is { Value: null, Each: null })
        {
            throw settings.Location.Error(
                $"To be used as a layer, '{name}' needs either 'value', the column of amounts, or 'each', what every point stands for."
            );
        }

        var onGrid = _onGrid ??= PlaceOnGrid(domain);
        return fields.OnGrid(Quantity.CellAmount(unit), tile =>
        {
            var cells = new double[Tile.Cells];
            foreach (var (cell, value) in onGrid[(combination, tile)])
                cells[cell] += value;
            return cells;
        });
    }

    /// <summary>Each point's piece, or null where it is outside the zones' cells. Throws if all are.</summary>
    public (Segment Segment, int Piece)?[] PiecesIn(ZoneLevel level, Domain domain)
    {
        var (x, y) = In(domain.Grid.Crs);
        (Segment, int)?[] pieces = [.. x.Zip(y, new PieceFinder(level.Pieces).At)];
        return Array.Exists(pieces, piece => piece is not null) ? pieces : throw NoneInside("");
    }

    /// <summary>Each point's cell, also beyond the grid's edges; null where it has no place in the grid's CRS.</summary>
    public (Tile Tile, int Cell)?[] CellsIn(Domain domain)
    {
        var grid = domain.Grid;
        var (x, y) = In(grid.Crs);
        return
        [
            .. x.Zip(y, (east, north) =>
                grid.Locate(east, north, margin: GridLayout.MostCellsAcross) is var (tile, cell, _, _) ? (tile, cell) : ((Tile, int)?)null
            ),
        ];
    }

    /// <summary>Throws if all points lie to one side of the grid, by more than its own size.</summary>
    public void RefuseIfFarFrom(Domain domain)
    {
        var grid = domain.Grid;
        var (x, y) = In(grid.Crs);
        var (all, reach) = (
            x.Zip(y, (east, north) => grid.Locate(east, north, margin: GridLayout.MostCellsAcross))
                .OfType<(Tile, int, double Col, double Row)>()
                .ToList(),
            Math.Max(grid.Cols, grid.Rows)
        );
        if (
            all.Count == 0
            || all.Min(at => at.Col) > grid.Cols + reach
            || all.Max(at => at.Col) < -reach
            || all.Min(at => at.Row) > grid.Rows + reach
            || all.Max(at => at.Row) < -reach
        )
        {
            throw settings.Path.Location.Error(
                $"The points of '{name}' all lie far to one side of the grid. Check its 'crs', and that 'x' is east and 'y' north."
            );
        }
    }

    public (double[] X, double[] Y) In(Crs target)
    {
        double[] x = Array.ConvertAll(rows, row => row.X),
            y = Array.ConvertAll(rows, row => row.Y);
        workspace.Projections.Between(crs, target, settings.Path.Location)?.Invoke(x, y);
        return (x, y);
    }

    private PipelineException NoneInside(string which) =>
        settings.Path.Location.Error(
            $"No point of '{name}'{which} lies in the zones. Check its 'crs', and that 'x' is east and 'y' north."
        );

    private ILookup<(int, Tile), (int, double)> PlaceOnGrid(Domain domain)
    {
        var grid = domain.Grid;
        var (x, y) = In(grid.Crs);
        var placed = new List<(int Combination, Tile Tile, int Cell, double Value)>();
        foreach (var (index, row) in rows.Index().Where(row => !double.IsNaN(row.Item.Value)))
        {
            if (grid.Locate(x[index], y[index]) is var (tile, cell, _, _))
                placed.Add((row.Combination, tile, cell, row.Value));
        }

        var inside = placed
            .GroupBy(point => point.Tile)
            .Sum(points => domain.Footprint.Cover(points.Key) is var cover ? points.Count(point => cover[point.Cell] > 0) : 0);
        if (inside == 0)
            throw NoneInside(" with a value");
        if (inside < rows.Length)
        {
            workspace.Notes.Add(
                $"table {name}",
                $"{Words.Number(rows.Length - inside)} of {Words.Count(rows.Length, "point")} left out, "
                    + "being outside the zones' cells or without a value."
            );
        }
        return placed.ToLookup(point => (point.Combination, point.Tile), point => (point.Cell, point.Value));
    }
}
