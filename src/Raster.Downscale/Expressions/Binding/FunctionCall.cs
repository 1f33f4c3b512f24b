using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>One call of a function or operator, with what it takes to give it a meaning.</summary>
/// <param name="Syntax">The call as it is written.</param>
/// <param name="Scope">What names stand for.</param>
/// <param name="LazyChecker">The expression's checker, which needs the grid. Names are checked even where there is none.</param>
/// <param name="Bind">Gives an argument its meaning.</param>
internal sealed record FunctionCall(
    CallSyntax Syntax,
    IScope Scope,
    Lazy<QuantityChecker> LazyChecker,
    Func<SyntaxNode, KeyedExpression> Bind
)
{
    public QuantityChecker Checker => LazyChecker.Value;

    public string Name => Syntax.Name;

    public SourceLocation Location => Syntax.Location;

    public IReadOnlyList<SyntaxNode> Arguments => Syntax.Arguments;

    /// <summary>A function of the first arguments' fields, for any choice of their keys. It reports the problems of all at once.</summary>
    public KeyedExpression Over(int arguments, Func<Field[], Field> apply)
    {
        var operands = All(Arguments.Take(arguments), Bind);
        Field For(KeyChoice choice) => apply(All(operands, operand => operand.For(choice)));
        return new KeyedExpression(operands.SelectMany(operand => operand.Keys), For, operands);
    }

    /// <summary>An argument that must be a plain number. <paramref name="what"/> is what messages call it.</summary>
    public double Literal(int argument, string what) =>
        Arguments[argument] switch
        {
            NumberSyntax number => number.Value,
            CallSyntax { Name: "neg", Arguments: [NumberSyntax number] } => -number.Value,
            var other => throw other.Location.Error($"{what} must be written as a plain number."),
        };

    private static TResult[] All<TItem, TResult>(IEnumerable<TItem> items, Func<TItem, TResult> bind)
        where TResult : class
    {
        var problems = new ProblemList();
        var bound = items.Select(item => problems.Try(() => bind(item))).ToList();
        problems.ThrowIfAny();
        return [.. bound.OfType<TResult>()];
    }
}
