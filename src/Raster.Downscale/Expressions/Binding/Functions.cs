using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>A function or operator of the expression language.</summary>
/// <param name="Fewest">The fewest arguments that it takes.</param>
/// <param name="Most">The most.</param>
/// <param name="Example">Its arguments as an error message shows them.</param>
/// <param name="Bind">Gives a call its meaning.</param>
internal sealed record Function(int Fewest, int Most, string Example, Func<FunctionCall, KeyedExpression> Bind);

/// <summary>Every function and operator, each with its arithmetic and the rule for its quantity.</summary>
internal static class Functions
{
    private const int Any = int.MaxValue;

    private delegate Func<Operation, Field[], Field> Rule(QuantityChecker checker);

    public static IReadOnlyDictionary<string, Function> All { get; } =
        new Dictionary<string, Function>
        {
            ["+"] = BySite(2, 2, Operation.Add, checker => checker.OfAlike),
            ["-"] = BySite(2, 2, Operation.Subtract, checker => checker.OfAlike),
            ["*"] = BySite(2, 2, Operation.Multiply, checker => checker.Product),
            ["/"] = BySite(2, 2, Operation.Divide, checker => checker.Quotient),
            ["^"] = BySite(2, 2, Operation.Power, checker => checker.Power),
            ["neg"] = BySite(1, 1, Operation.Negate, checker => checker.Unchanged),
            ["<"] = BySite(2, 2, Operation.Less, checker => checker.Comparison),
            ["<="] = BySite(2, 2, Operation.AtMost, checker => checker.Comparison),
            [">"] = BySite(2, 2, Operation.Greater, checker => checker.Comparison),
            [">="] = BySite(2, 2, Operation.AtLeast, checker => checker.Comparison),
            ["=="] = BySite(2, 2, Operation.Equal, checker => checker.Comparison),
            ["!="] = BySite(2, 2, Operation.Unequal, checker => checker.Comparison),
            ["and"] = BySite(2, 2, Operation.And, checker => checker.Logical),
            ["or"] = BySite(2, 2, Operation.Or, checker => checker.Logical),
            ["not"] = BySite(1, 1, Operation.Not, checker => checker.Logical),
            ["if"] = BySite(3, 3, Operation.If, checker => checker.Conditional),
            ["min"] = BySite(2, Any, Operation.Min, checker => checker.OfAlike),
            ["max"] = BySite(2, Any, Operation.Max, checker => checker.OfAlike),
            ["abs"] = BySite(1, 1, Operation.Abs, checker => checker.Unchanged),
            ["sqrt"] = BySite(1, 1, Operation.Sqrt, checker => checker.Root),
            ["log"] = BySite(1, 1, Operation.Log, checker => checker.Transcendental),
            ["exp"] = BySite(1, 1, Operation.Exp, checker => checker.Transcendental),
            ["coalesce"] = BySite(2, Any, Operation.Coalesce, checker => checker.OneOf),
            ["category"] = BySite(1, 1, Operation.Identity, checker => checker.Category),
            ["share"] = new(2, Any, "landcover, 12, 13", Share),
            ["slope"] = new(1, 1, "dem", Slope),
            ["focal_mean"] = new(2, 2, "layer, 3", FocalMean),
            ["total"] = new(1, Any, "layer, system", KeyFunctions.Total),
            ["mean"] = new(1, Any, "layer, year", KeyFunctions.Mean),
            ["zone_sum"] = ByZone(1, (zones, layers) => zones.Sum(layers[0])),
            ["zone_mean"] = ByZone(1, (zones, layers) => zones.Measure(ZoneMeasure.Mean, layers[0])),
            ["zone_min"] = ByZone(1, (zones, layers) => zones.Measure(ZoneMeasure.Min, layers[0])),
            ["zone_max"] = ByZone(1, (zones, layers) => zones.Measure(ZoneMeasure.Max, layers[0])),
            ["rescale"] = ByZone(1, (zones, layers) => zones.Rescale(layers[0])),
            ["patch"] = ByZone(2, (zones, layers) => zones.Patch(layers[0], layers[1])),
        };

    /// <summary>Those that are written as a name with brackets.</summary>
    public static IEnumerable<string> Named => All.Keys.Where(name => Parser.IsName(name) && name != "neg");

    private static Function BySite(int fewest, int most, Operation operation, Rule rule) =>
        new(
            fewest,
            most,
            string.Join(", ", "abc"[..fewest].ToCharArray()),
            call => call.Over(call.Arguments.Count, operands => rule(call.Checker)(operation, operands))
        );

    /// <summary>A function of some layers, and of a level that may be left out.</summary>
    private static Function ByZone(int layers, Func<ZoneFunctions, Field[], Field> apply)
    {
        return new Function(layers, layers + 1, layers == 1 ? "layer, state" : "partial, stand_in, state", Bind);

        KeyedExpression Bind(FunctionCall call)
        {
            var level = call.Arguments.ElementAtOrDefault(layers) switch
            {
                null => null,
                NameSyntax name => new Text(name.Name, name.Location),
                var other => throw other.Location.Error("This must be the name of a zone level."),
            };
            var zones = new ZoneFunctions(call.Checker, call.Scope.LevelOrDefault(level));
            return call.Over(layers, operands => apply(zones, operands));
        }
    }

    private static KeyedExpression Share(FunctionCall call)
    {
        double[] classes = [.. Enumerable.Range(1, call.Arguments.Count - 1).Select(argument => call.Literal(argument, "A class"))];
        return call.Over(1, operands => call.Scope.ShareOf(operands[0], classes) ?? throw NoRaster());

        PipelineException NoRaster()
        {
            var location = call.Arguments[0].Location;
            return location.Error(
                "'share' needs a layer that is a raster file, since it counts that file's pixels. For other layers, compare with ==."
            );
        }
    }

    private static KeyedExpression Slope(FunctionCall call) =>
        call.Over(1, operands => call.Scope.Fields.Slope(call.Checker.Units.To(operands[0], Unit.Metres) ?? operands[0]));

    private static KeyedExpression FocalMean(FunctionCall call)
    {
        var radius = call.Literal(1, "The radius");
        if (!double.IsInteger(radius) || radius is < 0 or > Neighbourhoods.LargestRadius)
        {
            var location = call.Arguments[1].Location;
            throw location.Error($"The radius counts cells, so it must be a whole number from 0 to {Neighbourhoods.LargestRadius}.");
        }
        return call.Over(1, operands => call.Scope.Fields.FocalMean(call.Checker.Amounts.SpreadTable(operands[0]), (int)radius));
    }
}
