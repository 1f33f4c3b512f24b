using System.Globalization;
using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Reads the plain columns of a Parquet file. Its rows count from 1.</summary>
internal static class ParquetTable
{
    private const long MostCells = 100_000_000;

    public static bool IsParquet(InputFile file) => FileKinds.FirstBytes(file.FullPath).AsSpan().SequenceEqual("PAR1"u8);

    public static TextTable Read(InputFile file, Action<string> note)
    {
        var (table, skipped) = With(file, reader => ReadAsync(file, reader));
        if (skipped.Count > 0)
            note($"these columns of {file.Name} hold lists, records or bytes, and were skipped: {Words.List(skipped)}.");
        return table;
    }

    public static T With<T>(InputFile file, Func<ParquetReader, Task<T>> read)
    {
        async Task<T> OpenAsync()
        {
            await using var stream = File.OpenRead(file.FullPath);
            await using var reader = await ParquetReader.CreateAsync(stream);
            return await read(reader);
        }

        try
        {
            // On the pool, so that a caller's synchronisation context cannot deadlock the wait.
            return Task.Run(OpenAsync).GetAwaiter().GetResult();
        }
        // The library lets through whatever a damaged file causes.
        catch (Exception error) when (error is not (PipelineException or OutOfMemoryException))
        {
            throw file.Error($"cannot be read as Parquet; it may be cut short or damaged. Get a new copy. {error.Message}");
        }
    }

    private static async Task<(TextTable Table, List<string> Skipped)> ReadAsync(InputFile file, ParquetReader reader)
    {
        var scales = DecimalsAsIntegers(reader);
        var fields = reader
            .Schema.Fields.OfType<DataField>()
            .Where(field => !field.IsArray && (IsText(field) || (field.ClrType.IsValueType && !field.ClrType.IsGenericType)))
            .ToList();
        var rowCount = reader.RowGroups.Sum(group => (double)group.RowCount);
        if (rowCount * Math.Max(1, fields.Count) > MostCells)
        {
            throw file.Error(
                $"has more than the {Words.Number(MostCells)} cells that a table may have. Keep only the rows and columns that you need."
            );
        }

        var rows = new List<TextRow>();
        var pool = new CellPool();
        var line = 0;
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            string[][] cells = [.. Enumerable.Range(0, (int)group.RowCount).Select(_ => new string[fields.Count])];
            var typed = new bool[fields.Count];
            foreach (var (column, field) in fields.Index())
            {
                var values = await ColumnAsync(group, field);
                if (scales.TryGetValue(field.Name, out var scale))
                    values = values.Cast<object?>().Select(whole => Scaled(whole, scale)).ToArray();
                for (var row = 0; row < cells.Length; row++)
                {
                    var (text, isNumber) = pool.Of(values.GetValue(row), column);
                    cells[row][column] = text;
                    typed[column] |= isNumber;
                }
            }
            foreach (var rowCells in cells)
            {
                line++;
                var row = new TextRow(line, rowCells, typed);
                if (row.FilledCells > 0)
                    rows.Add(row);
            }
        }
        var headings = Headings.Of(new TextRow(0, [.. fields.Select(field => field.Name.Trim())]));
        var table = new TextTable(file, TextTable.NoSeparator, headings, rows) { Format = "Parquet" };
        return (table, [.. reader.Schema.Fields.Select(field => field.Name).Except(fields.Select(field => field.Name))]);
    }

    /// <summary>
    /// The library cannot decode decimals that are packed as differences, as DuckDB's version 2 has them. This has it read their
    /// integers instead, and returns each such column's number of decimal places.
    /// </summary>
    private static Dictionary<string, int> DecimalsAsIntegers(ParquetReader reader)
    {
        var scales = new Dictionary<string, int>();
        foreach (var column in reader.Metadata!.Schema.Where(column => column.Type is Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64))
        {
            if (column.LogicalType?.DECIMAL is null && column.ConvertedType != Parquet.Meta.ConvertedType.DECIMAL)
                continue;
            scales[column.Name] = column.LogicalType?.DECIMAL?.Scale ?? column.Scale ?? 0;
            column.LogicalType = null;
            column.ConvertedType = null;
        }
        return scales;
    }

    private static decimal? Scaled(object? whole, int places) =>
        whole is null ? null : Convert.ToDecimal(whole, CultureInfo.InvariantCulture) * new decimal(1, 0, 0, false, (byte)places);

    private static bool IsText(DataField field) => field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);

    private static async Task<Array> ColumnAsync(ParquetRowGroupReader group, DataField field)
    {
        if (!IsText(field))
        {
            var read = typeof(ParquetTable)
                .GetMethod(nameof(ValuesAsync), BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(field.ClrType);
            return await (Task<Array>)read.Invoke(null, [group, field])!;
        }
        var texts = new string?[group.RowCount];
        await group.ReadAsync(field, texts.AsMemory());
        return texts;
    }

    private static async Task<Array> ValuesAsync<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var some = new T?[group.RowCount];
            await group.ReadAsync(field, some.AsMemory());
            return some;
        }
        var all = new T[group.RowCount];
        await group.ReadAsync(field, all.AsMemory());
        return all;
    }
}
