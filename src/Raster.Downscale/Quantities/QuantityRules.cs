namespace Raster.Downscale.Quantities;

/// <summary>What comes of quantities in arithmetic.</summary>
internal static class QuantityRules
{
    public static Quantity Product(Quantity left, Quantity right)
    {
        var extent = left.Extent.Times(right.Extent);
        var kind = KindOf(extent, left, right);
        var unit = left.Unit.Times(right.Unit);

        // In ha * USD, one factor is meant as a rate, and its unit leaves out what it is per. Two amounts may yet be divided by a third.
        var areBothAmounts = left.Kind == Kind.Amount && right.Kind == Kind.Amount && extent is { CellPower: <= 1, ZonePower: >= 1 };
        if (unit.AmountPower > 1 && !areBothAmounts)
            unit = Unit.Undeclared with { Numbers = unit.Numbers, Pending = unit.Pending };
        return new Quantity(FinestSupport(left, right), kind, kind == Kind.Amount ? unit.WithoutPerCent() : unit) { Extent = extent };
    }

    public static Quantity Quotient(Quantity dividend, Quantity divisor)
    {
        var inverse = divisor with { Unit = divisor.Unit.Inverse(), Extent = divisor.Extent.ToPower(-1) };
        if (divisor is { Support: Support.Zone, Kind: Kind.Undeclared })
            inverse = inverse with { Extent = inverse.Extent with { IsKnown = false } };
        return Product(dividend, inverse);
    }

    public static Quantity Power(Quantity number, double exponent)
    {
        if (exponent == 1)
            return number;

        var extent = number.Extent.ToPower(exponent);
        var isRatio = number.Unit is { IsDeclared: true, Terms: [] };
        var unit = exponent == -1 ? number.Unit.Inverse() : isRatio ? Unit.One : Unit.Undeclared;
        return new Quantity(number.Support, KindOf(extent, number), unit) { Extent = extent };
    }

    /// <summary>What a comparison, a logarithm or the like gives: a number that no longer grows with the land.</summary>
    public static Quantity Plain(Unit unit, params Quantity[] operands) =>
        new(FinestSupport(operands), KindOf(Extent.None, operands), unit);

    /// <summary>The one quantity of a layer whose keys have these. Plain numbers take on that of the others.</summary>
    public static Quantity Common(Quantity[] byKey)
    {
        var typed = Array.FindAll(byKey, quantity => quantity.Support != Support.Number);
        if (typed.Length == 0)
            return new Quantity(Support.Everywhere, Kind.Undeclared, Unit.Undeclared);

        var first = Array.Find(typed, quantity => quantity.IsCellAmount) ?? typed[0];
        var isOneUnit = typed.All(quantity => quantity.Unit.Label == first.Unit.Label && quantity.Unit.Formula == first.Unit.Formula);
        var extent =
            first.IsCellAmount || typed.All(quantity => quantity.Extent.ToString() == first.Extent.ToString()) ? first.Extent : Extent.None;
        var kind = typed.All(quantity => quantity.IsClass) ? Kind.Class : KindOf(extent, typed);
        return new Quantity(FinestSupport(typed), kind, isOneUnit ? first.Unit : Unit.Undeclared) { Extent = extent };
    }

    public static Support FinestSupport(params Quantity[] operands) => operands.Max(operand => operand.Support);

    public static Kind KindOf(Extent extent, params Quantity[] operands)
    {
        if (extent.CellPower == 1 || extent is { CellPower: 0, ZonePower: 1, IsKnown: true })
            return Kind.Amount;
        return operands.Any(operand => operand.Kind == Kind.Undeclared) ? Kind.Undeclared : Kind.Rate;
    }
}
