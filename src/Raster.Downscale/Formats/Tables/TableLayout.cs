using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Finds the table among a file's rows: its header below any titles, and its end above any footnotes.</summary>
internal sealed partial class TableLayout(InputFile file, IReadOnlyList<string> expectedColumns, Action<string> note)
{
    public const int RowsSearched = 200;

    private static readonly NumberStyle[] Styles = [NumberStyle.Of('.', [], []), NumberStyle.Of(',', [], [])];

    private readonly HashSet<string> _expected = [.. expectedColumns.Select(NameIndex.Fold)];

    /// <summary>
    /// How like the table that is wanted some first rows are: by the headings found, and then by the rows as wide as the
    /// header.
    /// </summary>
    public (int Headings, int Rows, int Width) Score(List<TextRow> rows) =>
        HeaderIn(rows) is >= 0 and var at && rows[at] is var header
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
        var at = HeaderIn(rows);
        if (at < 0)
            throw file.Error("is empty.");
        var header = rows[at];
        if (at > 0)
            note($"{Words.Count(at, "line")} above the header on line {header.Line} of {file.Name} skipped as a title.");
        rows.RemoveRange(0, at + 1);

        DropFootnotes(header, rows);
        if (header.FilledCells > 1 && rows.RemoveAll(row => row.Cells.AsSpan().SequenceEqual(header.Cells)) is > 0 and var repeats)
            note($"{Words.Count(repeats, "repeat")} of the header in {file.Name} skipped.");
        return new TextTable(file, separator, header, rows);
    }

    private static bool IsFigure(string cell) => cell.Length > 0 && Array.Exists(Styles, style => style.Parse(cell) is not null);

    /// <summary>What starts the notes below the tables of SIDRA, Eurostat and their like.</summary>
    [GeneratedRegex(
        @"^(sources?|fontes?|fuentes?|quellen?|notes?|notas?|legenda?|special values?|(available|observation) flags)\s*(:|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex FootnoteHeading();

    private int Headings(TextRow row) => _expected.Count == 0 ? 0 : row.Cells.Select(NameIndex.Fold).Distinct().Count(_expected.Contains);

    /// <summary>The first row that has most of the expected headings and is about as wide as those below; -1 if there is no row.</summary>
    private int HeaderIn(List<TextRow> rows)
    {
        var first = rows.GetRange(0, Math.Min(rows.Count, RowsSearched));
        if (first.Count == 0)
            return -1;
        var usual = first.Where(row => row.Cells.Skip(1).Any(IsFigure)).Select(row => row.FilledCells).Order().ToList()
            is { Count: > 0 } widths
            ? widths[widths.Count / 2]
            : 2;
        var at = first
            .Index()
            .MaxBy(row => (Headings(row.Item), row.Item.FilledCells >= Math.Max(2, 0.7 * usual), row.Item.FilledCells > 1, -row.Index))
            .Index;

        // Headings on several lines repeat those of the first columns, and the last line names the figures.
        bool GoesOn(TextRow above, TextRow below) =>
            above[0].Length > 0
            && above[0] == below[0]
            && below.FilledCells > 1
            && Headings(below) >= Headings(above)
            && !IsFigure(above[0])
            && !below.Cells.AsSpan().SequenceEqual(above.Cells)
            && (_expected.Count > 0 || !first.Skip(at + 4).Any(row => row[0] == above[0]));
        while (at + 1 < first.Count && GoesOn(first[at], first[at + 1]))
            at++;
        return at;
    }

    /// <summary>
    /// Footnotes are the last rows, with prose in the first cell and nothing else, or below a word such as Source. A lone id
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
