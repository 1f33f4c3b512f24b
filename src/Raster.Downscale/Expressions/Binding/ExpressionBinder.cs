using Raster.Downscale.Expressions.Syntax;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>Gives expressions their meaning. The scope knows the names, <see cref="Functions"/> the functions.</summary>
internal sealed class ExpressionBinder(IScope scope, ICheckLog log)
{
    private const int MostDepth = 300;

    // It goes on counting in the layers that an expression uses.
    private int _depth;

    public KeyedExpression Bind(Text source)
    {
        var syntax = Parser.Parse(source);
        return Bind(syntax, new Lazy<QuantityChecker>(() => new QuantityChecker(scope.Fields, log, source)));
    }

    private static PipelineException TooDeep(SyntaxNode syntax) =>
        syntax.Location.Error($"With the layers that it uses, this expression is more than {MostDepth} operations deep. Simplify it.");

    private KeyedExpression Bind(SyntaxNode syntax, Lazy<QuantityChecker> checker)
    {
        if (_depth == MostDepth)
            throw TooDeep(syntax);

        _depth++;
        try
        {
            var bound = syntax switch
            {
                NumberSyntax number => new KeyedExpression([], _ => scope.Fields.Number(number.Value)),
                NameSyntax name => scope.Resolve(new Text(name.Name, name.Location)),
                PickSyntax pick => Pick(pick, Bind(pick.Layer, checker)),
                _ => Call((CallSyntax)syntax, checker),
            };
            return bound.Depth <= MostDepth ? bound : throw TooDeep(syntax);
        }
        finally
        {
            _depth--;
        }
    }

    private KeyedExpression Call(CallSyntax call, Lazy<QuantityChecker> checker)
    {
        if (!Functions.All.TryGetValue(call.Name, out var function))
            throw call.Location.Error($"There is no function '{call.Name}'. {Words.Suggest(call.Name, Functions.Named, "functions")}");

        var count = call.Arguments.Count;
        if (count < function.Fewest || count > function.Most)
        {
            throw call.Location.Error(
                $"'{call.Name}' cannot take {Words.Count(count, "argument")}. Write it as in {call.Name}({function.Example})."
            );
        }
        return function.Bind(new FunctionCall(call, scope, checker, argument => Bind(argument, checker)));
    }

    private static KeyedExpression Pick(PickSyntax pick, KeyedExpression layer)
    {
        if (layer.Keys.Length == 0)
            throw pick.Location.Error($"This layer has no keys, so '{pick.Value}' cannot be picked from it.");

        bool HasValue(string key) =>
            layer.Sources.Any(source => source.Space.Names.Contains(key) && source.Space.Spelling(key, pick.Value) is not null);
        string[] keys = [.. layer.Keys.Where(key => pick.Key is null ? layer.Keys.Length == 1 || HasValue(key) : key == pick.Key)];
        if (keys.Length != 1)
        {
            throw pick.Location.Error(
                $"Say which key '{pick.Value}' belongs to, as in [{layer.Keys[0]} = {pick.Value}]. The keys are {Words.List(layer.Keys)}."
            );
        }

        return new KeyedExpression(layer.Keys.Except(keys), choice => layer.For(choice.With(keys, [pick.Value])), layer)
        {
            Sources = [.. layer.Sources.Select(source => source with { Space = source.Space.Where(keys[0], pick.Value) })],
        };
    }
}
