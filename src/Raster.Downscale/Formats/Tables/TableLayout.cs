namespace Raster.Downscale.Formats.Tables;

/// <summary>Finds the table among a file's rows: its header below any titles, and its end above any footnotes.</summary>
/// <param name="file">The file.</param>
/// <param name="expectedColumns">The headings that mark the header. Without any, its shape does.</param>
/// <param name="sheets">The sheet, or the table of several, or the one and then the other.</param>
/// <param name="notes">Are told what was skipped.</param>
internal sealed class TableLayout(InputFile file, IReadOnlyList<string> expectedColumns, IReadOnlyList<Text> sheets, SubjectNotes notes)
{
    private readonly HeaderSearch _search = new(expectedColumns);
    private readonly Queue<Text> _sheets = new(sheets);

    public SubjectNotes Notes => notes;

    /// <summary>Whether the first of several tables is read where none is named.</summary>
    public bool TakesFirst { get; init; }

    /// <summary>The sheets and tables that have been chosen so far.</summary>
    public List<string> SheetsTaken { get; } = [];

    /// <summary>
    /// Ranks ways to read a file's first rows: by the expected headings found, and then by the rows as wide as the header.
    /// </summary>
    public (int Headings, int Rows, int Width) Score(List<TextRow> rows)
    {
        var (top, last, headings) = _search.In(rows);
        if (top < 0)
            return (-1, 0, 0);
        var header = headings.Names;
        var fullRows = header.Cells.Length < 2 ? 0 : rows.Skip(last).Count(row => row.Cells.Length == header.Cells.Length);
        var isSplit = header.FilledCells >= 2 || header[0].Length == 0;
        return (_search.Hits(headings), isSplit ? fullRows : 0, header.FilledCells);
    }

    public bool HasAllHeadings(List<TextRow> rows) => Score(rows).Headings == _search.ExpectedCount;

    /// <summary>The index of the sheet or table to read, which uses up one of those named.</summary>
    public int Choose(List<NamedRows> choices, string noun)
    {
        var chosen = SheetChoice.Of(file, choices, _sheets.TryDequeue(out var wanted) ? wanted : null, this, noun);
        if (choices.Count > 1 || noun == "sheet")
            SheetsTaken.Add(choices[chosen].Name);
        return chosen;
    }

    /// <summary>The rows are all of the file's that are not empty. The table takes the list over.</summary>
    public TextTable Arrange(char separator, List<TextRow> rows, MergedCells? merged = null)
    {
        _search.Merged = merged;
        var isStatCan = StatCanMarks.AreIn(rows);
        if (isStatCan)
            StatCanMarks.DropFlags(rows, notes.Add);
        var place = _search.In(rows);
        if (place.Top < 0)
            throw file.Error("is empty.");

        var stacked = StackedTables.In(rows, place, notes);
        if (stacked.Count > 0)
        {
            var chosen = stacked[Choose(stacked, "table")];
            notes.Add($"of the {stacked.Count} tables in {file.Name}, only '{chosen.Name}' was read.");
            rows = chosen.Rows;
            place = _search.In(rows);
        }
        if (_sheets.TryPeek(out var spare))
            throw spare.Location.Error($"{file.Name} has no sheets or further tables to choose from. Remove '{spare}' from 'sheet'.");

        var titles = rows[..place.Top];
        var headingLines = rows[place.Top..(place.Last + 1)];
        var header = place.Headings.Names;
        NoteHeader(titles, headingLines, header);
        rows.RemoveRange(0, place.Last + 1);
        Footnotes.Drop(header, rows, file, notes.Add);
        DropRepeats(rows, header, headingLines);
        if (isStatCan)
            FillLabelsDown(rows, place.Headings.LabelColumns);
        return new TextTable(file, separator, YearRows.ToColumn(place.Headings, rows, notes.Add), rows)
        {
            Titles = titles.ConvertAll(StackedTables.TextOf),
            StackedNames = stacked.ConvertAll(table => table.Name),
            HasFootnoteNumbers = isStatCan,
        };
    }

    /// <summary>Where rows are grouped under a first label, only a group's first row has it.</summary>
    private static void FillLabelsDown(List<TextRow> rows, int labelColumns)
    {
        for (var at = 1; at < rows.Count; at++)
        {
            for (var column = 0; column < labelColumns - 1 && column < rows[at].Cells.Length && rows[at][column].Length == 0; column++)
                rows[at].Cells[column] = rows[at - 1][column];
        }
    }

    private void NoteHeader(List<TextRow> titles, List<TextRow> lines, TextRow header)
    {
        var skipped = $"{Words.Count(titles.Count, "line")} above the header on line {lines[0].Line} of {file.Name} skipped";
        if (titles.Count(row => CellKinds.HasData(row) && row.FilledCells >= Math.Max(3, header.FilledCells - 1)) > 1)
            notes.Warn($"{skipped}, though some hold figures. If they are another table, check that the right one was read.");
        else if (titles.Count > 0)
            notes.Add($"{skipped} as a title.");
        if (lines.Count > 1)
        {
            notes.Add(
                $"the headings of {file.Name} take lines {lines[0].Line} to {header.Line}, "
                    + $"and were read as {Words.List(header.Cells.Where(cell => cell.Length > 0), 6)}."
            );
        }
    }

    private void DropRepeats(List<TextRow> rows, TextRow header, List<TextRow> lines)
    {
        if (header.FilledCells <= 1)
            return;

        string[][] written = [.. lines.Select(line => line.Cells)];
        bool IsRepeat(TextRow row)
        {
            foreach (var cells in written)
            {
                if (row.Cells.AsSpan().SequenceEqual(cells))
                    return true;
            }
            return false;
        }

        var repeats = rows.RemoveAll(IsRepeat) / lines.Count;
        if (repeats > 0)
            notes.Add($"{Words.Count(repeats, "repeat")} of the header in {file.Name} skipped.");
    }
}
