using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>
/// Refuses a sum or a mean of rows that also differ in their year or their variable. Where such rows happen not to repeat a zone and
/// key, nothing else would stop them.
/// </summary>
internal static class HiddenKeys
{
    public static void Refuse(TableSettings settings, TableParts parts, IEnumerable<Figure> figures, int[] combinationOf)
    {
        var text = parts.Figures.Text;
        var named = parts.Labels.Keys.Labels;
        bool IsTime(Label label) => ColumnNames.IsTime(label.IsInHeadings ? label.Name : text.Header[label.Column]);
        bool IsMeasure(Label label) => !label.IsInHeadings && ColumnNames.IsMeasure(text.Header[label.Column]);
        var others = Enumerable
            .Range(0, text.Header.Cells.Length)
            .Except(parts.Figures.Columns)
            .Select(column => new Label(ColumnNames.NameOf(column, text), column));
        foreach (var label in others.Where(label => !named.Any(label.IsSame)))
        {
            // Crops that are grouped may each have an item of their own, as long as all are areas.
            if ((IsTime(label) || HoldsYears(label, parts.Figures)) && !named.Any(own => IsTime(own) || HoldsYears(own, parts.Figures)))
                Check(label, cell => cell);
            else if (NameIndex.Fold(label.Name) is "period" or "referenceperioddesc" && !named.Any(IsTime))
                Check(label, cell => cell);
            else if (IsMeasure(label) && !named.Any(IsMeasure))
                Check(label, cell => (Measures.IsArea(cell), Measures.IsHarvestedArea(cell), Measures.IsProduction(cell)));
        }

        void Check<T>(Label label, Func<string, T> meaningOf)
        {
            var meanings = parts.Figures.Rows.Select(row => row[label.Column]).Distinct().ToDictionary(cell => cell, meaningOf);
            var firsts = new Dictionary<(int, int), TextRow>();
            foreach (var figure in meanings.Values.Distinct().Count() > 1 ? figures : [])
            {
                var row = parts.Figures.RowOf(figure.Index);
                var cell = (figure.Zone, combinationOf[figure.Key]);
                if (firsts.TryAdd(cell, row) || Equals(meanings[firsts[cell][label.Column]], meanings[row[label.Column]]))
                    continue;

                var where = FilterAdvice.Where(settings.Where, (label.Name, [firsts[cell][label.Column]]));
                throw text.LocationOf(row, label.Column)
                    .Error(
                        $"This row would be joined with line {firsts[cell].Line}, but they differ in '{label.Name}'. "
                            + $"Choose one with {where}, or list that column under 'by', 'sum' or 'mean'."
                    );
            }
        }
    }

    private static bool HoldsYears(Label label, Figures figures) =>
        !label.IsInHeadings
        && !ColumnNames.Code().IsMatch(figures.Text.Header[label.Column])
        && ColumnNames.IsLabel(label.Column, figures.Text)
        && figures.Rows.Take(100).All(row => CellKinds.IsYear(row[label.Column]) || CellKinds.IsDate(row[label.Column]));
}
