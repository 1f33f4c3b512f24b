using NetTopologySuite.Geometries;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Vectors;

namespace Raster.Downscale.Inspection;

/// <summary>Describes one layer of a vector file.</summary>
internal static class VectorInspection
{
    public static IEnumerable<string> Describe(InputFile file, string path, string name, Text? layer)
    {
        using var vectors = new VectorFile(file, layer);
        var features = vectors.Read(_ => true);
        var shapes = features.ConvertAll(feature => feature.Geometry());
        var box = shapes.Aggregate(new Envelope(), (all, shape) => all.ExpandedBy(shape.EnvelopeInternal));
        var crs = Snippet.Crs(vectors.Crs, box);
        var columns = vectors
            .Columns.Select(
                (heading, index) => (Heading: heading, Values: features.Select(feature => feature.Values[index]).Distinct().ToList())
            )
            .ToList();
        var id = columns
            .Where(column => !column.Values.Contains(""))
            .OrderByDescending(column =>
                (
                    column.Values.Count >= 0.9 * features.Count,
                    Snippet.IdHeading().IsMatch(column.Heading),
                    !column.Values.Exists(value => value.Contains('.')),
                    column.Values.Count
                )
            )
            .FirstOrDefault()
            .Heading;
        var label = columns
            .Find(column => column.Heading != id && column.Heading.Contains("name", StringComparison.OrdinalIgnoreCase))
            .Heading;
        var kinds = shapes
            .CountBy(shape =>
                shape.IsEmpty ? "empty"
                : shape.IsValid ? shape.GeometryType
                : $"invalid {shape.GeometryType}"
            )
            .Select(kind => $"{Words.Number(kind.Value)} {kind.Key}");
        (string, string?, string?) where = ("path", Snippet.Quote(path), null);
        return
        [
            $"{file.Name}{(layer is null ? "" : $", layer {layer}")}: shapes",
            Snippet.Fact("features", Words.List(kinds)),
            crs.Fact,
            Snippet.Bounds(box),
            Snippet.Fact("columns", columns.Count == 0 ? "none" : "").TrimEnd(),
            .. columns.Select(column =>
                $"    {column.Heading}: {Words.Number(column.Values.Count)} different: {Snippet.Samples(column.Values)}"
            ),
            .. shapes.Exists(shape => shape.Dimension == Dimension.Surface)
                ? Snippet.Block(
                    "zones",
                    layer is null ? name : Snippet.NameFor(layer.Value),
                    where,
                    ("layer", layer is null ? null : Snippet.Quote(layer.Value), null),
                    crs.Setting,
                    ("id", Snippet.Quote(id ?? "?"), "the column that your tables have too"),
                    ("name", label is null ? null : Snippet.Quote(label), null)
                )
            : shapes.Exists(shape => shape.Dimension == Dimension.Point) ? Snippet.Block("tables", name, where, crs.Setting)
            : ["", "A pipeline can use only polygons and points."],
        ];
    }
}
