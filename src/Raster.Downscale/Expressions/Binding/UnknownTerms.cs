using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>Finds where <c>total</c> or <c>mean</c> will pass over a figure that its table does not know.</summary>
internal static class UnknownTerms
{
    /// <summary>"maize 2023 in state Acre" for each, where another term is known.</summary>
    /// <param name="terms">The terms of one sum.</param>
    /// <param name="includesTables">Whether a table's own gaps are passed over too, and not only those of allocations.</param>
    public static List<string> Of(Field[] terms, bool includesTables)
    {
        var figures = terms.SelectMany(term => FiguresOf(term, includesTables)).Where(own => !own.Table.IsFromStep).Distinct();
        var unknown = new List<string>();
        foreach (var group in figures.GroupBy(own => own.Table, own => own.Combination))
        {
            var table = group.Key;
            for (var zone = 0; zone < table.Ids.Length; zone++)
            {
                var lacking = group.Where(combination => double.IsNaN(table.Values[combination][zone])).ToList();
                if (lacking.Count < group.Count())
                    unknown.AddRange(lacking.Select(combination => table.Describe(combination, zone)));
            }
        }
        return unknown;
    }

    private static IEnumerable<(Table Table, int Combination)> FiguresOf(Field term, bool includesTables)
    {
        foreach (var (result, combination, _) in KeyFunctions.OriginsOf(term))
        {
            var hasKeys = result.Totals is { } own && own.Keys.Names.All(result.Keys.Names.Contains);
            if (hasKeys && result.Totals!.Keys.Find(result.Keys.Choice(combination)) is >= 0 and var found)
                yield return (result.Totals, found);
        }
        foreach (var field in includesTables ? term.Parts().OfType<TableField>() : [])
            yield return (field.Table, field.Combination);
    }
}
