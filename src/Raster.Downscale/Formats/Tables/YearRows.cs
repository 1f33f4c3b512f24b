namespace Raster.Downscale.Formats.Tables;

/// <summary>GENESIS writes each year on a line of its own, above the rows that it holds for.</summary>
internal static class YearRows
{
    private const string Name = "year";

    public static bool IsOne(TextRow row) => row.FilledCells == 1 && IsTime(Unflagged(row[0]));

    /// <summary>Moves such years into a last column, and returns the headings with that. Other tables stay as they are.</summary>
    public static Headings ToColumn(Headings headings, List<TextRow> rows, Action<string> note)
    {
        // A lone 2011 may also be a zone's id, or a year in a column of them, with no figures.
        if (
            rows is not [var first, var second, ..]
            || !IsOne(first)
            || IsTime(second[0])
            || headings.Names[0].Length > 0 && CellKinds.IsFigure(second[0])
        )
        {
            return headings;
        }

        var width = headings.Parts[0].Length;
        if (headings.Names.Cells.Contains(Name) || rows.Exists(row => row.Cells.Skip(width).Any(cell => cell.Length > 0)))
            return headings;

        var year = "";
        for (var at = 0; at < rows.Count; at++)
        {
            var row = rows[at];
            if (IsOne(row))
                year = Unflagged(row[0]);
            else
                rows[at] = row with { Cells = [.. Enumerable.Range(0, width).Select(column => row[column]), year] };
        }
        var count = rows.RemoveAll(IsOne);
        note($"{Words.Count(count, "line")} with only a year became the column '{Name}'.");
        return headings.With(Name, width);
    }

    /// <summary>"2020 (p)" and "2020*" are 2020.</summary>
    private static string Unflagged(string cell) => cell.Split('(')[0].TrimEnd('*', ' ', '¹', '²', '³');

    private static bool IsTime(string cell) => CellKinds.IsYear(cell) || CellKinds.IsDate(cell);
}
