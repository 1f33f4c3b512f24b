using Raster.Downscale.Formats.Vectors;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Reads the attributes of a vector file, or a .dbf file, as a table. Its rows count from 1.</summary>
internal static class AttributeTable
{
    public static bool Applies(InputFile file) => Archives.HasExtension(file.FullPath, [".dbf"]) || FileKinds.Of(file) == FileKind.Vector;

    /// <summary>The parts are the files that were read.</summary>
    public static (TextTable Table, IReadOnlyList<string> Parts) Read(InputFile file, Text? layer, bool needsShapes = false)
    {
        using var vectors = VectorFile.Open(file, layer, needsShapes);
        var rows = new List<TextRow>();
        var pool = new CellPool();
        vectors.Read(values =>
        {
            rows.Add(new TextRow(rows.Count + 1, [.. values.Select(pool.Clean)], vectors.IsNumber));
            return false;
        });
        var table = new TextTable(file, TextTable.NoSeparator, Headings.Of(new TextRow(0, vectors.Columns)), rows)
        {
            Format = "attributes",
            IsAttributes = true,
        };
        return (table, vectors.Parts);
    }
}
