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
    public static TextTable Read(InputFile file, Text? sheet, TableLayout layout, Action<string> note) => With(file, reader =>
        {
            var starts = new List<(string Name, List<TextRow> Rows)>();
            do
            {
                starts.Add((reader.Name, [.. Rows(file, reader).Take(TableLayout.RowsSearched)]));
            } while (reader.NextResult());

            var (names, filled) = (starts.ConvertAll(own => own.Name), starts.FindAll(own => own.Rows.Count > 0));
            var fitting = filled.Count == 1 ? filled : filled.FindAll(own => layout.HasAllHeadings(own.Rows));
            var index =
                sheet is not null ? Find(file, sheet, names)
                : filled.Count == 0 ? 0
                : fitting is [var only] ? names.IndexOf(only.Name)
                : throw file.Error(
                    $"has several sheets{(fitting.Count > 0 ? " with these columns" : ", and none has all the columns named")}: "
                        + $"{Words.List((fitting.Count > 0 ? fitting : filled).Select(own => own.Name), 20)}. Choose one with 'sheet'."
                );
            if (sheet is null && filled.Count > 1)
                note($"of the sheets of {file.Name}, '{names[index]}' has the columns named, and was read.");

            reader.Reset();
            for (var skipped = 0; skipped < index; skipped++)
                reader.NextResult();
            return layout.Arrange(TextTable.NoSeparator, [.. Rows(file, reader, PendingFormulas.In(file.FullPath, reader.Name))]) with
            {
                Format = "Excel workbook",
                Sheet = names.Count > 1 ? names[index] : null,
            };
        });

    /// <summary>The names of the sheets that hold anything.</summary>
    public static List<string> Sheets(InputFile file) => With(file, reader =>
        {
            var names = new List<string>();
            do
            {
                names.AddRange(Rows(file, reader).Take(1).Select(_ => reader.Name));
            } while (reader.NextResult());
            return names;
        });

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

    private static int Find(InputFile file, Text sheet, List<string> names) =>
        new NameIndex(names).Find(sheet.Value) is >= 0 and var named ? named
        : int.TryParse(sheet.Value, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= names.Count ? number - 1
        : throw sheet.Location.Error($"{file.Name} has no sheet '{sheet}'. {Words.Suggest(sheet.Value, names, "sheets")}");

    /// <summary>A name that is merged down over several rows stands in each. A figure does not, or it would count several times.</summary>
    private static IEnumerable<TextRow> Rows(InputFile file, IExcelDataReader reader, HashSet<(int, int)>? pending = null)
    {
        var merges = (reader.MergeCells ?? []).Where(merge => merge.ToRow > merge.FromRow).ToLookup(merge => merge.FromRow);
        var (pool, carried, total) = (new CellPool(), new Dictionary<int, (int LastRow, string Text)>(), 0L);
        for (var row = 0; reader.Read(); row++)
        {
            if ((total += reader.FieldCount) > MostCells)
            {
                throw file.Error(
                    $"has a sheet, '{reader.Name}', of more than {Words.Number(MostCells)} cells. "
                        + "Delete its unused rows and columns, or save it as CSV."
                );
            }
            var (cells, typed) = (new string[reader.FieldCount], new bool[reader.FieldCount]);
            for (var column = 0; column < cells.Length; column++)
            {
                (cells[column], typed[column]) = pool.Of(
                    pending?.Contains((row, column)) == true ? PendingFormulas.Mark : reader.GetValue(column),
                    column
                );
            }
            var isEmpty = !cells.AsSpan().ContainsAnyExcept("");
            foreach (var (column, (_, text)) in carried.Where(merge => merge.Value.LastRow >= row))
                cells[column] = text;
            foreach (
                var merge in merges[row]
                    .Where(merge =>
                        merge.FromColumn < cells.Length && (merge.FromColumn == 0 || !TableLayout.IsFigure(cells[merge.FromColumn]))
                    )
            )
            {
                carried[merge.FromColumn] = (merge.ToRow, cells[merge.FromColumn]);
            }
            if (!isEmpty)
                yield return new TextRow(row + 1, cells, pool.Share(typed));
        }
    }
}
