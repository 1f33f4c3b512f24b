using Raster.Downscale.Grids;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Makes the fields of one run, and hands out the same object when asked for the same thing again.</summary>
internal sealed class FieldFactory
{
    private readonly CellMeasures _measures;
    private readonly TileCache _cache;
    private readonly Dictionary<Recipe, Field> _made = [];
    private readonly Dictionary<string, Field> _builtIn;

    public FieldFactory(CellMeasures measures, TileCache cache)
    {
        (_measures, _cache) = (measures, cache);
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
            new CellField(_cache, tile => Neighbourhoods.Slope(cells, tile, _measures, CellArea.In(tile)), heights)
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
