using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Reads a sheet of an Excel workbook, with the values that its formulas had when it was saved.</summary>
internal static class Workbook
{
    private const long MostCells = 100_000_000;

    // The reader asks for Windows-1252 by its number.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>With no sheet named, it is the only one that has the expected headings.</summary>
    public static TextTable Read(InputFile file, Text? sheet, TableLayout layout, Action<string> note) =>
        With(file, reader => ReadSheet(file, reader, sheet, layout, note));

    /// <summary>The names of the sheets that hold anything.</summary>
    public static List<string> Sheets(InputFile file)
    {
        var sheets = With(file, reader => FirstRows(file, reader, 1));
        return [.. sheets.Where(sheet => sheet.Rows.Count > 0).Select(sheet => sheet.Name)];
    }

    private static TextTable ReadSheet(InputFile file, IExcelDataReader reader, Text? sheet, TableLayout layout, Action<string> note)
    {
        var starts = FirstRows(file, reader, TableLayout.RowsSearched);
        var names = starts.ConvertAll(start => start.Name);
        var index = sheet is null ? FindByHeadings(file, starts, layout, note) : Find(file, sheet, names);

        reader.Reset();
        for (var skipped = 0; skipped < index; skipped++)
            reader.NextResult();
        var pending = PendingFormulas.In(file.FullPath, reader.Name);
        var table = layout.Arrange(TextTable.NoSeparator, [.. Rows(file, reader, pending)]);
        return table with { Format = "Excel workbook", Sheet = names.Count > 1 ? names[index] : null };
    }

    private static List<SheetStart> FirstRows(InputFile file, IExcelDataReader reader, int count)
    {
        var starts = new List<SheetStart>();
        do
        {
            starts.Add(new SheetStart(reader.Name, [.. Rows(file, reader).Take(count)]));
        } while (reader.NextResult());
        return starts;
    }

    private static int FindByHeadings(InputFile file, List<SheetStart> sheets, TableLayout layout, Action<string> note)
    {
        var filled = sheets.FindAll(sheet => sheet.Rows.Count > 0);
        if (filled.Count == 0)
            return 0;

        var fitting = filled.Count == 1 ? filled : filled.FindAll(sheet => layout.HasAllHeadings(sheet.Rows));
        if (fitting.Count != 1)
        {
            var which = fitting.Count > 0 ? " with these columns" : ", and none has all the columns named";
            var names = (fitting.Count > 0 ? fitting : filled).Select(sheet => sheet.Name);
            throw file.Error($"has several sheets{which}: {Words.List(names, 20)}. Choose one with 'sheet'.");
        }

        var name = fitting[0].Name;
        if (filled.Count > 1)
            note($"of the sheets of {file.Name}, '{name}' has the columns named, and was read.");
        return sheets.FindIndex(sheet => sheet.Name == name);
    }

    private static T With<T>(InputFile file, Func<IExcelDataReader, T> read)
    {
        try
        {
            using var stream = new FileStream(file.FullPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var reader = ExcelReaderFactory.CreateReader(stream);
            return read(reader);
        }
        // The library lets through whatever a damaged file causes.
        catch (Exception error) when (error is not (PipelineException or OutOfMemoryException))
        {
            throw file.Error(
                "cannot be read as an Excel workbook; it may be damaged, have a password, or be a web page under that name. "
                    + $"Save it again from Excel. {error.Message}"
            );
        }
    }

    /// <summary>By its name, or else by its number from 1.</summary>
    private static int Find(InputFile file, Text sheet, List<string> names)
    {
        var named = new NameIndex(names).Find(sheet.Value);
        if (named >= 0)
            return named;
        if (int.TryParse(sheet.Value, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= names.Count)
            return number - 1;
        throw sheet.Location.Error($"{file.Name} has no sheet '{sheet}'. {Words.Suggest(sheet.Value, names, "sheets")}");
    }

    /// <summary>A name that is merged down over several rows stands in each. A figure does not, or it would count several times.</summary>
    private static IEnumerable<TextRow> Rows(InputFile file, IExcelDataReader reader, HashSet<(int, int)>? pending = null)
    {
        var merges = (reader.MergeCells ?? []).Where(merge => merge.ToRow > merge.FromRow).ToLookup(merge => merge.FromRow);
        var pool = new CellPool();
        var carried = new Dictionary<int, (int LastRow, string Text)>();
        var cellCount = 0L;
        for (var row = 0; reader.Read(); row++)
        {
            cellCount += reader.FieldCount;
            if (cellCount > MostCells)
            {
                throw file.Error(
                    $"has a sheet, '{reader.Name}', of more than {Words.Number(MostCells)} cells. "
                        + "Delete its unused rows and columns, or save it as CSV."
                );
            }
            var cells = new string[reader.FieldCount];
            var typed = new bool[reader.FieldCount];
            for (var column = 0; column < cells.Length; column++)
            {
                var value = pending?.Contains((row, column)) == true ? PendingFormulas.Mark : reader.GetValue(column);
                (cells[column], typed[column]) = pool.Of(value, column);
            }
            var isEmpty = !cells.AsSpan().ContainsAnyExcept("");
            foreach (var (column, (_, text)) in carried.Where(merge => merge.Value.LastRow >= row))
                cells[column] = text;
            foreach (var merge in merges[row])
            {
                var column = merge.FromColumn;
                if (column < cells.Length && (column == 0 || !TableLayout.IsFigure(cells[column])))
                    carried[column] = (merge.ToRow, cells[column]);
            }
            if (!isEmpty)
                yield return new TextRow(row + 1, cells, pool.Share(typed));
        }
    }

    private sealed record SheetStart(string Name, List<TextRow> Rows);
}
