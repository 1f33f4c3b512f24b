using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>The columns of a table of points, for the steps that name one.</summary>
internal sealed class PointColumns(string name, TableSettings settings, TextTable text, List<TextRow> rows, Action<string> note)
{
    public IEnumerable<string> Names => text.Header.Cells.Where(heading => heading.Length > 0);

    public bool Has(Text column) => new NameIndex(Names).Find(column.Value) >= 0;

    /// <summary>Whether more than some share of a column's known cells are no numbers.</summary>
    public bool HoldsText(Text column, double share)
    {
        var (index, styles) = (
            IndexOf(column),
            Array.ConvertAll(['.', ','], mark => NumberStyle.Of(mark, settings.Missing, settings.Zero))
        );
        var known = rows.Select(row => styles[0].Parse(row[index]) ?? styles[1].Parse(row[index]))
            .Where(number => number is not double.NaN)
            .ToList();
        return known.Count(number => number is null) > share * known.Count;
    }

    public SourceLocation LocationOf(int point, Text? column = null) => text.LocationOf(rows[point], column is null ? -1 : IndexOf(column));

    /// <summary>Each point's text; null where it is empty or marked as unknown.</summary>
    public string?[] Labels(Text column)
    {
        var (index, problems) = (IndexOf(column), new ProblemList());
        bool IsKnown(TextRow row) =>
            row[index] is not ("" or "NA" or "N/A" or "#N/A" or "NaN" or "NULL" or "-999" or "-9999")
            && !Array.Exists(settings.Missing, mark => mark.Value == row[index]);
        KeyCells.SettleSpellings(text, rows.FindAll(IsKnown), [index], problems, note);
        problems.ThrowIfAny();
        return [.. rows.Select(row => IsKnown(row) ? row[index] : null)];
    }

    public double[] Numbers(Text column) => new NumberCells(name, settings, text, [IndexOf(column)], note).Read(rows);

    private int IndexOf(Text column) => RowFilter.ColumnOf(column, text.Header.Cells, text.File.Name);
}
