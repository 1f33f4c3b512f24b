using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Warns of figures that cannot be what the settings take them for.</summary>
internal static class TableWarnings
{
    private const int MostMarks = 4;

    public static void OfNegatives(TableSettings settings, TableParts parts, IEnumerable<Figure> matched, SubjectNotes notes)
    {
        var (figures, quantity) = (parts.Figures, parts.Units.Quantity);
        if (!Array.Exists(figures.Numbers, number => number < 0))
            return;

        int[] negatives = [.. matched.Where(own => own.Value < 0).Select(own => own.Index)];
        var values = negatives.Select(figure => figures.Numbers[figure]).Distinct().Take(MostMarks + 1).ToList();
        var isArea = quantity.Unit.IsArea || (!quantity.Unit.IsDeclared && Measures.IsArea(figures.Text.Header[figures.Columns[0]]));
        if (values.Count == 0 || !(isArea || (values is [-1 or -9 or -99] && quantity.Kind == Kind.Amount)))
            return;

        var missing = YamlText.List(settings.Missing.Select(mark => mark.Value).Concat(values.Select(Words.Value)));
        var advice =
            values.Count > MostMarks
                ? "That is right only for a change in area."
                : $"If that marks an unknown figure, add missing: {missing}.";
        notes.Warn(
            $"{(isArea ? "an area" : "an amount")} is negative in {Words.Count(negatives.Length, "cell")}, "
                + $"first {Words.Value(values[0])} at {figures.LocationOf(negatives[0])}. {advice}"
        );
    }

    /// <summary>One unit cannot be right for both an area and a yield.</summary>
    public static void OfOtherMeasures(TableSettings settings, TableParts parts, SubjectNotes notes)
    {
        if (settings.Unit?.Name is not { } unit || !parts.Units.Quantity.Unit.IsArea)
            return;

        static bool IsOther(string name) => Measures.IsOne(name) && !Measures.IsArea(name);
        if (
            settings.Value is { } value
            && IsOther(value.Value)
            && parts.Units.Stated(parts.Figures.Rows[0], parts.Figures.Columns[0]) is null
        )
        {
            notes.Warn($"'{value}' does not seem to be an area, but its unit is given as {unit}. Check 'value' and 'unit'.");
        }

        foreach (var (k, key) in parts.Columns.Keys.Index().Where(key => !key.Item.IsInHeadings))
        {
            var values = parts.Labels.Keys.Values.Select(own => own[k]).Distinct().ToList();
            if (values.Exists(Measures.IsArea) && values.Find(IsOther) is { } other)
            {
                var where = FilterAdvice.Where(settings.Where, (key.Name, values.FindAll(Measures.IsArea)));
                notes.Warn($"'{other}' is no area, but all figures are taken to be in {unit}. Keep the areas with {where}.");
            }
        }
    }
}
