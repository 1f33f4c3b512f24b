using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Planning;

/// <summary>What the names in one step's expressions mean: layers, tables, and the results of the steps before it.</summary>
/// <param name="context">The step's view of the pipeline.</param>
/// <param name="totals">The keys of the step's totals, which give layers their key values.</param>
/// <param name="totalsLevel">The coarsest level of those totals, over which functions such as rescale work by default.</param>
internal sealed class Scope(StepContext context, KeySpace? totals = null, ZoneLevel? totalsLevel = null) : IScope
{
    private LayerBinder? _layers;

    public FieldFactory Fields => context.Fields;

    /// <summary>Whether a table that lacks a combination of keys gives a missing value, and not an error.</summary>
    public bool AbsentKeysAreMissing { get; init; }

    public bool SumsWhatIsKnown { get; init; }

    public LayerBinder Layers => _layers ??= new LayerBinder(this, context, partition: null, open: []);

    /// <summary>One of the step's own expressions. Each field that it gives becomes a dependency of the step.</summary>
    public KeyedExpression Bind(Text source)
    {
        var expression = Layers.Expressions.Bind(source);
        return new KeyedExpression(expression.Keys, choice => context.HandOut(expression.For(choice))) { Sources = expression.Sources };
    }

    /// <summary>An input that must not differ by any key.</summary>
    public Field BindUnkeyed(StepInput input)
    {
        var expression = Bind(input.Source);
        expression.RequireKeysIn(KeySpace.None, input.Source, $"a {input.Role}");
        return context.Conform(input, expression.For(KeyChoice.None))[0];
    }

    /// <summary>The scope of one partition's override. The layers that are being defined are shared, so that a cycle is found.</summary>
    public Scope ForPartition(int partition, List<string> open)
    {
        var scope = new Scope(context, totals, totalsLevel)
        {
            AbsentKeysAreMissing = AbsentKeysAreMissing,
            SumsWhatIsKnown = SumsWhatIsKnown,
        };
        scope._layers = new LayerBinder(scope, context, partition, open);
        return scope;
    }

    public ZoneLevel LevelOrDefault(Text? name) => name is null ? totalsLevel ?? context.Domain.FirstLevel : context.Level(name);

    public Field? ShareOf(Field raster, double[] classes) => context.Grid.Rasters.ShareOf(raster, classes);

    public KeySpace KeySpaceOf(KeyedExpression expression, SourceLocation location)
    {
        KeySource[] ofTotals = totals is null ? [] : [new KeySource(KeyOrigin.StepTotals, totals)];
        return context.KeySpaceOf(expression.Keys, [.. expression.Sources, .. ofTotals], location);
    }

    public KeyedExpression Resolve(Text name)
    {
        var isResult = context.HasResult(name.Value);
        var isLayer = context.HasLayer(name.Value);
        var isTable = context.HasTable(name.Value);
        if (isResult && isLayer)
            throw name.Location.Error($"'{name}' is the name of both a layer and an earlier step. Rename one of them.");
        if (isTable && (isResult || isLayer))
        {
            var other = isLayer ? "layer" : "step";
            context.Workspace.Notes.Add($"table {name}", $"a {other} has the same name, and that is what expressions use.");
        }

        if (isResult)
            return Of(context.Result(name), name);
        if (isLayer)
            return Layers.Bind(name);
        if (isTable)
            return Of(context.Table(name), name);
        if (FieldFactory.BuiltInNames.Contains(name.Value))
            return new KeyedExpression([], _ => Fields.BuiltIn(name.Value));
        throw context.Unknown(name);
    }

    private static int Combination(KeySpace space, KeyChoice choice, Text name)
    {
        var found = space.Find(choice);
        if (found >= 0)
            return found;

        var unknown = Array.Find(space.Names, key => space.Spelling(key, choice[key]) is null);
        var suggestion = unknown is null ? "" : " " + Words.Suggest(choice[unknown], space.ValuesOf(unknown), "values");
        throw name.Location.Error($"'{name}' has nothing for {choice}.{suggestion}");
    }

    private KeyedExpression Of(LayerResult result, Text name) =>
        new(result.Keys.Names, choice => Fields.Result(result, Combination(result.Keys, choice, name)))
        {
            Sources = [new KeySource(KeyOrigin.Own, result.Keys)],
        };

    private KeyedExpression Of(Table table, Text name) =>
        new(table.Keys.Names, choice => FieldOf(table, choice, name)) { Sources = [new KeySource(KeyOrigin.Table, table.Keys)] };

    private Field FieldOf(Table table, KeyChoice choice, Text name)
    {
        if (AbsentKeysAreMissing && table.Keys.Find(choice) < 0)
            return Fields.Constant(double.NaN, table.Quantity);

        var combination = Combination(table.Keys, choice, name);
        if (table is PointTable points)
            return FieldOf(points, combination);
        if (table.IsEverywhere)
            return Fields.Constant(table.Values[combination][0], table.Quantity);

        table.LevelFor(name);
        return Fields.Once((table, combination), [], () => new TableField(table, combination));
    }

    private Field FieldOf(PointTable points, int combination)
    {
        if (points.Quantity.Kind == Kind.Rate)
        {
            context.Warn(
                $"'{points.Name}' holds {points.Quantity}, but as a layer its points are added up in each cell, as amounts are. "
                    + "To map a rate from points, use an 'interpolate' step."
            );
        }
        return Fields.Once((points, combination), [], () => points.Rows.FieldOf(combination, points.Unit, Fields, context.Domain));
    }
}
