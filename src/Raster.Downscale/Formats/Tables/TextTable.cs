namespace Raster.Downscale.Formats.Tables;

/// <summary>A row's trimmed cells, and the line that it starts on.</summary>
/// <param name="Line">Its line or row in the file, from 1.</param>
/// <param name="Cells">Its cells as text.</param>
/// <param name="Typed">Which cells the file holds as numbers. Those are written here with a decimal point, whatever the others use.</param>
internal readonly record struct TextRow(int Line, string[] Cells, bool[]? Typed = null)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int FilledCells => Cells.Length - Cells.AsSpan().Count("");

    public bool IsTyped(int column) => column < Typed?.Length && Typed[column];
}

/// <summary>A table as text: its header, and its rows without titles, footnotes and empty lines.</summary>
/// <param name="File">The file.</param>
/// <param name="Separator">What stands between cells; <see cref="NoSeparator"/> if the file is not text.</param>
/// <param name="Headings">The rows of headings.</param>
/// <param name="Rows">The rows below them.</param>
internal sealed record TextTable(InputFile File, char Separator, Headings Headings, List<TextRow> Rows)
{
    public const char NoSeparator = '\0';

    private const int MostProblems = 10;

    /// <summary>The kind of file, in words.</summary>
    public string Format { get; init; } = "";

    /// <summary>One name for each column.</summary>
    public TextRow Header => Headings.Names;

    /// <summary>The lines above the headings.</summary>
    public IReadOnlyList<string> Titles { get; init; } = [];

    /// <summary>The tables that stand under one another, of which this is one.</summary>
    public IReadOnlyList<string> StackedNames { get; init; } = [];

    /// <summary>The code page, if it had to be found out and is not Windows-1252.</summary>
    public string? FoundEncoding { get; init; }

    /// <summary>Whether names may end in the numbers of footnotes.</summary>
    public bool HasFootnoteNumbers { get; init; }

    /// <summary>Whether the rows are the features of a vector file, of which several may be one zone.</summary>
    public bool IsAttributes { get; init; }

    public SourceLocation LocationOf(TextRow row, int column = -1) => new(File.Name, row.Line, column + 1);

    /// <summary>
    /// Takes out the rows that have more cells than the header, or an unclosed quote, and adds a problem for the first few.
    /// </summary>
    public void CheckShape(ProblemList problems, Action<string> note)
    {
        if (Separator == NoSeparator)
            return;

        var ragged = Rows.FindAll(row => row.Cells.Length < Header.Cells.Length);
        if (ragged.Count > 0)
        {
            note(
                $"{Words.Count(ragged.Count, "row")} of {File.Name}, the first on line {ragged[0].Line}, with fewer cells than the header. "
                    + $"Check that the file is whole, and that no number holds a '{Separator}' outside quotes."
            );
        }

        var found = 0;
        Rows.RemoveAll(row =>
        {
            if (Flaw(row) is not { } flaw)
                return false;
            found++;
            if (found <= MostProblems)
                problems.Add([flaw]);
            return true;
        });
    }

    private Problem? Flaw(TextRow row)
    {
        var width = Header.Cells.Length;
        if (row.Cells.Length > width && row.Cells.AsSpan(width).ContainsAnyExcept(""))
        {
            return LocationOf(row, width)
                .Problem(
                    $"This row has {row.Cells.Length} cells, but the header has {width}. "
                        + $"Put quotes around any name or number that contains '{Separator}', and keep the headings on one line."
                );
        }
        for (var column = 0; column < row.Cells.Length; column++)
        {
            if (row[column].AsSpan().ContainsAny('\n', '\r') && row[column].AsSpan().Count(Separator) >= width - 1)
                return LocationOf(row, column).Problem("A quote opens here and takes in the rows below. Close it or remove it.");
        }
        return null;
    }
}
