using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>
/// The type checker of one expression. It infers each operation's quantity from its operands', converts them where their meaning is
/// certain, and warns where it is not.
/// </summary>
internal sealed class QuantityChecker(FieldFactory fields, ICheckLog log, Text source)
{
    public FieldFactory Fields => fields;

    public ICheckLog Log => log;

    public UnitConverter Units { get; } = new(fields, log, source);

    public AmountSpreader Amounts { get; } = new(fields, log, source);

    public Field Product(Operation multiply, Field[] factors)
    {
        var quantity = QuantityRules.Product(factors[0].Quantity, factors[1].Quantity);
        return fields.Apply(multiply, quantity, factors);
    }

    /// <summary>A zone's amount over an amount per cell is a density, and no longer an amount that could be spread later.</summary>
    public Field Quotient(Operation divide, Field[] operands)
    {
        var divisor = operands[1];
        var dividend = divisor.Quantity.IsCellAmount ? Amounts.SpreadTable(operands[0]) : operands[0];
        return fields.Apply(divide, QuantityRules.Quotient(dividend.Quantity, divisor.Quantity), dividend, divisor);
    }

    public Field Power(Operation power, Field[] operands)
    {
        var settled = Array.ConvertAll(operands, Units.Settle);
        var quantity = settled[1] is ConstantField exponent
            ? QuantityRules.Power(settled[0].Quantity, exponent.Value)
            : QuantityRules.Plain(Unit.Undeclared, QuantitiesOf(settled));
        return fields.Apply(power, quantity with { Support = QuantityRules.FinestSupport(QuantitiesOf(settled)) }, settled);
    }

    public Field Root(Operation root, Field[] operands)
    {
        var settled = Units.Settle(operands[0]);
        return fields.Apply(root, QuantityRules.Power(settled.Quantity, 0.5), settled);
    }

    /// <summary>For a sign or an absolute value, which changes nothing about the quantity.</summary>
    public Field Unchanged(Operation operation, Field[] operands)
    {
        var quantity = operands[0].Quantity;
        return fields.Apply(operation, quantity with { Kind = quantity.IsClass ? Kind.Undeclared : quantity.Kind }, operands);
    }

    /// <summary>For a sum, a difference, a minimum or a maximum.</summary>
    public Field OfAlike(Operation operation, Field[] operands)
    {
        var (aligned, quantity) = Align(operands);
        if (operation == Operation.Add || operation == Operation.Subtract)
            WarnOfOneBesidePerCent(aligned, quantity.Unit);
        return fields.Apply(operation, quantity with { Kind = quantity.IsClass ? Kind.Undeclared : quantity.Kind }, aligned);
    }

    /// <summary>For coalesce, which gives one of its operands, and so keeps classes.</summary>
    public Field OneOf(Operation operation, Field[] operands)
    {
        var (aligned, quantity) = Align(operands);
        return fields.Apply(operation, quantity, aligned);
    }

    public Field Conditional(Operation choose, Field[] operands)
    {
        var test = operands[0];
        var (branches, quantity) = Align(operands[1..]);
        WarnOfOneBesidePerCent(branches, quantity.Unit);

        // Plain numbers that are chosen by a test are a layer, as in if(irrigated, 5, 2), whose unit nobody stated.
        if (quantity.Support == Support.Number && test.Quantity.Support != Support.Number)
            quantity = new Quantity(Support.Number, Kind.Undeclared, Unit.Undeclared);
        return fields.Apply(choose, quantity with { Support = QuantityRules.FinestSupport(quantity, test.Quantity) }, [test, .. branches]);
    }

    public Field Comparison(Operation compare, Field[] operands)
    {
        var aligned = Align(operands).Fields;
        if (aligned.OfType<ConstantField>().FirstOrDefault() is not { } number)
            return Logical(compare, aligned);
        if (aligned.Any(own => own.IsFloat32))
        {
            return Logical(
                compare,
                Array.ConvertAll(aligned, own => own == number ? fields.Constant((float)number.Value, own.Quantity) : own)
            );
        }

        Field Snapped(Field own) =>
            own.Rounding * Math.Abs(number.Value) is > 0 and var distance
                ? fields.Apply(Operation.Snap, own.Quantity, own, number, fields.Constant(distance, number.Quantity))
                : own;
        return Logical(compare, Array.ConvertAll(aligned, Snapped));
    }

    public Field Logical(Operation test, Field[] operands) =>
        fields.Apply(test, QuantityRules.Plain(Unit.One, QuantitiesOf(operands)), operands);

    /// <summary>For a logarithm or an exponential, whose result has no unit that could be named.</summary>
    public Field Transcendental(Operation function, Field[] operands)
    {
        var settled = Units.Settle(operands[0]);
        return fields.Apply(function, QuantityRules.Plain(Unit.Undeclared, settled.Quantity), settled);
    }

