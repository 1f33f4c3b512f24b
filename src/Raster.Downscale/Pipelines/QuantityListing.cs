using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Inputs;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Pipelines;

/// <summary>What each of a pipeline's names was taken to mean.</summary>
internal static class QuantityListing
{
    public static StepSummary Of(Plan plan, Workspace workspace)
    {
        var symbols = plan.Symbols;
        List<(string Name, string What, string Quantity)> rows =
        [
            .. symbols.Tables.Sound.Where(table => !table.IsFromStep).Select(table => (table.Name, "table", Describe(table))),
            .. symbols.Layers.Names.Select(name => (name, "layer", DescribeLayer(name, plan, workspace))),
        ];
        foreach (var step in plan.Steps)
        {
            rows.AddRange(step.Layers.Concat(step.Exports).Select(layer => (layer.Name, "result", layer.Quantity + By(layer.Keys.Names))));
            rows.AddRange(step.Tables.Select(table => (table.Name, "result", Describe(table))));
        }

        var width = rows.Select(row => row.Name.Length).DefaultIfEmpty(0).Max();
        var lines = rows.Select(row => $"{row.Name.PadRight(width)}  {row.What,-6}  {row.Quantity}");
        return new StepSummary("quantities", [Words.Count(rows.Count, "name"), .. lines]);
    }

    private static string By(string[] keys) => keys.Length == 0 ? "" : $"; by {Words.List(keys)}";

    private static string Describe(Table table) =>
        (table is { HoldsPoints: true, Quantity.Kind: Kind.Undeclared } ? "points" : table.Quantity.ToString()) + By(table.Keys.Names);

    /// <summary>
    /// Its notes have been made where a step used it, and a layer that none uses may have no key values to be bound with.
    /// </summary>
    private static string DescribeLayer(string name, Plan plan, Workspace workspace)
    {
        var described = Notes.Divert([], () => new ProblemList().Try(Bind));
        return described ?? "not known until a step uses it";

        string Bind()
        {
            var context = new StepContext("layers", plan.Symbols, plan.Grid, workspace, null);
            var scope = new Scope(context);
            var source = new Text(name, default);
            var layer = scope.Layers.Bind(source);
            var fields = layer.ForAll(scope.KeySpaceOf(layer, default));
            var units = new UnitConverter(context.Fields, context, source);
            var quantities = fields.Select(field => units.Settle(field).Quantity.ToString()).Distinct();
            return string.Join(", or ", quantities) + By(layer.Keys);
        }
    }
}
