using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Which zone levels some fields live on, and which of those to evaluate them on.</summary>
internal static class FieldLevels
{
    /// <summary>The finest level that they live on; null if they live on none. Among unrelated levels, a result's wins.</summary>
    public static ZoneLevel? Finest(IEnumerable<Field> fields)
    {
        ZoneLevel? finest = null;
        foreach (var field in PieceFieldsOf(fields).OrderBy(field => field is ZoneValueField))
        {
            if (finest is null || field.Level.IsWithin(finest))
                finest = field.Level;
        }
        return finest;
    }

    /// <summary>
    /// The level on which to evaluate fields that are then summed over a target. It is their own, so that a product is formed before
    /// zones mix in a border cell, unless the target's zones keep some table's values apart and their own do not.
    /// </summary>
    public static ZoneLevel ToSumOver(IReadOnlyCollection<Field> fields, ZoneLevel target)
    {
        static bool IsConstantIn(ZoneLevel level, PieceField field) => field is ZoneValueField values && values.IsConstantIn(level);

        var own = Finest(fields) ?? target;
        if (fields.Any(TableField.IsFigure))
            return own;

        var parts = PieceFieldsOf(fields).ToList();
        var allFitTarget = parts.TrueForAll(part => IsConstantIn(target, part));
        var someFitOnlyTarget = parts.Exists(part => IsConstantIn(target, part) && !IsConstantIn(own, part));
        return allFitTarget || someFitOnlyTarget ? target : own;
    }

    /// <summary>The level of the statistics that the fields were shared out from, if they were.</summary>
    public static ZoneLevel? OfTotals(IEnumerable<Field> fields) =>
        PieceFieldsOf(fields).OfType<ResultField>().Select(field => field.Result.TotalsLevel).FirstOrDefault(level => level is not null);

    public static bool NeedEarlierSteps(IEnumerable<Field> fields) => PieceFieldsOf(fields).Any(field => field.IsFromStep);

    public static IEnumerable<PieceField> PieceFieldsOf(IEnumerable<Field> fields) =>
        fields.Distinct().SelectMany(field => field.Parts()).OfType<PieceField>().Distinct();
}
