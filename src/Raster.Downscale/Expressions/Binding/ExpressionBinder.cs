using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>Gives parsed expressions their meaning: functions, picked keys and sums over keys. Names are the scope's business.</summary>
internal sealed class ExpressionBinder(IScope scope)
{
    private const int MostDepth = 300;

    private static readonly string[] Functions =
    [
        "if",
        "min",
        "max",
        "abs",
        "sqrt",
        "log",
        "exp",
        "coalesce",
        "category",
        "share",
        "slope",
        "focal_mean",
        "total",
    ];

    private int _depth;

    private FieldFactory Fields => scope.Fields;

    public KeyedExpression Bind(SyntaxNode syntax)
    {
        try
        {
            return ++_depth <= MostDepth && Meaning(syntax) is { Depth: <= MostDepth } keyed
                ? keyed
                : throw syntax.Location.Error(
                    $"With the layers that it uses, this expression is more than {MostDepth} operations deep. Simplify it."
                );
        }
        finally
        {
            _depth--;
        }
    }

    private KeyedExpression Meaning(SyntaxNode syntax) =>
        syntax switch
        {
            NumberSyntax number => new KeyedExpression([], _ => Fields.Constant(number.Value)),
            NameSyntax name => scope.Resolve(new Text(name.Name, name.Location)),
            PickSyntax pick => Pick(pick),
            CallSyntax { Name: "total" } call => Total(call),
            CallSyntax { Name: "share" } call => Share(call),
            CallSyntax { Name: "slope" } call => Wrap(Bind(Arguments(call, 1, 1, "slope(dem)")[0]), field => Fields.Slope(field)),
            CallSyntax { Name: "focal_mean" } call => FocalMean(call),
            CallSyntax call when ZoneFunctions.Layers.ContainsKey(call.Name) => OverZones(call),
            _ => Apply((CallSyntax)syntax),
        };

    private static KeyedExpression Wrap(KeyedExpression inner, Func<Field, Field> wrap) => new(inner.Keys, choice => wrap(inner.For(choice)), inner);

    private static IReadOnlyList<SyntaxNode> Arguments(CallSyntax call, int fewest, int most, string example) =>
        call.Arguments.Count >= fewest && call.Arguments.Count <= most
            ? call.Arguments
            : throw call.Location.Error(
                $"'{call.Name}' cannot take {Words.Count(call.Arguments.Count, "argument")}. Write it as in {example}."
            );

    private static double Literal(SyntaxNode syntax, string what) =>
        syntax switch
        {
            NumberSyntax number => number.Value,
            CallSyntax { Name: "neg", Arguments: [NumberSyntax number] } => -number.Value,
            _ => throw syntax.Location.Error($"{what} must be written as a plain number."),
        };

    private KeyedExpression[] BindAll(IEnumerable<SyntaxNode> arguments)
    {
        var problems = new ProblemList();
        var bound = arguments.Select(argument => problems.Try(() => Bind(argument))).ToList();
        problems.ThrowIfAny();
        return [.. bound.OfType<KeyedExpression>()];
    }

    private KeyedExpression Apply(CallSyntax call)
    {
        if (!Operation.All.TryGetValue(call.Name, out var operation))
        {
            throw call.Location.Error(
                $"There is no function '{call.Name}'. {Words.Suggest(call.Name, Functions.Concat(ZoneFunctions.Layers.Keys), "functions")}"
            );
        }

        var example = $"{call.Name}({string.Join(", ", "abc"[..operation.Fewest].ToCharArray())})";
        var operands = BindAll(Arguments(call, operation.Fewest, operation.Most, example));
        return new KeyedExpression(operands.SelectMany(operand => operand.Keys), For, operands);

        Field For(KeyChoice choice)
        {
            var problems = new ProblemList();
            var fields = Array.ConvertAll(operands, operand => problems.Try(() => operand.For(choice)));
            problems.ThrowIfAny();
            return Fields.Apply(operation, [.. fields.OfType<Field>()]);
        }
    }

