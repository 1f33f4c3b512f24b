using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>
/// The functions that go over the values of keys: <c>total(layer)</c> over all, <c>mean(layer, year)</c> over those named.
/// </summary>
internal static class KeyFunctions
{
    public static KeyedExpression Total(FunctionCall call) => Reduce(call, isMean: false);

    public static KeyedExpression Mean(FunctionCall call) => Reduce(call, isMean: true);

    /// <summary>The allocations that a field rests on, also through the maps that earlier steps made of them.</summary>
    public static Origin[] OriginsOf(Field field)
    {
        var factors = FactorsOf(field);
        var origins = field
            .Parts()
            .OfType<ResultField>()
            .SelectMany(part =>
                part.Result.OriginsOf(part.Combination)
                    .Select(origin => origin with { IsFactor = origin.IsFactor && factors.Contains(part) })
            );
        return [.. origins.Distinct()];
    }

    /// <summary>The parts of a field that make it 0 where they are.</summary>
    private static HashSet<Field> FactorsOf(Field field)
    {
        var factors = new HashSet<Field>();
        void Visit(Field part)
        {
            if (!factors.Add(part) || part is not AppliedField { Operation: var operation })
                return;
            if (operation == Operation.Multiply || operation == Operation.Divide || operation == Operation.Identity)
                Visit(part.Operands[0]);
            if (operation == Operation.Multiply)
                Visit(part.Operands[1]);
        }

        Visit(field);
        return factors;
    }

    private static KeyedExpression Reduce(FunctionCall call, bool isMean)
    {
        var layer = call.Bind(call.Arguments[0]);
        string[] over = call.Arguments.Count == 1 ? layer.Keys : [.. call.Arguments.Skip(1).Select(key => KeyOf(key, layer, call.Name))];
        var isReported = call.Scope.SumsWhatIsKnown;
        return new KeyedExpression(layer.Keys.Except(over), For, layer);

        Field For(KeyChoice choice)
        {
            var terms = TermsOf(call, layer, choice);
            isReported = isReported || ReportUnknown(call, UnknownTerms.Of(terms, includesTables: isMean), isMean);
            return Combine(call, terms, isMean);
        }
    }

    /// <summary>False if there is nothing to report.</summary>
    private static bool ReportUnknown(FunctionCall call, List<string> unknown, bool isMean)
    {
        if (unknown.Count == 0)
            return false;

        var examples = Words.List(unknown, 4);
        if (isMean)
        {
            call.Checker.Log.Note($"'mean' is over the known figures alone, which leaves out some such as {examples}.");
        }
        else
        {
            call.Checker.Log.Warn(
                $"'total' passes over unknown figures, such as {examples}, and may be too small there. For an average, use 'mean'."
            );
        }

        return true;
    }

    private static string KeyOf(SyntaxNode argument, KeyedExpression layer, string function)
    {
        if (argument is NameSyntax name && layer.Keys.Contains(name.Name))
            return name.Name;
        var verb = function == "total" ? "sum" : "average";
        throw argument.Location.Error(
            $"After the layer, '{function}' takes keys to {verb} over. This layer's keys are {Words.List(layer.Keys)}."
        );
    }

    /// <summary>Only the combinations that exist: not every crop is grown under every system.</summary>
    private static Field[] TermsOf(FunctionCall call, KeyedExpression layer, KeyChoice kept)
    {
        var space = call.Scope.KeySpaceOf(layer, call.Location);
        var choices = Enumerable.Range(0, space.Count).Select(space.Choice);
        var own = choices.Where(term => kept.Values.All(key => term[key.Key] == space.Spelling(key.Key, key.Value)));
        Field[] terms = [.. own.Select(layer.For)];
        return terms.Length > 0 ? terms : throw call.Location.Error($"There is nothing to sum for {kept}.");
    }

    private static Field Combine(FunctionCall call, Field[] operands, bool isMean)
    {
        var fields = call.Scope.Fields;
        var (terms, quantity) = call.Checker.Align(operands);
        if (quantity.Support == Support.Number)
            quantity = new Quantity(Support.Everywhere, Kind.Undeclared, Unit.Undeclared);
        if (quantity.IsClass)
            quantity = quantity with { Kind = Kind.Undeclared };

        TermSource[] SourcesOf(Field term) =>
            [
                .. OriginsOf(term)
                    .Select(origin => new TermSource((ResultField)fields.Result(origin.Result, origin.Combination), origin.IsFactor)),
            ];

        var skipsAny = isMean || call.Scope.SumsWhatIsKnown;
        return fields.Once((call.Name, skipsAny), terms, () =>
            new PartialSum(terms, skipsAny ? null : Array.ConvertAll(terms, SourcesOf), isMean, quantity)
        );
    }
}
