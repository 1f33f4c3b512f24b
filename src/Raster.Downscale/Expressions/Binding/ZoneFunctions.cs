using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>The functions that look at a layer over a whole zone of one level.</summary>
internal sealed class ZoneFunctions(QuantityChecker checker, ZoneLevel level)
{
    // That of the steps inside a function, which nothing outside it sees.
    private static readonly Quantity Inner = new(Support.Cell, Kind.Undeclared, Unit.Undeclared);

    private FieldFactory Fields => checker.Fields;

    public Field Sum(Field layer)
    {
        var sum = Measure(ZoneMeasure.Sum, checker.Amounts.ToSum(layer));
        if (!layer.Quantity.Extent.ZonePowers.IsEmpty || FieldLevels.OfNestedTables(layer) is not { } counted)
            return sum;

        // A sum of districts' weights grows with their number, so harvest * weight / zone_sum(weight) is each district's amount.
        var extent = sum.Quantity.Extent.Times(Extent.OfZone(counted.Name).ToPower(-1));
        return Fields.Apply(Operation.Identity, sum.Quantity with { Kind = Kind.Rate, Extent = extent }, sum);
    }

    public Field Measure(ZoneMeasure measure, Field layer) => Fields.Measure(measure, layer, level);

    /// <summary>From 0 at the zone's lowest to 1 at its highest; 1 throughout where they are the same.</summary>
    public Field Rescale(Field layer)
    {
        var low = Measure(ZoneMeasure.Min, layer);
        var high = Measure(ZoneMeasure.Max, layer);
        var scaled = Apply(Operation.Divide, Apply(Operation.Subtract, layer, low), Apply(Operation.Subtract, high, low));
        var quantity = QuantityRules.Plain(Unit.One, layer.Quantity, low.Quantity);
        return Fields.Apply(Operation.If, quantity, Apply(Operation.Greater, high, low), scaled, IsKnown(layer));
    }

    /// <summary>A partial map, continued by a stand-in that is scaled to match it where both are known.</summary>
    public Field Patch(Field partial, Field standIn)
    {
        partial = checker.Units.Settle(checker.Amounts.SpreadTable(partial));
        standIn = checker.Amounts.SpreadTable(standIn);

        var zero = Fields.Number(0);
        var known = SumWhereKnown(partial, standIn);
        var guessed = SumWhereKnown(standIn, partial);
        var bothPositive = Apply(Operation.And, Apply(Operation.Greater, known, zero), Apply(Operation.Greater, guessed, zero));
        var areComparable = Apply(Operation.Coalesce, bothPositive, zero);
        var scale = Apply(Operation.If, areComparable, Apply(Operation.Divide, known, guessed), Fields.Number(1));

        // A partial map of amounts is often declared as plain values, so that its gaps stay missing.
        var extent = standIn.Quantity.IsCellAmount ? standIn.Quantity.Extent : partial.Quantity.Extent;
        var quantity = new Quantity(Support.Cell, QuantityRules.KindOf(extent, partial.Quantity), partial.Quantity.Unit)
        {
            Extent = extent,
        };
        return Fields.Apply(Operation.Coalesce, quantity, partial, Apply(Operation.Multiply, standIn, scale));
    }

    /// <summary>1 where a field has a value, and missing elsewhere.</summary>
    private Field IsKnown(Field field) => Apply(Operation.Equal, field, field);

    private Field SumWhereKnown(Field values, Field other) => Measure(ZoneMeasure.Sum, Apply(Operation.If, IsKnown(other), values, values));

    private Field Apply(Operation operation, params Field[] operands) => Fields.Apply(operation, Inner, operands);
}
