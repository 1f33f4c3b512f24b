using System.Buffers.Binary;
using Parquet;
using Parquet.Schema;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Tables;

/// <summary>A piece's value for one combination of keys.</summary>
internal readonly record struct PieceRow(int Row, int Col, string Zone, string[] Keys, double Value);

/// <summary>Writes pieces as GeoParquet, with the columns row, col, x, y, zone, the keys, value and geometry.</summary>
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
        var pointName = "geometry";
        while (keyNames.Contains(pointName, StringComparer.OrdinalIgnoreCase))
            pointName += "_";
        DataField point = new DataField<ReadOnlyMemory<byte>>(pointName, nullable: false);
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        foreach (var text in texts)
            options.ColumnEncodingHints[text.Name] = EncodingHint.Dictionary;

        await using var stream = File.Create(path);
        await using var writer = await ParquetWriter.CreateAsync(
            new ParquetSchema([row, col, x, y, .. texts, value, point]),
            stream,
            options
        );
        writer.CustomMetadata = new Dictionary<string, string>
        {
            ["crs"] = grid.Crs.Wkt,
            ["unit"] = unit,
            [GeoMetadata.Key] = GeoMetadata.OfPoints(pointName, grid.Crs),
        };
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
            await group.WriteAsync<ReadOnlyMemory<byte>>(point, Centres(grid, batch).AsMemory());
        }
    }

    /// <summary>As WKB: the byte order, the type of shape, x and y.</summary>
    private static ReadOnlyMemory<byte>[] Centres(Grid grid, PieceRow[] pieces)
    {
        const int Size = 21;
        var bytes = new byte[Size * pieces.Length];
        var points = new ReadOnlyMemory<byte>[pieces.Length];
        for (var i = 0; i < pieces.Length; i++)
        {
            var point = bytes.AsMemory(i * Size, Size);
            point.Span[..2].Fill(1);
            BinaryPrimitives.WriteDoubleLittleEndian(point.Span[5..], grid.X(pieces[i].Col + 0.5));
            BinaryPrimitives.WriteDoubleLittleEndian(point.Span[13..], grid.Y(pieces[i].Row + 0.5));
            points[i] = point;
        }
        return points;
    }
}
