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
    /// Ranks ways to read a file's first rows: by the expected headings found, and then by the rows as wide as the header.
    /// </summary>
    public (int Headings, int Rows, int Width) Score(List<TextRow> rows)
    {
        var (top, last, header) = HeaderIn(rows);
        if (top < 0)
            return (-1, 0, 0);
        var fullRows = header.FilledCells < 2 ? 0 : rows.Skip(last).Count(row => row.Cells.Length == header.Cells.Length);
        return (Headings(header), fullRows, header.FilledCells);
    }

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
        var repeats = header.FilledCells > 1 ? rows.RemoveAll(row => row.Cells.AsSpan().SequenceEqual(header.Cells)) : 0;
        if (repeats > 0)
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
        var candidates = new List<(int Top, int Last, TextRow Header)>();
        var top = 0;
        while (top < first.Count)
        {
            var lines = HeaderLinesAt(first, top);
            candidates.Add((top, top + lines - 1, Joined(first.GetRange(top, lines))));
            top += lines;
        }
        if (candidates.Count == 0)
            return (-1, -1, new TextRow(0, []));

        var wideEnough = Math.Max(2, 0.7 * MedianWidth(first));
        return candidates.MaxBy(own => (Headings(own.Header), own.Header.FilledCells >= wideEnough, own.Header.FilledCells > 1, -own.Top));
    }

    /// <summary>The median number of filled cells in the rows that have figures; 2 if none has.</summary>
    private static int MedianWidth(List<TextRow> rows)
    {
        var widths = rows.Where(HasFigures).Select(row => row.FilledCells).Order().ToList();
        return widths.Count > 0 ? widths[widths.Count / 2] : 2;
    }

    private static bool HasFigures(TextRow row) => row.Cells.Skip(1).Any(IsFigure);

    /// <summary>How many lines a header that starts at a row would take.</summary>
    private static int HeaderLinesAt(List<TextRow> rows, int top)
    {
        var lines = 1;
        while (top + lines < rows.Count && ContinuesHeader(rows[top + lines - 1], rows[top + lines]))
            lines++;
        if (lines > MostHeaderLines)
            return 1;

        // Rows of figures may share their first cell too, but then it tends to come back further down.
        var recurs = rows.Skip(top + lines).Any(row => row[0] == rows[top][0]);
        return recurs ? 1 : lines;
    }

    /// <summary>
    /// Headings on several lines repeat the first one. Eurostat's workbooks have the years on one line and GEO on the next.
    /// </summary>
    private static bool ContinuesHeader(TextRow above, TextRow below) =>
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

    /// <summary>A row with text in its first cell and nothing else.</summary>
    private static bool IsLoneCell(TextRow row) => row.FilledCells == 1 && row[0].Length > 0 && !row[0].Contains('\n');

    private static bool LooksLikeProse(string text) => text.Contains(':') || text[0] is '*' or '#' || text.Length >= 30;

    /// <summary>Footnotes are the last rows, with prose in the first cell and nothing else, or below a word such as Source.</summary>
    private void DropFootnotes(TextRow header, List<TextRow> rows)
    {
        var end = rows.Count;
        while (end > 0 && header.Cells.Length > 1 && IsLoneCell(rows[end - 1]))
            end--;

        // An id followed by empty cells is a row of unknowns, and stays.
        while (end < rows.Count && !LooksLikeProse(rows[end][0]) && rows[end].Cells.Length == header.Cells.Length)
            end++;

        for (var at = rows.Count - 1; at > 0 && !HasFigures(rows[at]); at--)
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
