using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Makes the fields of one run, and hands out the same object when asked for the same thing again.</summary>
internal sealed class FieldFactory
{
    private readonly Domain _domain;
    private readonly Notes _notes;
    private readonly TileCache _cache;
    private readonly Dictionary<Recipe, Field> _made = [];
    private readonly Dictionary<string, Field> _builtIn;

    public FieldFactory(Domain domain, TileCache cache, Workers workers, Notes notes)
    {
        var measures = domain.Measures;
        _domain = domain;
        _cache = cache;
        _notes = notes;
        Workers = workers;
        var grid = measures.Grid;
        CellArea = new CellField(cache, tile => measures.Hectares(tile.Window)) { SizePower = 1, Unit = "ha" };
        _builtIn = new()
        {
            ["cell_area"] = CellArea,
            ["x"] = new CellField(cache, tile => [.. Enumerable.Range(0, Tile.Cells).Select(cell => grid.X(tile.Locate(cell).Col + 0.5))]),
            ["y"] = new CellField(cache, tile => [.. Enumerable.Range(0, Tile.Cells).Select(cell => grid.Y(tile.Locate(cell).Row + 0.5))]),
            ["lon"] = new CellField(cache, tile => measures.Centres(tile.Window).Lon),
            ["lat"] = new CellField(cache, tile => measures.Centres(tile.Window).Lat),
        };
    }

    public static IReadOnlyList<string> BuiltInNames { get; } = ["cell_area", "x", "y", "lon", "lat"];

    public CellField CellArea { get; }

    public Workers Workers { get; }

    /// <summary>Gets fields ready to be evaluated on a level. Call while planning, before any tile is read.</summary>
    public void Connect(IReadOnlyCollection<Field> fields, ZoneLevel level)
    {
        _domain.Footprint.WidenTo(fields.Select(field => field.Reach).DefaultIfEmpty(0).Max());
        foreach (var field in FieldLevels.PieceFieldsOf(fields))
            field.Connect(level, Workers, _notes);
    }

    public Field BuiltIn(string name) => _builtIn[name];

    public Field Constant(double value) => Once(value, [], () => new ConstantField(value));

    public Field Apply(Operation operation, params Field[] operands) => Once(operation, operands, () => operation.Of(operands));

    /// <summary>Amounts that are given cell by cell.</summary>
    public Field Amounts(string? unit, Func<Tile, double[]> compute) => new CellField(_cache, compute) { SizePower = 1, Unit = unit };

    public Field ByTile(Func<Tile, double[]> compute) => new CellField(_cache, compute);

    public Field Slope(Field heights)
    {
        var cells = ByCell(heights);
        return Once("slope", [heights], () =>
            new CellField(_cache, tile => Neighbourhoods.Slope(cells, tile, _domain.Measures, CellArea.In(tile)), heights)
            {
                Reach = heights.Reach + 1,
                Unit = "degrees",
            }
        );
    }

    public Field FocalMean(Field layer, int radius)
    {
        var cells = ByCell(layer);
        return Once(("focal_mean", radius), [layer], () => new CellField(
                _cache,
                tile => Neighbourhoods.FocalMean(cells, tile, radius),
                layer
            )
        {
            Reach = layer.Reach + radius,
            SizePower = layer.SizePower,
            Unit = layer.Unit,
        });
    }

    /// <summary>The field that was made for this description and these operands, or else a new one.</summary>
    public Field Once(object description, Field[] operands, Func<Field> make)
    {
        var recipe = new Recipe(description, operands);
        return _made.TryGetValue(recipe, out var field) ? field : _made[recipe] = make();
    }

    private CellField ByCell(Field field) =>
        field as CellField ?? (CellField)Once("cells", [field], () => new CellField(_cache, tile => Sites.CellsOf(tile)[field], field));

    private sealed record Recipe(object Description, Field[] Operands)
    {
        public bool Equals(Recipe? other) =>
            other is not null && Description.Equals(other.Description) && Operands.SequenceEqual(other.Operands);

        public override int GetHashCode() => Operands.Aggregate(Description.GetHashCode(), HashCode.Combine);
    }
}
