using System.Text.RegularExpressions;
using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Planning;

/// <summary>Gives the entries under <c>layers</c> their meaning within one scope: rasters, expressions, cases and overrides.</summary>
/// <param name="scope">What the names in their expressions stand for.</param>
/// <param name="context">The step's view of the pipeline.</param>
/// <param name="partition">The partition whose override is being looked up, if one is.</param>
/// <param name="open">The layers that are being defined, the outermost first.</param>
internal sealed partial class LayerBinder(Scope scope, StepContext context, int? partition, List<string> open)
{
    // Null for a layer whose problems have been reported.
    private readonly Dictionary<string, KeyedExpression?> _bound = [];

    public ExpressionBinder Expressions { get; } = new(scope, context);

    public KeyedExpression Bind(Text name)
    {
        var (settings, overrides) = context.Layer(name, partition);
        if (open.Contains(name.Value))
        {
            var cycle = string.Join(" > ", open.SkipWhile(layer => layer != name.Value));
            throw name.Location.Error($"The layer '{name}' is defined by itself: {cycle} > {name}.");
        }
        if (_bound.TryGetValue(name.Value, out var known))
            return known ?? throw PipelineException.AlreadyReported();

        open.Add(name.Value);
        _bound[name.Value] = null;
        try
        {
            var usual = Define(name, settings);
            var layer = overrides.Count == 0 ? usual : WithOverrides(name, usual, overrides);
            _bound[name.Value] = layer;
            return layer;
        }
        finally
        {
            open.RemoveAt(open.Count - 1);
        }
    }

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Placeholder();

    private KeyedExpression Define(Text name, LayerSettings settings)
    {
        settings.CheckShape(name.Value);
        var body = settings switch
        {
            { Path: { } path } => Raster(name.Value, settings, path),
            { Expression: { } expression } => Expressions.Bind(expression),
            _ => Cases(name, settings.By!, settings.Cases!),
        };

        var stray = (settings.Keys ?? []).Select(key => key.Name).FirstOrDefault(key => !body.Keys.Contains(key.Value));
        if (stray is not null)
            throw stray.Location.Error($"'{name}' has no key '{stray}'. {Words.Suggest(stray.Value, body.Keys, "keys")}");

        // A raster applies its own unit and fills its own gaps, so that share() still sees it as one.
        Field For(KeyChoice choice) => settings.Path is null ? Finish(body.For(choice), name, settings) : body.For(choice);
        return new KeyedExpression(body.Keys, For, body) { Sources = [.. KeySource.Listed(settings.Keys, KeyOrigin.Own), .. body.Sources] };
    }

    /// <summary>Applies the <c>unit</c> and <c>missing</c> of an expression or of cases.</summary>
    private Field Finish(Field field, Text name, LayerSettings settings)
    {
        var checker = new QuantityChecker(context.Fields, context, settings.Expression ?? name);
        if (settings.Unit is not null)
            field = checker.Units.Declare(field, UnitParser.Parse(settings.Unit));
        if (settings.Missing is { } missing)
            field = checker.OneOf(Operation.Coalesce, [field, context.Fields.Number(missing)]);
        return settings.Unit is null ? field : checker.Units.To(field, UnitParser.ForReading(settings.Unit).Unit)!;
    }

    private KeyedExpression Raster(string name, LayerSettings settings, Text path)
    {
        // Without keys, a wrong path or unit shows even if no step uses the layer.
        var keys = Placeholder().Matches($"{path} {settings.Band}").Select(match => match.Groups[1].Value).ToList();
        if (!Placeholder().IsMatch(path.Value))
            context.Workspace.Files.FindAll(path);
        RasterQuantity.Of(name, settings, _ => { });

        return new KeyedExpression(keys, For);

        Field For(KeyChoice choice)
        {
            Text Filled(Text text) => text with { Value = Placeholder().Replace(text.Value, match => choice[match.Groups[1].Value]) };
            return context.Grid.Rasters.FieldOf(name, settings, Filled(path), settings.Band is null ? null : Filled(settings.Band));
        }
    }

    private KeyedExpression Cases(Text name, Text by, Entries<LayerSettings> entries)
    {
        var problems = new ProblemList();
        var cases = entries.ConvertAll(entry => (entry.Name, problems.Try(() => Define(name, entry.Value))!));
        problems.ThrowIfAny();
        return context.Watch(new CaseList(name.Value, by, cases)).ToKeyed();
    }

    private KeyedExpression WithOverrides(Text name, KeyedExpression usual, List<LayerOverride> overrides)
    {
        var problems = new ProblemList();
        KeyedExpression DefineOwn(LayerOverride own) =>
            scope.ForPartition(partition ?? own.Partition, open).Layers.Define(name, own.Settings);
        var versions = overrides.ConvertAll(own => problems.Try(() => DefineOwn(own))!);
        problems.ThrowIfAny();

        Field For(KeyChoice choice) => Join(name, [usual.For(choice), .. versions.Select(version => version.For(choice))], overrides);
        return new KeyedExpression(versions.SelectMany(version => version.Keys).Concat(usual.Keys), For, [usual, .. versions]);
    }

    /// <summary>The usual field comes first, and then that of each override.</summary>
    private Field Join(Text name, Field[] given, List<LayerOverride> overrides)
    {
        var (versions, quantity) = new QuantityChecker(context.Fields, context, name).Align(given);
        var usual = versions[0];
        foreach (var (own, version) in overrides.Zip(versions.Skip(1)))
        {
            var isAlike =
                version.Quantity.Extent.CellPower == usual.Quantity.Extent.CellPower && version.Quantity.IsClass == usual.Quantity.IsClass;
            if (!isAlike && version is not ConstantField && usual is not ConstantField)
            {
                throw own.Settings.Location.Error(
                    $"This is of another kind than the usual '{name}': "
                        + "both must be classes, amounts per cell, or plain values. Check 'kind', or convert one with cell_area."
                );
            }
        }

        // Plain numbers that differ by partition are a table in all but name.
        if (quantity.Support == Support.Number)
            quantity = new Quantity(Support.Zone, Kind.Undeclared, Unit.Undeclared);

        var byPartition = overrides.Select(own => own.Partition).Zip(versions.Skip(1)).ToDictionary();
        return context.Fields.Once(
            ("override", name.Value),
            versions,
            () => OverriddenField.Of(usual, byPartition, quantity, context.Grid.Partitions!, context.Fields)
        );
    }
}