    private KeyedExpression OverZones(CallSyntax call)
    {
        var count = ZoneFunctions.Layers[call.Name];
        var arguments = Arguments(call, count, count + 1, $"{call.Name}({(count == 1 ? "layer" : "partial, stand_in")}, state)");
        var layers = BindAll(arguments.Take(count));
        var zones = scope.LevelOrDefault(
            arguments.ElementAtOrDefault(count) switch
            {
                null => null,
                NameSyntax level => new Text(level.Name, level.Location),
                var other => throw other.Location.Error("This must be the name of a zone level."),
            }
        );
        return new KeyedExpression(
            layers.SelectMany(layer => layer.Keys),
            choice => new ZoneFunctions(Fields, zones).Call(call.Name, Array.ConvertAll(layers, layer => layer.For(choice))),
            layers
        );
    }

    private KeyedExpression FocalMean(CallSyntax call)
    {
        var arguments = Arguments(call, 2, 2, "focal_mean(layer, 3)");
        var radius = Literal(arguments[1], "The radius");
        return double.IsInteger(radius) && radius is >= 0 and <= Neighbourhoods.LargestRadius
            ? Wrap(Bind(arguments[0]), field => Fields.FocalMean(field, (int)radius))
            : throw arguments[1]
                .Location.Error($"The radius counts cells, so it must be a whole number from 0 to {Neighbourhoods.LargestRadius}.");
    }

    private KeyedExpression Share(CallSyntax call)
    {
        var arguments = Arguments(call, 2, int.MaxValue, "share(landcover, 12, 13)");
        double[] classes = [.. arguments.Skip(1).Select(argument => Literal(argument, "A class"))];
        return Wrap(Bind(arguments[0]), field =>
            scope.ShareOf(field, classes)
            ?? throw arguments[0]
                .Location.Error(
                    "'share' needs a layer that is a raster file, since it counts that file's pixels. For other layers, compare with ==."
                )
        );
    }

    private KeyedExpression Pick(PickSyntax pick)
    {
        var layer = Bind(pick.Layer);
        bool Has(string key) =>
            layer.Sources.Any(source => source.Space.Names.Contains(key) && source.Space.Spelling(key, pick.Value) is not null);
        string[] keys = [.. layer.Keys.Where(key => pick.Key is null ? layer.Keys.Length == 1 || Has(key) : key == pick.Key)];
        if (keys.Length != 1)
        {
            throw pick.Location.Error(
                layer.Keys.Length == 0
                    ? $"This layer has no keys, so '{pick.Value}' cannot be picked from it."
                    : $"Say which key '{pick.Value}' belongs to, as in [{layer.Keys[0]} = {pick.Value}]. "
                        + $"The keys are {Words.List(layer.Keys)}."
            );
        }
        return new KeyedExpression(layer.Keys.Except(keys), choice => layer.For(choice.With(keys, [pick.Value])), layer)
        {
            Sources = [.. layer.Sources.Select(source => source with { Space = source.Space.Where(keys[0], pick.Value) })],
        };
    }

    /// <summary><c>total(layer)</c> sums over all keys, and <c>total(layer, system)</c> over those named.</summary>
    private KeyedExpression Total(CallSyntax call)
    {
        var layer = Bind(call.Arguments[0]);
        string[] over =
            call.Arguments.Count == 1
                ? layer.Keys
                :
                [
                    .. call
                        .Arguments.Skip(1)
                        .Select(argument =>
                            argument is NameSyntax name && layer.Keys.Contains(name.Name)
                                ? name.Name
                                : throw argument.Location.Error(
                                    $"After the layer, 'total' takes keys to sum over. This layer's keys are {Words.List(layer.Keys)}."
                                )
                        ),
                ];

        return new KeyedExpression(
            layer.Keys.Except(over),
            choice =>
            {
                // Only the combinations that exist: not every crop is grown under every system.
                var space = scope.KeySpaceOf(layer, call.Location);
                var terms = Enumerable
                    .Range(0, space.Count)
                    .Select(space.Choice)
                    .Where(term => choice.Values.All(kept => term[kept.Key] == space.Spelling(kept.Key, kept.Value)))
                    .Select(layer.For)
                    .ToArray();
                if (terms.Length == 0)
                    throw call.Location.Error($"There is nothing to sum for {choice}.");
                if (scope.SumsWhatIsKnown)
                    return Fields.Once("known", terms, () => new PartialSum(terms, terms));

                // A crop with no figure in a zone does not make the other crops' sum unknown.
                var results = Array.ConvertAll(terms, term =>
                    Fields.Apply(Operation.All["+"], [Fields.Constant(0), .. term.Parts().OfType<ResultField>()])
                );
                return Fields.Once("total", terms, () => new PartialSum(terms, results));
            },
            layer
        );
    }
}
