using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Finds the table among a file's rows: its header below any titles, and its end above any footnotes.</summary>
internal sealed partial class TableLayout(InputFile file, IReadOnlyList<string> expectedColumns, Action<string> note)
{
    public const int RowsSearched = 200;

    private const int MostHeaderLines = 4;

    private static readonly NumberStyle[] Styles = [NumberStyle.Of('.', [], []), NumberStyle.Of(',', [], [])];

    private readonly HashSet<string> _expected = [.. expectedColumns.Select(NameIndex.Fold)];

    /// <summary>
    /// How like the table that is wanted some first rows are: by the headings found, and then by the rows as wide as the
    /// header.
    /// </summary>
    public (int Headings, int Rows, int Width) Score(List<TextRow> rows) =>
        HeaderIn(rows) is ( >= 0, var at, var header)
            ? (
                Headings(header),
                header.FilledCells < 2 ? 0 : rows.Skip(at).Count(row => row.Cells.Length == header.Cells.Length),
                header.FilledCells
            )
            : (-1, 0, 0);

    public bool HasAllHeadings(List<TextRow> rows) => Score(rows).Headings == _expected.Count;

    /// <summary>The rows are all of the file's that are not empty. The table takes the list over.</summary>
    public TextTable Arrange(char separator, List<TextRow> rows)
    {
        var (top, at, header) = HeaderIn(rows);
        if (top < 0)
            throw file.Error("is empty.");
        if (top > 0)
            note($"{Words.Count(top, "line")} above the header on line {rows[top].Line} of {file.Name} skipped as a title.");
        if (at > top)
        {
            note(
                $"the headings of {file.Name} take lines {rows[top].Line} to {header.Line}, "
                    + $"and were read as {Words.List(header.Cells.Where(cell => cell.Length > 0), 6)}."
            );
        }
        rows.RemoveRange(0, at + 1);

        DropFootnotes(header, rows);
        if (header.FilledCells > 1 && rows.RemoveAll(row => row.Cells.AsSpan().SequenceEqual(header.Cells)) is > 0 and var repeats)
            note($"{Words.Count(repeats, "repeat")} of the header in {file.Name} skipped.");
        return new TextTable(file, separator, header, rows);
    }

    public static bool IsFigure(string cell) => cell.Length > 0 && Array.Exists(Styles, style => style.Parse(cell) is not null);

    /// <summary>What starts the notes below the tables of SIDRA, Eurostat and their like.</summary>
    [GeneratedRegex(
        @"^(sources?|fontes?|fuentes?|quellen?|notes?|notas?|legenda?|special values?|(available|observation) flags)\s*(:|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex FootnoteHeading();

    private int Headings(TextRow row) => _expected.Count == 0 ? 0 : row.Cells.Select(NameIndex.Fold).Distinct().Count(_expected.Contains);

    /// <summary>
    /// The first and last line of the first header that has most of the expected headings and is about as wide as the rows below, and its
    /// headings; -1 if there is no row.
    /// </summary>
    private (int Top, int Last, TextRow Header) HeaderIn(List<TextRow> rows)
    {
        var first = rows.GetRange(0, Math.Min(rows.Count, RowsSearched));
        var usual = first.Where(row => row.Cells.Skip(1).Any(IsFigure)).Select(row => row.FilledCells).Order().ToList()
            is { Count: > 0 } widths
            ? widths[widths.Count / 2]
            : 2;
        var candidates = new List<(int Top, int Last, TextRow Header)>();
        for (var top = 0; top < first.Count; top = candidates[^1].Last + 1)
        {
            var lines = 1 + first.Skip(top).Zip(first.Skip(top + 1)).TakeWhile(pair => GoesOn(pair.First, pair.Second)).Count();

            // Rows of figures may well share their first cell too.
            lines =
                lines <= MostHeaderLines && (first.Count == top + lines || !first.Skip(top + lines).Any(row => row[0] == first[top][0]))
                    ? lines
                    : 1;
            candidates.Add((top, top + lines - 1, Joined(first.GetRange(top, lines))));
        }
        return candidates
            .DefaultIfEmpty((Top: -1, Last: -1, Header: new TextRow(0, [])))
            .MaxBy(own => (Headings(own.Header), own.Header.FilledCells >= Math.Max(2, 0.7 * usual), own.Header.FilledCells > 1, -own.Top));
    }

    /// <summary>
    /// Headings on several lines repeat the first one. Eurostat's workbooks have the years on one line and GEO on the next.
    /// </summary>
    private static bool GoesOn(TextRow above, TextRow below) =>
        (above[0].Length > 0 && above[0] == below[0] && below.FilledCells > 1 && !IsFigure(above[0]))
        || (above[0] == "TIME" && below[0].StartsWith("GEO (", StringComparison.Ordinal));

    /// <summary>A column takes its lowest heading. Where that is not its own, the ones above come first, as in "Maize Area".</summary>
    private static TextRow Joined(List<TextRow> lines)
    {
        if (lines is [var only])
            return only;
        var columns = Enumerable.Range(0, lines.Max(line => line.Cells.Length)).ToList();
        var headings = columns.ConvertAll(column => lines.Select(line => line[column]).LastOrDefault(cell => cell.Length > 0, ""));
        foreach (var line in Enumerable.Reverse(lines).Skip(1))
        {
            // A heading that spans several columns stands in the first of them.
            string Over(int column) => line.Cells.Take(column + 1).LastOrDefault(cell => cell.Length > 0, "");
            var shared = headings
                .CountBy(heading => heading)
                .Where(heading => heading.Value > 1 && heading.Key.Length > 0)
                .Select(heading => heading.Key)
                .ToHashSet();
            headings = columns.ConvertAll(column =>
                shared.Contains(headings[column]) && Over(column) != headings[column]
                    ? $"{Over(column)} {headings[column]}".Trim()
                    : headings[column]
            );
        }
        return new TextRow(lines[^1].Line, [.. headings]);
    }

    /// <summary>Footnotes are the last rows, with prose in the first cell and nothing else, or below a word such as Source. A lone id
    /// is a row of unknowns.
    /// </summary>
    private void DropFootnotes(TextRow header, List<TextRow> rows)
    {
        var end = rows.Count;
        while (end > 0 && header.Cells.Length > 1 && rows[end - 1] is { FilledCells: 1 } row && row[0].Length > 0 && !row[0].Contains('\n'))
            end--;
        while (
            end < rows.Count
            && rows[end][0] is var text
            && !text.Contains(':')
            && text[0] is not ('*' or '#')
            && text.Length < 30
            && rows[end].Cells.Length == header.Cells.Length
        )
        {
            end++;
        }
        for (var at = rows.Count - 1; at > 0 && !rows[at].Cells.Skip(1).Any(IsFigure); at--)
        {
            if (header.Cells.Length > 1 && rows[at].FilledCells <= 2 && FootnoteHeading().IsMatch(rows[at][0]))
                end = Math.Min(end, at);
        }
        if (end == rows.Count)
            return;
        note($"{Words.Count(rows.Count - end, "line")} from line {rows[end].Line} of {file.Name} skipped as footnotes: '{rows[end][0]}'.");
        rows.RemoveRange(end, rows.Count - end);
    }
}
