using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Raster.Downscale.Formats.Tables;

/// <summary>A row's trimmed cells, and the line that it starts on.</summary>
internal readonly record struct TextRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int FilledCells => Cells.Count(cell => cell.Length > 0);
}

/// <summary>A CSV or TSV file as text: its header, and its rows without titles, footnotes and empty lines.</summary>
internal sealed record TextTable(InputFile File, char Separator, TextRow Header, List<TextRow> Rows)
{
    private const long MostBytes = 1000L << 20;
    private const int RowsSearchedForHeader = 50;
    private const string Separators = ",;\t|";

    /// <summary>The header is the first row, under any separator, that names most of the expected columns.</summary>
    public static TextTable Read(InputFile file, Text? encoding, IReadOnlyList<string> expectedColumns, Action<string> note)
    {
        if (Path.GetExtension(file.FullPath).ToUpperInvariant() is ".XLSX" or ".XLS" or ".ODS" or ".PARQUET")
            throw file.Error("is not a CSV or TSV file, and only those can be read as tables. Save it as CSV.");
        var (text, assumed) = TextFile.Read(file, MostBytes, encoding);
        if (assumed)
            note($"{file.Name} is not UTF-8 and was read as Windows-1252. If names look wrong, set 'encoding'.");

        var expected = expectedColumns.Select(NameIndex.Fold).ToHashSet();
        var (separator, header) = Separators
            .SelectMany(candidate => Split(text, candidate).Take(RowsSearchedForHeader).Select(row => (Separator: candidate, Row: row)))
            .DefaultIfEmpty()
            .MaxBy(candidate =>
                (
                    candidate.Row.Cells?.Count(cell => expected.Contains(NameIndex.Fold(cell))),
                    candidate.Row.Cells?.Length > 1,
                    -candidate.Row.Line
                )
            );
        if (header.Cells is null)
            throw file.Error("is empty.");

        var rows = Split(text, separator).ToList();
        var titles = rows.RemoveAll(row => row.Line <= header.Line) - 1;
        if (titles > 0)
            note($"{Words.Count(titles, "line")} above the header on line {header.Line} of {file.Name} skipped as a title.");

        var table = new TextTable(file, separator, header, rows);
        table.DropFootnotes(note);
        return table;
    }

    public Place PlaceOf(TextRow row, int column = -1) => new(File.Name, row.Line, column + 1);

    /// <summary>Adds a problem for the first row that has more cells than the header, or an unclosed quote.</summary>
    public void CheckShape(ProblemList problems, Action<string> note)
    {
        if (Rows.FindAll(row => row.Cells.Length < Header.Cells.Length) is { Count: > 0 } ragged)
        {
            note(
                $"{Words.Count(ragged.Count, "row")} of {File.Name}, the first on line {ragged[0].Line}, with fewer cells than the header. "
                    + $"Check that no number holds a '{Separator}' outside quotes."
            );
        }
        foreach (var row in Rows)
        {
            if (row.Cells.Skip(Header.Cells.Length).Any(cell => cell.Length > 0))
            {
                problems.Add(
                    PlaceOf(row),
                    $"This row has {row.Cells.Length} cells, but the header has {Header.Cells.Length}. "
                        + $"Put quotes around any name or number that contains '{Separator}', and keep the headings on one line."
                );
                return;
            }
            if (
                Array.FindIndex(row.Cells, cell => cell.Contains('\n') && cell.Count(Separator.Equals) >= Header.Cells.Length - 1)
                is >= 0
                    and var column
            )
            {
                problems.Add(PlaceOf(row, column), "A quote opens here and takes in the rows below. Close it or remove it.");
                return;
            }
        }
    }

    private static IEnumerable<TextRow> Split(string text, char separator)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), settings);
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            var row = new TextRow(line, Array.ConvertAll(parser.Record ?? [], cell => cell.Trim()));
            if (row.FilledCells > 0)
                yield return row;
        }
    }

    /// <summary>Footnotes are the last rows, with prose in the first cell and nothing else. A lone id is a row of unknowns.</summary>
    private void DropFootnotes(Action<string> note)
    {
        var end = Rows.Count;
        while (end > 0 && Header.Cells.Length > 1 && Rows[end - 1] is { FilledCells: 1 } row && row[0].Length > 0 && !row[0].Contains('\n'))
            end--;
        while (
            end < Rows.Count
            && !Rows[end][0].Contains(':')
            && !Rows[end][0].StartsWith('*')
            && Rows[end].Cells.Length == Header.Cells.Length
            && Rows[end][0].Length < 30
        )
        {
            end++;
        }

        if (end == Rows.Count)
            return;
        note($"{Words.Count(Rows.Count - end, "line")} from line {Rows[end].Line} of {File.Name} skipped as footnotes: '{Rows[end][0]}'.");
        Rows.RemoveRange(end, Rows.Count - end);
    }
}
