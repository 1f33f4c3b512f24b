using System.Text.RegularExpressions;
using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;

namespace Raster.Downscale.Planning;

/// <summary>What the names in one step's expressions mean: layers, tables, and the results of the steps before it.</summary>
/// <param name="context">The step's view of the pipeline.</param>
/// <param name="totals">The keys of the step's totals, which give layers their key values.</param>
/// <param name="totalsLevel">The coarsest level of those totals, over which functions such as rescale work by default.</param>
internal sealed partial class Scope(StepContext context, KeySpace? totals = null, ZoneLevel? totalsLevel = null) : IScope
{
    private readonly Dictionary<string, KeyedExpression?> _layers = [];
    private List<string> _open = [];
    private ExpressionBinder? _binder;

    public FieldFactory Fields => context.Fields;

    /// <summary>Whether a table that lacks a combination of keys gives a missing value, and not an error.</summary>
    public bool AbsentKeysAreMissing { get; init; }

    public bool SumsWhatIsKnown { get; init; }

    /// <summary>The partition whose override is being looked up, if one is.</summary>
    private int? Partition { get; init; }

    public KeyedExpression Bind(Text expression) => (_binder ??= new ExpressionBinder(this)).Bind(Parser.Parse(expression));

    /// <summary>An expression that must not differ by any key. <paramref name="owner"/> is what it is used as.</summary>
    public Field BindUnkeyed(Text expression, string owner)
    {
        var keyed = Bind(expression);
        keyed.RequireKeysIn(KeySpace.None, expression, owner);
        return keyed.For(KeyChoice.None);
    }

    public ZoneLevel LevelOrDefault(Text? name) => name is null ? totalsLevel ?? context.Domain.FirstLevel : context.Level(name);

    public Field? ShareOf(Field raster, double[] classes) => context.Grid.Rasters.ShareOf(raster, classes);

    public KeyedExpression Resolve(Text name)
    {
        bool isResult = context.HasResult(name.Value),
            isLayer = context.HasLayer(name.Value),
            isTable = context.HasTable(name.Value);
        if (isResult && isLayer)
            throw name.Location.Error($"'{name}' is the name of both a layer and an earlier step. Rename one of them.");
        if (isTable && (isResult || isLayer))
        {
            context.Workspace.Notes.Add(
                $"table {name}",
                $"a {(isLayer ? "layer" : "step")} has the same name, and that is what expressions use."
            );
        }

        if (isResult)
            return Of(context.Result(name), name);
        if (isLayer)
            return Layer(name);
        if (isTable)
            return Of(context.Table(name), name);
        if (FieldFactory.BuiltInNames.Contains(name.Value))
            return new KeyedExpression([], _ => Fields.BuiltIn(name.Value));
        throw context.Unknown(name);
    }

    /// <summary>A layer under <c>layers</c>.</summary>
    public KeyedExpression Layer(Text name)
    {
        var (settings, overrides) = context.Layer(name, Partition);
        if (_open.Contains(name.Value))
        {
            throw name.Location.Error(
                $"The layer '{name}' is defined by itself: {string.Join(" > ", _open.SkipWhile(open => open != name.Value))} > {name}."
            );
        }

        if (_layers.TryGetValue(name.Value, out var known))
            return known ?? throw PipelineException.AlreadyReported();

        _open.Add(name.Value);
        _layers[name.Value] = null;
        try
        {
            return _layers[name.Value] = WithOverrides(name.Value, Define(name.Value, settings), overrides);
        }
        finally
        {
            _open.RemoveAt(_open.Count - 1);
        }
    }

    public KeySpace KeySpaceOf(KeyedExpression expression, SourceLocation location)
    {
        KeySource[] ofTotals = totals is null ? [] : [new KeySource(KeyOrigin.StepTotals, totals)];
        return context.KeySpaceOf(expression.Keys, [.. expression.Sources, .. ofTotals], location);
    }

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Placeholder();

    private static int Combination(KeySpace space, KeyChoice choice, Text name)
    {
        if (space.Find(choice) is >= 0 and var found)
            return found;
        var unknown = Array.Find(space.Names, key => space.Spelling(key, choice[key]) is null);
        throw name.Location.Error(
            $"'{name}' has nothing for {choice}."
                + (unknown is null ? "" : " " + Words.Suggest(choice[unknown], space.ValuesOf(unknown), "values"))
        );
    }

