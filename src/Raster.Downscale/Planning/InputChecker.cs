using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Planning;

/// <summary>
/// Makes an input's fields the quantity that its step takes. What is certain is converted. What a pipeline may have meant is left as it
/// is, with a warning.
/// </summary>
internal sealed class InputChecker(StepInput input, FieldFactory fields, Domain domain, ICheckLog log)
{
    private readonly QuantityChecker _checker = new(fields, log, input.Source);

    private string Subject => $"the {input.Role} '{input.Source}'";

    private string TimesArea => Parser.IsName(input.Source.Value) ? $"{input.Source} * cell_area" : $"({input.Source}) * cell_area";

    /// <summary>The fields are those of the input's keys. Equal ones stay one object.</summary>
    public Field[] Conform(Field[] all)
    {
        Field[] distinct = [.. all.Distinct()];
        var conformed = Array.ConvertAll(distinct, Conform);
        if (input.Takes.Unit is not { IsCertain: true })
            conformed = _checker.Units.Unify(conformed);

        var byField = distinct.Zip(conformed).ToDictionary();
        return Array.ConvertAll(all, field => byField[field]);
    }

    private static bool HasUndeclaredTable(Field field) =>
        field.Parts().Any(part => part is TableField { Quantity.Kind: Kind.Undeclared });

    private Field Conform(Field field)
    {
        if (input.Takes.Use is Use.Weight or Use.Cap or Use.Sum or Use.Map)
            WarnOfTwoAmounts(field.Quantity);
        if (input.Takes.Use is Use.Sum or Use.Mean or Use.Map)
            WarnOfOddResult(field.Quantity);
        if (input.Takes.Use is Use.Sum or Use.Mean && field.Quantity.IsClass)
        {
            log.Warn($"'{input.Source}' holds class codes, whose sum or mean means nothing. Use share(layer, code) for each class.");
            return field;
        }

        return input.Takes.Use switch
        {
            Use.Share => (field.Quantity.Unit.Terms.Count > 0 ? _checker.Units.To(field, Unit.One) : null) ?? field,
            Use.Yield => AsYield(field),
            Use.Weight => AsWeight(field),
            Use.Cap => AsCap(field),
            Use.Sum => AsSummand(field),
            Use.Map => _checker.Amounts.SpreadTable(field),
            _ => field,
        };
    }

    /// <summary>In area * yields, with yields in t, the table can only be meant as a rate.</summary>
    private void WarnOfTwoAmounts(Quantity quantity)
    {
        if (quantity.Extent is { ZonePower: >= 1, IsKnown: true } extent && extent.CellPower + extent.ZonePower >= 2)
        {
            log.Warn(
                $"'{input.Source}' multiplies a zone's amount by another amount, so the zone's figure was taken as a rate and used in "
                    + "every cell. If it is one, give its table a unit such as t/ha, or kind: value. If it is a total, multiply it "
                    + "by shares or prices alone, with no cell_area."
            );
        }
    }

    /// <summary>Tonnes times USD/bu is no sum of dollars, and a cell's tonnes over its district's hectares is no yield.</summary>
    private void WarnOfOddResult(Quantity quantity)
    {
        var terms = quantity.Unit.Terms.Where(term => term.Unit.MeasuresAmounts).ToList();
        var divisor = quantity.Unit.Terms.FirstOrDefault(term => term.Power < 0 && !term.Unit.IsYear).Unit;
        if (divisor is null)
            return;

        if (quantity.Extent is { CellPower: 1, ZonePower: < 0, IsKnown: true })
        {
            var level = quantity.Extent.ZonePowers.First(zones => zones.Value < 0).Key;
            log.Warn(
                $"'{input.Source}' divides each cell's amount by that of its whole {level}, so it depends on the cells' size. "
                    + $"For the {level}'s rate, put the first in zone_sum(..., {level})."
            );
        }
        else if (
            quantity.Kind == Kind.Amount
            && terms.Find(term => term.Power > 0).Unit is { } above
            && LacksLink(quantity.Unit, above, divisor)
        )
        {
            var left = above.Symbol;
            log.Warn(
                $"'{input.Source}' is {quantity}, since {left} does not convert to {divisor.Symbol}. Multiply it by a layer that "
                    + $"links the two, such as {{expression: 2, unit: {divisor.Symbol}/{left}}}."
            );
        }
    }

    /// <summary>
    /// A plain number may be the link, as 3.2 t/ha or 39.37 bu/t is. Between two weights, one near 1 is more likely a share.
    /// </summary>
    private static bool LacksLink(Unit unit, NamedUnit above, NamedUnit below) =>
        unit.IsCertain
        || (unit.IsDeclared && above.MeasuresHarvests && below.MeasuresHarvests && Conversion.Product(unit.Numbers) is > 0.1 and < 10);

