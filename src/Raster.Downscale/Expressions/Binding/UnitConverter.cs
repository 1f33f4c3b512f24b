using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>Converts the fields of one expression between units, and says so.</summary>
internal sealed class UnitConverter(FieldFactory fields, ICheckLog log, Text source)
{
    private const string DeclareFactors =
        "Give each factor its unit, as in a layer {expression: 15, unit: kg/t}, so that the result's unit follows from them.";

    private const string LinkUnits = "Multiply it by a layer that links the two units, such as {expression: 10, unit: m3/ha/mm}.";

    /// <summary>
    /// Applies the factors that are pending from units that met in a product. That waits until the product is whole, since a later
    /// factor such as 2.471 may be the conversion already.
    /// </summary>
    public Field Settle(Field field) => Convert(field, field.Quantity.Unit, []);

    /// <summary>The field in another unit; null if the two measure different things.</summary>
    public Field? To(Field field, Unit target)
    {
        var unit = field.Quantity.Unit;
        if (unit.FactorTo(target) is not { } factor)
            return null;
        if (factor == 1)
            return Settle(field);

        var converted = target with { HasUndeclaredFactor = unit.HasUndeclaredFactor };
        return Convert(field, converted, [new Conversion(factor, unit.Name, target.Name)]);
    }

    /// <summary>
    /// Gives a field the unit that the pipeline states for it. It is converted if its own unit is sure. Otherwise the unit is only a
    /// label, since a plain number or an undeclared factor may be what makes it true, as in tonnes * 15 for kg of nitrogen.
    /// </summary>
    public Field Declare(Field field, Unit stated)
    {
        var unit = field.Quantity.Unit;
        var factor = stated.IsDeclared && (unit.Terms.Count > 0 || unit.IsDeclared) ? unit.FactorTo(stated) : null;
        if (factor is null or 1 || field.Quantity.Support == Support.Number)
        {
            if (factor is null && stated.IsDeclared && unit is { IsCertain: true, Terms: [_, ..] })
                log.Warn($"'{source}' is {field.Quantity}, but its 'unit' is {stated.Label}, so that is only a label. {LinkUnits}");
            return Relabel(Settle(field), stated);
        }

        var conversion = new Conversion(factor.Value, unit.Name, stated.Name);
        var (due, _, numbers) = Conversion.Sort([.. unit.Pending, conversion], unit.Numbers);
        if (!due.Contains(conversion) || (unit.IsDeclared && numbers.Count == 0))
            return Relabel(Convert(field, stated, [conversion], isStated: true), stated);

        log.Warn(
            $"'{source}' is in {unit.Name} times a factor with no unit, and was labelled {stated.Name} without being converted. "
                + $"If that factor does not make it {stated.Name}, multiply by {Words.Value(factor.Value)}. {DeclareFactors}"
        );
        return Relabel(Settle(field), stated);
    }

    /// <summary>Brings the fields for a layer's keys into the first one's unit, where they can be.</summary>
    public Field[] Unify(Field[] all)
    {
        var settled = Array.ConvertAll(all, Settle);
        bool HasUnit(Field field) => field.Quantity is { Unit.IsDeclared: true, Support: not Support.Number };
        if (ReferenceAmong([.. settled.Where(HasUnit)]) is not { } reference)
            return settled;
        return Array.ConvertAll(settled, field => (HasUnit(field) ? To(field, reference.Quantity.Unit) : null) ?? field);
    }

    /// <summary>
    /// The field whose unit the others are to take: the first whose unit is declared, unless its own numbers convert it to another's,
    /// as in kilos / 1000 + tonnes.
    /// </summary>
    public static Field? ReferenceAmong(Field[] all)
    {
        var units = all.Select(field => field.Quantity.Unit).DistinctBy(unit => unit.Formula).ToList();
        return all.MinBy(field => (field.Quantity.Unit.HasUndeclaredFactor, units.Exists(field.Quantity.Unit.ConvertsByHandTo)));
    }

    public Field Relabel(Field field, Unit unit)
    {
        var quantity = field.Quantity with { Unit = unit };
        if (quantity.Support == Support.Number)
            quantity = quantity with { Support = Support.Everywhere };
        if (quantity.Kind == Kind.Undeclared && unit.ImpliedKind == Kind.Rate)
            quantity = quantity with { Kind = Kind.Rate };
        return quantity.Signature == field.Quantity.Signature ? field : fields.Apply(Operation.Identity, quantity, field);
    }

    private Field Convert(Field field, Unit result, Conversion[] further, bool isStated = false)
    {
        var unit = field.Quantity.Unit;
        if (unit.Pending.Count + further.Length == 0)
            return field;

        var (due, byHand, numbers) = Conversion.Sort([.. unit.Pending, .. further], unit.Numbers);

        // With 100 * share and a stated unit of %, all is as the pipeline says, and there is nothing to tell.
        byHand.RemoveAll(conversion => isStated && further.Contains(conversion));
        if (byHand.Count > 0)
            log.Note($"the numbers in '{source}' were taken to convert {Words.List(byHand.Select(own => own.ToString()))} already.");

        var quantity = field.Quantity with { Unit = result with { Numbers = numbers, Pending = [] } };
        if (numbers.Count > 0)
            quantity = quantity with { Unit = quantity.Unit with { Spelling = null } };
        if (due.Count == 0)
            return fields.Apply(Operation.Identity, quantity, field);

        var factor = Conversion.Product(due.Select(conversion => conversion.Factor));
        var what = Words.List(due.Select(own => own.ToString()));
        if (Conversion.MayHide(numbers, factor))
        {
            log.Warn(
                $"'{source}' needs a factor of {Words.Value(factor)} to convert {what}. Its own numbers may hold that, so nothing "
                    + $"was converted. If they do, write the factor apart from the rest. If not, multiply by {Words.Value(factor)}."
            );
            return fields.Apply(Operation.Identity, quantity, field);
        }

        log.Converted($"in '{source}', values were multiplied by {Words.Value(factor)} to convert {what}.");
        return fields.Apply(Operation.Multiply, quantity, field, fields.Number(factor));
    }
}
