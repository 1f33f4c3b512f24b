using System.Text;
using ExcelDataReader;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Reads a sheet of an Excel workbook, with the values that its formulas had when it was saved.</summary>
internal static class Workbook
{
    private const long MostCells = 100_000_000;

    // The reader asks for Windows-1252 by its number.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static TextTable Read(InputFile file, TableLayout layout) => With(file, reader => ReadSheet(file, reader, layout));

    /// <summary>The names of the sheets that hold anything.</summary>
    public static List<string> Sheets(InputFile file)
    {
        var sheets = With(file, reader => FirstRows(file, reader, 1));
        return [.. sheets.Where(sheet => sheet.Rows.Count > 0).Select(sheet => sheet.Name)];
    }

    private static TextTable ReadSheet(InputFile file, IExcelDataReader reader, TableLayout layout)
    {
        var index = layout.Choose(FirstRows(file, reader, HeaderSearch.RowsSearched), "sheet");
        reader.Reset();
        for (var skipped = 0; skipped < index; skipped++)
            reader.NextResult();
        var pending = PendingFormulas.In(file.FullPath, reader.Name);
        var merged = new MergedCells();
        foreach (var merge in reader.MergeCells ?? [])
            merged.Add(merge.FromRow + 1, merge.FromColumn, merge.ToColumn);
        return layout.Arrange(TextTable.NoSeparator, [.. Rows(file, reader, pending)], merged) with { Format = "Excel workbook" };
    }

    private static List<NamedRows> FirstRows(InputFile file, IExcelDataReader reader, int count)
    {
        var starts = new List<NamedRows>();
        do
        {
            starts.Add(new NamedRows(reader.Name, [.. Rows(file, reader).Take(count)]));
        } while (reader.NextResult());
        return starts;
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
                "cannot be read as an Excel workbook; it may be damaged, or have a password. "
                    + $"Save it again from Excel. {error.Message}"
            );
        }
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
                if (column < cells.Length && (column == 0 || !CellKinds.IsFigure(cells[column])))
                    carried[column] = (merge.ToRow, cells[column]);
            }
            if (!isEmpty)
                yield return new TextRow(row + 1, cells, pool.Share(typed));
        }
    }
}