    private Field AsWeight(Field field)
    {
        var quantity = field.Quantity;
        if (quantity.IsZoneAmount)
            return _checker.Amounts.Spread(field);
        if (quantity.Extent.CellPower > 0)
            return field;
        if (_checker.Amounts.SpreadShare(field) is { } share)
            return share;

        if (quantity.Kind == Kind.Undeclared && HasUndeclaredTable(field))
        {
            log.Warn(
                $"{Subject} is {quantity}, but a weight is an amount per cell. A table's figure was repeated in each cell, so a zone "
                    + $"weighs its figure times its cells. If the figures are totals, give the table kind: count; "
                    + $"if they are rates, write {TimesArea}."
            );
        }
        else if (IsDeclaredRate(quantity) || domain.HasUnequalCells())
        {
            log.Warn(
                $"{Subject} is {quantity}, but a weight is an amount per cell. It was used as it is, so a small cell weighs as much as a "
                    + $"large one. Write {TimesArea}, or give a layer that holds amounts kind: count."
            );
        }
        return field;
    }

    private Field AsCap(Field given)
    {
        var field = _checker.Amounts.SpreadTable(given);
        var quantity = field.Quantity;
        if (quantity.Extent.CellPower == 2)
        {
            log.Warn($"{Subject} multiplies one amount per cell by another. A count layer needs no cell_area.");
            return field;
        }

        // A plain raster of amounts is right as it stands only if no mean was taken of its pixels.
        var isUnsure =
            quantity.Kind == Kind.Undeclared
            && (HasUndeclaredTable(field) || RasterLayers.SourcesOf([field]).Any(raster => !raster.HasCellSize));
        if (quantity.Extent.CellPower == 0 && (IsDeclaredRate(quantity) || isUnsure))
        {
            log.Warn(
                $"{Subject} is {quantity}, but a cap is an amount per cell{InUnit}. It was used as it is, so what fits depends on the "
                    + $"cells' size. Write {TimesArea}, or give a layer or table that holds amounts kind: count."
            );
            return field;
        }
        return ToUnit(
            field,
            input.Takes.Unit,
            "Multiply it by a rate that links the two, such as a layer {expression: 2, unit: " + $"{RateTo(field)}}}."
        );
    }

    private Field AsSummand(Field given)
    {
        var field = _checker.Amounts.ToSum(given);
        if (given.Quantity is { Kind: Kind.Amount, Support: Support.Everywhere })
        {
            log.Warn(
                $"'{input.Source}' is an amount with no zones, so it was counted once in every cell. Give its table 'zones' and 'id'."
            );
            return field;
        }
        if (!field.Quantity.IsCellAmount || (given.Quantity.Kind == Kind.Rate && given.Quantity.Extent.ZonePowers.IsEmpty))
        {
            var effect = field.Quantity.IsCellAmount ? "their sum is seldom meant" : "their sum depends on the cells' size";
            log.Warn(
                $"'{input.Source}' holds values such as yields or shares, not amounts, and {effect}: it is {given.Quantity}, and a sum "
                    + $"takes an amount. Did you mean statistic: mean, or {TimesArea}? "
                    + "If a layer or table holds amounts, give it kind: count."
            );
            return field;
        }
        return ToUnit(field, input.Takes.Unit, "Check the 'unit' of both.");
    }

    /// <summary>Where the amount's unit is not declared, the yield keeps its own, and only its denominator is converted.</summary>
    private Field AsYield(Field field)
    {
        var unit = field.Quantity.Unit;
        var amount = input.Takes.Unit is { IsDeclared: true } declared
            ? declared
            : unit.Times(Unit.Hectares) with
            {
                Numbers = [],
                Pending = [],
            };
        var perHectare = amount.Times(Unit.Hectares.Inverse()) with { HasUndeclaredFactor = false };
        if (!unit.IsPerArea && input.Takes.Unit is not { IsDeclared: true })
            return field;
        return ToUnit(field, perHectare, $"Give it the unit {perHectare.Formula}, or one that converts to it.");
    }

    private Field ToUnit(Field field, Unit? wanted, string advice)
    {
        var unit = field.Quantity.Unit;
        if (wanted is not { IsDeclared: true } || unit.Terms.Count == 0)
            return field;

        var factor = unit.FactorTo(wanted);
        var isCertain = factor == 1 || (factor is not null && wanted.IsCertain);
        if (isCertain)
            return _checker.Units.To(field, wanted)!;
        if (factor is not null || unit.IsDeclared)
            log.Warn($"{Subject} is {field.Quantity}, but {input.Takes.Owner} in {input.Takes.Unit!.Name}. It was used as it is. {advice}");
        return field;
    }

    private static bool IsDeclaredRate(Quantity quantity) =>
        quantity is { Kind: Kind.Rate or Kind.Class, Support: >= Support.Zone };

    private string InUnit => input.Takes.Unit is { IsCertain: true } unit ? $", in {unit.Name}" : "";

    private string RateTo(Field field) => $"{input.Takes.Unit?.Formula}/{field.Quantity.Unit.Formula}";
}
