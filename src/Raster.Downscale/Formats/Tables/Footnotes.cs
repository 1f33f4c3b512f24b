using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Finds the notes below a table.</summary>
internal static partial class Footnotes
{
    private const int LongestLabel = 80;

    /// <summary>Whether a row starts the notes below the tables of SIDRA, Eurostat, GENESIS and their like.</summary>
    public static bool StartAt(TextRow row) => row.FilledCells <= 2 && Heading().IsMatch(row[0]);

    /// <summary>Footnotes are the last rows, with prose in the first cell and nothing else, or below a word such as Source.</summary>
    public static void Drop(TextRow header, List<TextRow> rows, InputFile file, Action<string> note)
    {
        if (header.Cells.Length <= 1)
            return;

        var end = rows.Count;
        while (end > 0 && IsLoneCell(rows[end - 1]))
            end--;

        // An id followed by empty cells is a row of unknowns, and stays.
        while (end < rows.Count && !CellKinds.LooksLikeProse(rows[end][0]) && rows[end].Cells.Length == header.Cells.Length)
            end++;

        for (var at = rows.Count - 1; at > 0 && MayBeNote(rows[at], header); at--)
        {
            if (StartAt(rows[at]))
                end = Math.Min(end, at);
        }
        if (end == rows.Count)
            return;

        var first = rows[end][0].Split('\n')[0].Trim();
        var shown = first.Length > LongestLabel ? first[..LongestLabel] + "…" : first;
        note($"{Words.Count(rows.Count - end, "line")} from line {rows[end].Line} of {file.Name} skipped as footnotes: '{shown}'.");
        rows.RemoveRange(end, rows.Count - end);
    }

    /// <summary>A row with text in its first cell and nothing else.</summary>
    private static bool IsLoneCell(TextRow row) => row.FilledCells == 1 && row[0].Length > 0 && !row[0].Contains('\n');

    /// <summary>A sentence with a stray quote falls apart at its commas, and a date in it then looks like a figure.</summary>
    private static bool MayBeNote(TextRow row, TextRow header) =>
        !CellKinds.HasFigures(row) || (row.Cells.Length != header.Cells.Length && row.Cells.Any(cell => cell.Length > LongestLabel));

    [GeneratedRegex(
        @"^(sources?|fontes?|fuentes?|quellen?|(foot)?notes?|notas?|legenda?|symbol legend|légende des symboles|special values?|"
            + @"(available|observation) flags|data from database|last updated|(数据)?来源|注|источник)\s*([:：]|$)|^_{3,}$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Heading();
}
