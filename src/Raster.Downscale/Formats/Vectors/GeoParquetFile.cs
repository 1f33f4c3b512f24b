using Parquet;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Formats.Vectors;

/// <summary>Reads GeoParquet, for which most builds of GDAL have no driver.</summary>
internal sealed class GeoParquetFile : VectorFile
{
    private readonly List<Feature> _features;

    public GeoParquetFile(InputFile file, Text? layer)
    {
        if (layer is not null)
            throw layer.Location.Error($"{file.Name} is a Parquet file, which has no layers. Remove 'layer'.");
        var geo = MetadataOf(file)
            ?? throw file.Error("is a Parquet table with no shapes. Save it as GeoParquet, or use it under 'tables'.");
        if (geo.Encoding != "WKB")
            throw file.Error($"stores its shapes as GeoArrow ({geo.Encoding}). Save it with the encoding WKB, which is the usual one.");

        using var reference = geo.Crs is null ? null : Projections.Reference(geo.Crs);
        Crs = Projections.FromFile(reference?.DangerousGetHandle() ?? 0);
        Parts = [file.FullPath];

        var table = ParquetTable.Read(file, _ => { });
        Columns = table.Header.Cells;
        IsNumber = [.. Columns.Select((_, column) => table.Rows.Exists(row => row.IsTyped(column)))];

        // A table has no rows for features whose attributes are all empty.
        var byLine = table.Rows.ToDictionary(row => row.Line);
        string[] ValuesOf(int index) => [.. Columns.Select((_, column) => byLine.TryGetValue(index + 1, out var row) ? row[column] : "")];
        _features =
        [
            .. ParquetTable.With(file, reader => ShapesAsync(reader, geo.Column)).Select((wkb, index) => new Feature(ValuesOf(index), wkb)),
        ];
    }

    /// <summary>Null for any file but GeoParquet.</summary>
    public static GeoMetadata? MetadataOf(InputFile file)
    {
        static Task<GeoMetadata?> Parse(ParquetReader reader) =>
            Task.FromResult(reader.CustomMetadata.TryGetValue(GeoMetadata.Key, out var json) ? GeoMetadata.Parse(json) : null);
        return ParquetTable.IsParquet(file) ? ParquetTable.With(file, Parse) : null;
    }

    public override List<Feature> Read(Func<string[], bool> wanted) => _features.FindAll(feature => wanted(feature.Values));

    private static async Task<List<byte[]?>> ShapesAsync(ParquetReader reader, string column)
    {
        var field = reader.Schema.DataFields.First(own => own.Name == column);
        var shapes = new List<byte[]?>();
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            var part = new byte[]?[group.RowCount];
            await group.ReadAsync(field, part.AsMemory());
            shapes.AddRange(part);
        }
        return shapes;
    }
}
