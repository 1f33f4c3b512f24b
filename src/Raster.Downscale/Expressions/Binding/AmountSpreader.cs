using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>
/// Turns zones' amounts into amounts per cell. It goes down to the factor that is the amount, and spreads that, so that the rates
/// beside it keep their own zones and cells: tonnes * price becomes spread(tonnes) * price.
/// </summary>
internal sealed class AmountSpreader(FieldFactory fields, ICheckLog log, Text source)
{
    /// <summary>
    /// Whether a field is a zone's amount that comes from a table. That of zone_sum is meant as one value for all the zone's cells, as
    /// in min(area, 0.05 * zone_sum(area)), and is spread only to be summed or to serve as a prior.
    /// </summary>
    public static bool IsTableAmount(Field field)
    {
        var seen = new HashSet<Field>();
        return field.Quantity.IsZoneAmount && HasTable(field);

        bool HasTable(Field part) =>
            part is PieceField ? part is TableField && part.Quantity.IsZoneAmount : seen.Add(part) && part.Operands.Any(HasTable);
    }

    /// <summary>Spreads a table's amount, and leaves any other field as it is.</summary>
    public Field SpreadTable(Field field) => IsTableAmount(field) ? Spread(field) : field;

    public Field Spread(Field amount)
    {
        var levels = new HashSet<ZoneLevel>();
        var spread = Rewrite(amount, levels, []);
        log.Converted(
            $"in '{source}', the amount of each {string.Join(" and ", levels.Select(level => level.Name))} was spread over its land by "
                + "area. If that table holds rates, give it kind: value."
        );
        foreach (var table in amount.Parts().OfType<TableField>().Select(part => part.Table).Distinct())
        {
            if (table.MayBeSharesOf is not { } parent || !levels.Contains(parent))
                continue;
            log.Warn(
                $"in '{source}', '{table.Name}' was taken as a rate. If it is each {table.Level!.Name}'s share of its {parent.Name}, "
                    + $"write {table.Name} / zone_sum({table.Name}, {parent.Name}). If it is a rate, give it kind: value."
            );
        }
        return spread;
    }

    /// <summary>Spreads each zone's share of a larger one, such as a district's of its state; null for any other field.</summary>
    public Field? SpreadShare(Field field)
    {
        if (field.Quantity.Extent is not { CellPower: 0, ZonePower: 0, IsKnown: true, ZonePowers.Count: 2 } extent)
            return null;
        var level = FieldLevels.Finest([field]);
        var isShare = level is not null && extent.ZonePowers.GetValueOrDefault(level.Name) == 1 && FieldLevels.IsConstantIn(level, field);
        return isShare ? fields.Spread(field, level!) : null;
    }

    /// <summary>
    /// A field as it is summed. Tables of nested levels that say nothing else count once for each of their finest zones, whatever
    /// their kind, since to be summed is to be used as an amount.
    /// </summary>
    public Field ToSum(Field field)
    {
        var finest = FieldLevels.OfNestedTables(field);
        var isAmountOfOtherLevel = field.Quantity.IsZoneAmount && !LevelsOf(field, []).SequenceEqual([finest]);
        if (isAmountOfOtherLevel)
            return Spread(field);
        return finest is null ? SpreadShare(field) ?? field : fields.Spread(field, finest);
    }

    /// <summary>The operands through which a field gets its amount, as those of a sum, or the one factor of a product. Else none.</summary>
    private static Field[] CarriersOf(Field field)
    {
        var operation = (field as AppliedField)?.Operation;
        if (operation == Operation.Multiply || operation == Operation.Divide)
        {
            Field[] withZones = [.. field.Operands.Where(operand => !operand.Quantity.Extent.ZonePowers.IsEmpty)];
            var isDivisor = operation == Operation.Divide && withZones.Contains(field.Operands[1]);
            return withZones is [{ Quantity.IsZoneAmount: true }] && !isDivisor ? withZones : [];
        }
        if (operation == Operation.Power || operation == Operation.Sqrt || (operation is null && field is not PartialSum))
            return [];

        var terms = field.Operands.Skip(operation == Operation.If ? 1 : 0).Where(term => term.Quantity.Support != Support.Number).ToArray();
        return terms.All(term => term.Quantity.IsZoneAmount) ? terms : [];
    }

    /// <summary>The levels whose amounts a field holds. There are several if it adds those of different levels.</summary>
    private static ZoneLevel[] LevelsOf(Field amount, Dictionary<Field, ZoneLevel[]> known)
    {
        if (known.TryGetValue(amount, out var levels))
            return levels;

        var carriers = CarriersOf(amount);
        levels = carriers.Length > 0 ? [.. carriers.SelectMany(carrier => LevelsOf(carrier, known)).Distinct()] : [OwnLevelOf(amount)];
        known[amount] = levels;
        return levels;
    }

    /// <summary>The finest of the levels whose zones the amount grows with.</summary>
    private static ZoneLevel OwnLevelOf(Field amount)
    {
        var present = FieldLevels.PieceFieldsOf([amount]).Select(part => part.Level).SelectMany(level => level.Lineage).Distinct().ToList();
        var named = present.FindAll(level => amount.Quantity.Extent.Levels.Contains(level.Name));
        return named.MaxBy(level => level.Lineage.Count()) ?? FieldLevels.Finest([amount])!;
    }

    private Field Rewrite(Field amount, HashSet<ZoneLevel> levels, Dictionary<Field, Field> done)
    {
        if (done.TryGetValue(amount, out var spread))
            return spread;

        var own = LevelsOf(amount, []);
        var carriers = CarriersOf(amount);
        var quantity = amount.Quantity.Spread();
        levels.UnionWith(own);
        if (own is [var level] && FieldLevels.IsConstantIn(level, amount))
        {
            spread = fields.Spread(amount, level);
        }
        else if (carriers.Length > 0)
        {
            Field[] operands = [.. amount.Operands.Select(RewriteOperand)];
            spread = amount is PartialSum sum
                ? fields.Once(("spread", sum), operands, () => sum.With(operands, quantity))
                : fields.Apply(((AppliedField)amount).Operation, quantity, operands);
        }
        else
        {
            spread = fields.Apply(Operation.Multiply, quantity, amount, fields.Spread(fields.Number(1), own[0]));
        }

        done[amount] = spread;
        return spread;

        Field RewriteOperand(Field operand, int at)
        {
            // The test of an `if` is compared as the zone's figure, even if it is also a branch.
            var operation = (amount as AppliedField)?.Operation;
            if (operation == Operation.If && at == 0)
                return operand;
            if (carriers.Contains(operand))
                return Rewrite(operand, levels, done);

            // In if(wet, tonnes, 100), the number stands in for a zone's amount.
            var isTerm = operation != Operation.Multiply && operation != Operation.Divide;
            return isTerm && operand is ConstantField { Value: not 0 } ? fields.Spread(operand, own[0]) : operand;
        }
    }
}