    private KeyedExpression Define(string name, LayerSettings settings)
    {
        settings.CheckShape(name);
        var body =
            settings.Path is not null ? Raster(name, settings, settings.Path)
            : settings.Expression is not null ? Bind(settings.Expression)
            : Cases(name, settings.By!, settings.Cases!);
        if ((settings.Keys ?? []).Select(key => key.Name).FirstOrDefault(key => !body.Keys.Contains(key.Value)) is { } stray)
            throw stray.Location.Error($"'{name}' has no key '{stray}'. {Words.Suggest(stray.Value, body.Keys, "keys")}");

        // A raster fills its own gaps, so that share() still sees it as one.
        return new KeyedExpression(
            body.Keys,
            choice =>
                settings is { Missing: { } missing, Path: null }
                    ? Fields.Apply(Operation.All["coalesce"], body.For(choice), Fields.Constant(missing))
                    : body.For(choice),
            body
        )
        {
            Sources = [.. KeySource.Listed(settings.Keys, KeyOrigin.Own), .. body.Sources],
        };
    }

    private KeyedExpression WithOverrides(string name, KeyedExpression usual, List<LayerOverride> versions)
    {
        var problems = new ProblemList();
        if (versions.Count == 0)
            return usual;
        Scope ScopeOf(int partition) =>
            new(context, totals, totalsLevel)
            {
                Partition = Partition ?? partition,
                _open = _open,
                AbsentKeysAreMissing = AbsentKeysAreMissing,
                SumsWhatIsKnown = SumsWhatIsKnown,
            };
        var own = versions.ConvertAll(version => problems.Try(() => ScopeOf(version.Partition).Define(name, version.Settings))!);
        problems.ThrowIfAny();

        return new KeyedExpression(own.SelectMany(version => version.Keys).Concat(usual.Keys), For, [usual, .. own]);

        Field For(KeyChoice choice)
        {
            var (standard, fields) = (usual.For(choice), own.ConvertAll(version => version.For(choice)));
            if (
                fields.FindIndex(field =>
                    field is not ConstantField
                    && standard is not ConstantField
                    && (field.SizePower != standard.SizePower || field.IsCategory != standard.IsCategory)
                )
                is >= 0
                    and var unlike
            )
            {
                throw versions[unlike]
                    .Settings.Location.Error(
                        $"This is of another kind than the usual '{name}': "
                            + "both must be classes, amounts per cell, or plain values. Check 'kind', or convert one with cell_area."
                    );
            }
            return Fields.Once(("override", name), [standard, .. fields], () =>
                OverriddenField.Of(
                    standard,
                    versions.Select(version => version.Partition).Zip(fields).ToDictionary(),
                    context.Grid.Partitions!,
                    Fields
                )
            );
        }
    }

    private KeyedExpression Raster(string name, LayerSettings settings, Text path)
    {
        var keys = Placeholder().Matches(path.Value).Select(match => match.Groups[1].Value).ToList();
        if (keys.Count == 0)
            context.Workspace.Files.FindAll(path);
        return new KeyedExpression(keys, choice =>
            context.Grid.Rasters.FieldOf(name, settings, path with { Value = Placeholder().Replace(path.Value, match => choice[match.Groups[1].Value]) })
        );
    }

    private KeyedExpression Cases(string name, Text by, Entries<LayerSettings> entries)
    {
        var problems = new ProblemList();
        var cases = entries.ConvertAll(entry => (entry.Name, problems.Try(() => Define(name, entry.Value))!));
        problems.ThrowIfAny();
        return context.Watch(new CaseList(name, by, cases)).ToKeyed();
    }

    private KeyedExpression Of(LayerResult result, Text name)
    {
        return new KeyedExpression(result.Keys.Names, For) { Sources = [new KeySource(KeyOrigin.Own, result.Keys)] };

        Field For(KeyChoice choice)
        {
            var combination = Combination(result.Keys, choice, name);
            return Fields.Once((result, combination), [], () => new ResultField(result, combination));
        }
    }

    private KeyedExpression Of(Table table, Text name)
    {
        return new KeyedExpression(table.Keys.Names, For) { Sources = [new KeySource(KeyOrigin.Table, table.Keys)] };

        Field For(KeyChoice choice)
        {
            if (AbsentKeysAreMissing && table.Keys.Find(choice) < 0)
                return Fields.Constant(double.NaN);
            var combination = Combination(table.Keys, choice, name);
            if (table is PointTable points)
                return Fields.Once((points, combination), [], () => points.Rows.FieldOf(combination, table.Unit, Fields, context.Domain));
            if (table.IsEverywhere)
                return Fields.Constant(table.Values[combination][0]);
            table.LevelFor(name);
            return Fields.Once((table.Values, combination), [], () => new TableField(table, combination) { Unit = table.Unit });
        }
    }
}
