using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Which zone levels some fields live on, and which of those to evaluate them on.</summary>
internal static class FieldLevels
{
    /// <summary>
    /// The finest level that they live on; null if they live on none. Among unrelated levels, a layer's wins over a table's.
    /// </summary>
    public static ZoneLevel? Finest(IEnumerable<Field> fields) => FinestOf(PieceFieldsOf(fields).OrderBy(field => field is ZoneValueField));

    /// <summary>
    /// The level on which to evaluate fields that are then summed over a target. It is that of their amounts, so that a
    /// product is formed before zones mix in a border cell, unless the target's zones keep some rate's values apart and those do not.
    /// </summary>
    public static ZoneLevel ToSumOver(IReadOnlyCollection<Field> fields, ZoneLevel target)
    {
        var parts = PieceFieldsOf(fields).ToList();
        var own = FinestOf(parts.OrderBy(part => (part is ZoneValueField, !part.Quantity.IsCellAmount))) ?? target;
        var rates = parts.FindAll(part => part is ZoneValueField || !part.Quantity.IsCellAmount);

        var allFitTarget = parts.TrueForAll(part => part is ZoneValueField && target.IsIn(part.Level));
        var someFitOnlyTarget = rates.Exists(rate => target.IsIn(rate.Level) && !own.IsIn(rate.Level));
        return allFitTarget || someFitOnlyTarget ? target : own;
    }

    /// <summary>Whether a field is one number throughout each zone of a level.</summary>
    public static bool IsConstantIn(ZoneLevel level, Field field)
    {
        var seen = new HashSet<Field>();
        return IsConstant(field);

        bool IsConstant(Field part) =>
            part switch
            {
                ZoneValueField values => level.IsIn(values.Level),
                CellField or PieceField => false,
                _ => !seen.Add(part) || part.Operands.All(IsConstant),
            };
    }

    /// <summary>Whether a field is worked out from numbers and tables alone.</summary>
    public static bool UsesOnlyTables(Field field) => !field.Parts().Any(part => part is CellField or (PieceField and not TableField));

    /// <summary>The finest level of a field that uses only tables of nested levels; null for any other field.</summary>
    public static ZoneLevel? OfNestedTables(Field field) =>
        UsesOnlyTables(field) && Finest([field]) is { } level && IsConstantIn(level, field) ? level : null;

    /// <summary>The level of the statistics that the fields were shared out from, if they were.</summary>
    public static ZoneLevel? OfTotals(IEnumerable<Field> fields) =>
        PieceFieldsOf(fields).OfType<ResultField>().Select(field => field.Result.TotalsLevel).FirstOrDefault(level => level is not null);

    public static Provenance ProvenanceOf(IEnumerable<Field> fields)
    {
        var parts = PieceFieldsOf(fields).ToList();
        return Provenance.Of(
            parts.OfType<TableField>().Select(part => part.Table),
            parts.OfType<ResultField>().Select(part => part.Result)
        );
    }

    public static bool NeedEarlierSteps(IEnumerable<Field> fields) => PieceFieldsOf(fields).Any(field => field.IsFromStep);

    public static IEnumerable<PieceField> PieceFieldsOf(IEnumerable<Field> fields) =>
        fields.Distinct().SelectMany(field => field.Parts()).OfType<PieceField>().Distinct();

    /// <summary>Among unrelated levels, the first wins.</summary>
    private static ZoneLevel? FinestOf(IEnumerable<PieceField> fields)
    {
        ZoneLevel? finest = null;
        foreach (var field in fields)
        {
            if (finest is null || field.Level.IsWithin(finest))
                finest = field.Level;
        }
        return finest;
    }
}