    public Field Category(Operation identity, Field[] operands)
    {
        var support = (Support)Math.Max((int)operands[0].Quantity.Support, (int)Support.Everywhere);
        return fields.Apply(identity, new Quantity(support, Kind.Class, Unit.Undeclared), Units.Settle(operands[0]));
    }

    /// <summary>
    /// Brings fields that are added, compared or chosen among to one quantity. Plain numbers take on that of the others, and so do
    /// values of undeclared kind or unit.
    /// </summary>
    public (Field[] Fields, Quantity Quantity) Align(Field[] operands)
    {
        var meetsCells = operands.Any(operand => operand.Quantity.IsCellAmount);
        var aligned = Array.ConvertAll(operands, operand => Units.Settle(meetsCells ? Amounts.SpreadTable(operand) : operand));
        int[] typed = [.. Enumerable.Range(0, aligned.Length).Where(at => aligned[at].Quantity.Support != Support.Number)];
        if (typed.Length == 0)
            return (aligned, aligned[0].Quantity);

        var unit = AlignUnits(aligned, typed);
        Quantity[] quantities = [.. typed.Select(at => aligned[at].Quantity)];
        var extent = CommonExtent(quantities);
        var kind = quantities.All(quantity => quantity.IsClass) ? Kind.Class : QuantityRules.KindOf(extent, quantities);
        return (aligned, new Quantity(QuantityRules.FinestSupport(quantities), kind, unit) { Extent = extent });
    }

    private static Quantity[] QuantitiesOf(Field[] operands) => Array.ConvertAll(operands, operand => operand.Quantity);

    /// <summary>
    /// The largest. A zone's amount beside a raster or a rate may as well be a figure for each cell, so nothing is known then.
    /// </summary>
    private static Extent CommonExtent(Quantity[] quantities)
    {
        var onLand = quantities.Where(quantity => quantity.Support >= Support.Zone).ToList();
        var extent = onLand.Select(quantity => quantity.Extent).DefaultIfEmpty(Extent.None).MaxBy(own => (own.CellPower, own.ZonePower))!;
        var isOdd = onLand.Exists(quantity => !quantity.IsZoneAmount && (quantity.Support == Support.Cell || quantity.Kind == Kind.Rate));
        var isZoneAmount = extent is { CellPower: 0, ZonePower: 1 };
        return isZoneAmount && isOdd ? extent with { IsKnown = false } : extent;
    }

    private void WarnOfOneBesidePerCent(Field[] terms, Unit unit)
    {
        var isPerCent = unit is { IsDeclared: true, Formula: "%" } && !Conversion.MayHide(unit.Numbers, 0.01);
        if (isPerCent && terms.Any(term => term is ConstantField { Value: 1 }))
            log.Warn($"in '{source}', the 1 beside per cent is 1%, and not the whole. For growth or a loss, write 1 + per_cent / 100.");
    }

    /// <summary>Converts the fields at some places to the unit of the first that has one, and returns that unit.</summary>
    private Unit AlignUnits(Field[] aligned, int[] typed)
    {
        var named = typed.Where(at => aligned[at].Quantity.Unit is { IsDeclared: true } or { Terms: [_, ..] }).ToList();
        if (named.Count == 0)
        {
            var labels = typed.Select(at => aligned[at].Quantity.Unit.Spelling).Distinct().ToList();
            return Unit.Undeclared with { Spelling = labels.Count == 1 ? labels[0] : null };
        }

        var reference = UnitConverter.ReferenceAmong([.. named.Select(at => aligned[at])])!.Quantity;
        var isOneUnit = true;
        foreach (var at in named)
        {
            var converted = ToUnitOf(reference, aligned[at]);
            isOneUnit &= converted is not null;
            aligned[at] = converted ?? aligned[at];
        }
        if (!isOneUnit)
            return Unit.Undeclared;

        // One term that is certain vouches for the unit of all.
        var units = named.ConvertAll(at => aligned[at].Quantity.Unit);
        return units.Find(unit => unit.IsCertain) ?? reference.Unit;
    }

    /// <summary>Null if the field cannot be taken to be in that unit.</summary>
    private Field? ToUnitOf(Quantity reference, Field field)
    {
        var unit = field.Quantity.Unit;
        var factor = unit.FactorTo(reference.Unit);
        var areDeclared = unit.IsDeclared && reference.Unit.IsDeclared;
        if (factor == 1)
            return field;
        if (factor is not null && areDeclared)
            return Units.To(field, reference.Unit);

        if (factor is not null)
        {
            log.Warn(
                $"'{source}' joins values in {unit.Formula} to values in {reference.Unit.Formula}. They were not converted, since a "
                    + "factor has no unit. Give every layer and table in it a 'unit'."
            );
        }
        else if (unit is { IsCertain: true, AmountPower: <= 1 } && reference.Unit is { IsCertain: true, AmountPower: <= 1 })
        {
            log.Warn($"'{source}' joins {reference}, to {field.Quantity}. Multiply one of them so that both are the same quantity.");
        }
        return null;
    }
}
