using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Makes the fields of one run, and hands out the same object when asked for the same thing again.</summary>
internal sealed class FieldFactory
{
    private readonly Domain _domain;
    private readonly TileCache _cache;
    private readonly Workers _workers;
    private readonly Notes _notes;
    private readonly Dictionary<Recipe, Field> _made = [];
    private readonly Dictionary<string, Field> _builtIn;

    public FieldFactory(Domain domain, TileCache cache, Workers workers, Notes notes)
    {
        _domain = domain;
        _cache = cache;
        _workers = workers;
        _notes = notes;

        var measures = domain.Measures;
        CellArea = new CellField(cache, Quantity.CellAmount(Unit.Hectares), tile => measures.Hectares(tile.Window));
        _builtIn = new()
        {
            ["cell_area"] = CellArea,
            ["x"] = Coordinate(tile => [.. CellsOf(tile).Select(cell => domain.Grid.X(cell.Col + 0.5))]),
            ["y"] = Coordinate(tile => [.. CellsOf(tile).Select(cell => domain.Grid.Y(cell.Row + 0.5))]),
            ["lon"] = Coordinate(tile => measures.Centres(tile.Window).Lon),
            ["lat"] = Coordinate(tile => measures.Centres(tile.Window).Lat),
        };
    }

    public static IReadOnlyList<string> BuiltInNames { get; } = ["cell_area", "x", "y", "lon", "lat"];

    public CellField CellArea { get; }

    /// <summary>Gets fields ready to be evaluated on a level. Call while planning, before any tile is read.</summary>
    public void Connect(IReadOnlyCollection<Field> fields, ZoneLevel level)
    {
        _domain.Footprint.WidenTo(fields.Select(field => field.Reach).DefaultIfEmpty(0).Max());
        foreach (var part in fields.Distinct().SelectMany(field => field.Parts()).Distinct())
            part.Connect(level, _workers, _notes);
    }

    public Field BuiltIn(string name) => _builtIn[name];

    public Field Number(double value) => Constant(value, Quantity.Number(value));

    public Field Constant(double value, Quantity quantity) =>
        Once((value, quantity.Signature), [], () => new ConstantField(value, quantity));

    /// <summary>An operation on plain numbers alone is worked out at once, so that 1 / 1000 is a plain number too.</summary>
    public Field Apply(Operation operation, Quantity quantity, params Field[] operands)
    {
        if (quantity.Support != Support.Number || !operands.All(operand => operand is ConstantField))
            return Once((operation, quantity.Signature), operands, () => new AppliedField(operation, quantity, operands));

        var result = new double[1];
        operation.Apply([.. operands.Cast<ConstantField>().Select(operand => new[] { operand.Value })], result);
        return Number(result[0]);
    }

    /// <summary>Values that are given for the grid's own cells.</summary>
    public Field OnGrid(Quantity quantity, Func<Tile, double[]> compute) =>
        new CellField(_cache, quantity, tile => _domain.Grid.Wrapped(tile, compute));

    public Field Measure(ZoneMeasure measure, Field layer, ZoneLevel level)
    {
        return Once((measure, level), [layer], Make);

        Field Make()
        {
            Connect([layer], level);
            return new ZoneStatistic(measure, layer, level, CellArea, _workers);
        }
    }

    /// <summary>Shares an amount, which is one number in each zone of a level, among the zone's pieces by area.</summary>
    public Field Spread(Field amount, ZoneLevel level)
    {
        return Once(("spread", level), [amount], Make);

        Field Make()
        {
            var zoneArea = Measure(ZoneMeasure.Sum, CellArea, level);
            var perHectare = Apply(Operation.Divide, QuantityRules.Quotient(amount.Quantity, zoneArea.Quantity), amount, zoneArea);
            Connect([perHectare], level);
            return new SpreadField(level, perHectare, CellArea, amount.Quantity.Spread());
        }
    }

    public Field Slope(Field heights)
    {
        var cells = ByCell(heights);
        double[] Compute(Tile tile) => Neighbourhoods.Slope(cells, tile, _domain.Measures, CellArea.In(tile));
        var degrees = Quantity.CellRate(Unit.Named("degrees"));
        return Once("slope", [heights], () => new CellField(_cache, degrees, Compute, heights) { Reach = heights.Reach + 1 });
    }

    public Field FocalMean(Field layer, int radius)
    {
        var cells = ByCell(layer);
        double[] Compute(Tile tile) => Neighbourhoods.FocalMean(cells, tile, radius);
        var quantity = layer.Quantity with { Support = Support.Cell, Kind = QuantityRules.KindOf(layer.Quantity.Extent, layer.Quantity) };
        return Once(("focal_mean", radius), [layer], () =>
            new CellField(_cache, quantity, Compute, layer) { Reach = layer.Reach + radius }
        );
    }

    public Field Result(LayerResult result, int combination) => Once((result, combination), [], () => new ResultField(result, combination));

    /// <summary>The field that was made for this description and these operands, or else a new one.</summary>
    public Field Once(object description, Field[] operands, Func<Field> make)
    {
        var recipe = new Recipe(description, operands);
        if (!_made.TryGetValue(recipe, out var field))
        {
            field = make();
            _made[recipe] = field;
        }
        return field;
    }

    private static IEnumerable<(int Col, int Row)> CellsOf(Tile tile) => Enumerable.Range(0, Tile.Cells).Select(tile.Locate);

    private CellField Coordinate(Func<Tile, double[]> compute) =>
        new(_cache, new Quantity(Support.Cell, Kind.Undeclared, Unit.Undeclared), compute);

    private CellField ByCell(Field field) =>
        field as CellField
        ?? (CellField)Once("cells", [field], () => new CellField(_cache, field.Quantity, tile => Sites.CellsOf(tile)[field], field));

    private sealed record Recipe(object Description, Field[] Operands)
    {
        public bool Equals(Recipe? other) =>
            other is not null && Description.Equals(other.Description) && Operands.SequenceEqual(other.Operands);

        public override int GetHashCode() => Operands.Aggregate(Description.GetHashCode(), HashCode.Combine);
    }
}
