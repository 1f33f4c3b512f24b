using Parquet;
using Parquet.Schema;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Tables;

/// <summary>A piece's value for one combination of keys.</summary>
internal readonly record struct PieceRow(int Row, int Col, string Zone, string[] Keys, double Value);

/// <summary>Writes pieces as Parquet, with the columns row, col, x, y, zone, the keys, and value.</summary>
internal static class PieceParquetWriter
{
    private const int RowsInGroup = 1 << 17;

    public static IReadOnlyList<string> FixedColumns { get; } = ["row", "col", "x", "y", "zone", "value"];

    public static void Write(string path, Grid grid, IReadOnlyList<string> keyNames, string unit, IEnumerable<PieceRow> rows) =>
        // On the pool, so that a caller's synchronisation context cannot deadlock the wait.
        Task.Run(() => WriteAsync(path, grid, keyNames, unit, rows)).GetAwaiter().GetResult();

    private static async Task WriteAsync(string path, Grid grid, IReadOnlyList<string> keyNames, string unit, IEnumerable<PieceRow> rows)
    {
        DataField[] texts = [.. keyNames.Prepend("zone").Select(name => new DataField<string>(name))];
        DataField row = new DataField<int>("row");
        DataField col = new DataField<int>("col");
        DataField x = new DataField<double>("x");
        DataField y = new DataField<double>("y");
        DataField value = new DataField<double>("value");
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        foreach (var text in texts)
            options.ColumnEncodingHints[text.Name] = EncodingHint.Dictionary;

        await using var stream = File.Create(path);
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema([row, col, x, y, .. texts, value]), stream, options);
        writer.CustomMetadata = new Dictionary<string, string> { ["crs"] = grid.Crs.Wkt, ["unit"] = unit };
        foreach (var batch in rows.Chunk(RowsInGroup))
        {
            using var group = writer.CreateRowGroup();
            Task Put<T>(DataField field, Converter<PieceRow, T> pick)
                where T : struct => group.WriteAsync<T>(field, Array.ConvertAll(batch, pick).AsMemory());

            await Put(row, piece => piece.Row);
            await Put(col, piece => piece.Col);
            await Put(x, piece => grid.X(piece.Col + 0.5));
            await Put(y, piece => grid.Y(piece.Row + 0.5));
            for (var k = 0; k < texts.Length; k++)
                await group.WriteAsync(texts[k], Array.ConvertAll(batch, piece => k == 0 ? piece.Zone : piece.Keys[k - 1]));
            await Put(value, piece => piece.Value);
        }
    }
}
