using NetTopologySuite.Geometries;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Inspection.Tables;

namespace Raster.Downscale.Inspection;

/// <summary>Describes one layer of a vector file.</summary>
internal static class VectorInspection
{
    public static IEnumerable<string> Describe(InputFile file, string path, string name, Text? layer)
    {
        using var vectors = VectorFile.Open(file, layer);
        var features = vectors.Read(_ => true);
        var shapes = features.ConvertAll(feature => feature.Geometry());
        var box = shapes.Aggregate(new Envelope(), (all, shape) => all.ExpandedBy(shape.EnvelopeInternal));
        var crs = Snippet.Crs(vectors.Crs, box);
        var columns = vectors
            .Columns.Select((heading, index) => new Column(heading, [.. features.Select(feature => feature.Values[index]).Distinct()]))
            .ToList();
        var kinds = shapes.CountBy(KindOf).Select(kind => $"{Words.Number(kind.Value)} {kind.Key}");
        List<string> lines =
        [
            $"{file.Name}{(layer is null ? "" : $", layer {layer}")}: shapes",
            Snippet.Fact("features", Words.List(kinds)),
            crs.Fact,
            Snippet.Bounds(box),
            Snippet.Fact("columns", columns.Count == 0 ? "none" : "").TrimEnd(),
        ];
        foreach (var column in columns)
            lines.Add($"    {column.Heading}: {Words.Number(column.Values.Count)} different: {Snippet.Samples(column.Values)}");

        (string, string?, string?) pathSetting = ("path", YamlText.Quote(path), null);
        if (shapes.Exists(shape => shape.Dimension == Dimension.Surface))
        {
            var id = GuessId(columns, features.Count);
            var label = columns.Find(column => column.Heading != id && column.Heading.Contains("name", StringComparison.OrdinalIgnoreCase));
            var zones = Snippet.Block(
                "zones",
                layer is null ? name : Snippet.NameFor(layer.Value),
                pathSetting,
                ("layer", layer is null ? null : YamlText.Quote(layer.Value), null),
                crs.Setting,
                ("id", YamlText.Quote(id ?? "?"), "the column that your tables have too"),
                ("name", label is null ? null : YamlText.Quote(label.Heading), null)
            );
            return [.. lines, .. zones, "# Its attributes can be a table too. For that YAML, give inspect this file twice."];
        }
        if (shapes.Exists(shape => shape.Dimension == Dimension.Point))
            return [.. lines, .. Snippet.Block("tables", name, pathSetting, crs.Setting)];
        return [.. lines, "", "A pipeline can use only polygons and points."];
    }

    /// <summary>Reads a file of zones for a table to be joined to.</summary>
    public static JoinedZones ForJoin(InputFile file, string path, Text? layer)
    {
        var attributes = AttributeTable.Read(file, layer, needsShapes: true).Table;
        using var vectors = VectorFile.Open(file, layer);
        var box = new Envelope();
        if (vectors.Crs is null)
            vectors.Read(_ => true).ForEach(feature => box.ExpandToInclude(feature.Geometry().EnvelopeInternal));

        var name = Snippet.NameFor(layer?.Value ?? file.FullPath);
        var crs = vectors.Crs is null ? Snippet.Crs(null, box).Setting : ("crs", null, null);
        (string, string?, string?) ofLayer = ("layer", layer is null ? null : YamlText.Quote(layer.Value), null);
        IEnumerable<string> Declare(string[] id) =>
            Snippet.Section("zones", name, ("path", YamlText.Quote(path), null), ofLayer, crs, ("id", YamlText.OneOrList(id), null));
        return new JoinedZones(attributes, name, Declare);
    }

    private static string KindOf(Geometry shape)
    {
        if (shape.IsEmpty)
            return "empty";
        return shape.IsValid ? shape.GeometryType : $"invalid {shape.GeometryType}";
    }

    private static string? GuessId(List<Column> columns, int featureCount)
    {
        var ranked = columns
            .Where(column => !column.Values.Contains(""))
            .OrderByDescending(column => column.Values.Count >= 0.9 * featureCount)
            .ThenByDescending(column => ColumnNames.Code().IsMatch(column.Heading))
            .ThenBy(column => column.Values.Exists(value => value.Contains('.')))
            .ThenByDescending(column => column.Values.Count);
        return ranked.FirstOrDefault()?.Heading;
    }

    /// <summary>An attribute with its distinct values.</summary>
    private sealed record Column(string Heading, List<string> Values);
}
