using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>One zone as its file gives it. The label is its id, with its name if it has one.</summary>
internal sealed record Zone(string Id, string Label, string? ParentId, MultiPolygon Shape);

/// <summary>A level's zones, sorted by id, with valid shapes in one CRS.</summary>
internal sealed record ZoneFile(string Name, ZoneSettings Settings, InputFile File, Crs Crs, Zone[] Zones)
{
    public Envelope Extent => Zones.Aggregate(new Envelope(), (box, zone) => box.ExpandedBy(zone.Shape.EnvelopeInternal));

    public static ZoneFile Read(string name, ZoneSettings settings, Workspace workspace)
    {
        var (file, features, (id, label, parent), own, isRaster) = ZoneFeatures.Read(name, settings, workspace);

        void Note(IEnumerable<string> ids, string what)
        {
            var found = ids.ToList();
            if (found.Count > 0)
                workspace.Notes.Add($"zones {name}", $"{Words.Count(found.Count, "feature")} {what}: {Words.List(found.Distinct())}.");
        }

        var shapes = workspace.Workers.Map(features.Count, index => Clean(features[index].Geometry()));
        var read = features.Zip(shapes, (feature, shape) => (feature.Values, shape.Shape, shape.Repaired)).ToList();
        Note(read.Where(feature => feature.Shape.IsEmpty).Select(feature => feature.Values[id]), "with no area skipped");
        read.RemoveAll(feature => feature.Shape.IsEmpty);
        Note(read.Where(feature => feature.Repaired && !isRaster).Select(feature => feature.Values[id]), "with invalid outlines repaired");
        if (read.Count == 0)
            throw file.Error(settings.Where is null ? "holds no polygons." : "holds no polygon that meets all of 'where'.");
        var nameless = read.Count(feature => feature.Values[id].Length == 0);
        if (nameless > 0)
        {
            throw file.Error(
                $"has {Words.Count(nameless, "polygon")} with an empty '{settings.Id}'. Give each an id, or leave them out with 'where'."
            );
        }

        var groups = read.GroupBy(feature => feature.Values[id]).OrderBy(group => group.Key, NameIndex.Order).ToList();
        var zones = workspace.Workers.Map(groups.Count, index =>
        {
            var parts = groups[index].ToList();
            var first = parts[0].Values;
            if (parent >= 0 && parts.Exists(part => part.Values[parent] != first[parent]))
            {
                throw file.Error(
                    $"has the id '{first[id]}' under more than one '{settings.Parent}'. Use an id column that is unique in the whole file."
                );
            }

            var hasName = label >= 0 && label != id && first[label].Length > 0;
            return new Zone(
                first[id],
                hasName ? $"{first[label]} ({first[id]})" : first[id],
                parent >= 0 ? first[parent] : null,
                Merge(parts.ConvertAll(part => part.Shape), isRaster)
            );
        });

        var box = Shapes.Collect(zones.SelectMany(zone => Shapes.PolygonsOf(zone.Shape))).EnvelopeInternal;
        var crs = Projections.Settle(file, own, settings.Crs, Math.Max(-box.MinX, box.MaxX), Math.Max(-box.MinY, box.MaxY));
        return new ZoneFile(name, settings, file, crs, zones);
    }

    public ZoneFile In(Crs crs, Workspace workspace)
    {
        var projections = workspace.Projections;
        if (projections.Between(Crs, crs, File.NamedAt) is not { } transform || ShapeProjection.MovesNothing(transform, Extent))
            return this with { Crs = crs };

        // A shape that crosses the edge of the target map is cut there, in degrees, and projected in parts.
        MultiPolygon? InTwoHalves(MultiPolygon shape)
        {
            var degrees = Projections.LonLatOf(crs);
            var toDegrees = projections.Between(Crs, degrees, File.NamedAt);
            var toMap = projections.Between(degrees, crs, File.NamedAt);
            if (toMap is null)
                return null;
            var inDegrees = toDegrees is null ? shape : ShapeProjection.Project(shape, Crs, degrees, toDegrees);
            if (inDegrees is null)
                return null;
            return ShapeProjection.Project(ShapeProjection.CutAtEdgeOf(crs, toMap, inDegrees), degrees, crs, toMap);
        }

        var shapes = workspace.Workers.Map(Zones.Length, index => ShapeProjection.Project(Zones[index].Shape, Crs, crs, transform));
        var zones = new Zone[Zones.Length];
        foreach (var (index, zone) in Zones.Index())
        {
            var shape = shapes[index] ?? InTwoHalves(zone.Shape);
            if (shape is null)
            {
                throw File.Error(
                    $"has a zone, {zone.Label}, that cannot be drawn in the grid's CRS ({crs.Name}). "
                        + "Check both CRSs, or leave it out with 'where'."
                );
            }
            zones[index] = zone with { Shape = shape };
        }
        return this with { Crs = crs, Zones = zones };
    }

    private static (MultiPolygon Shape, bool Repaired) Clean(Geometry read)
    {
        var shape = Shapes.Collect(Shapes.PolygonsOf(read));
        return shape.IsValid ? (shape, false) : (Shapes.Collect(Shapes.PolygonsOf(GeometryFixer.Fix(shape))), true);
    }

    private static MultiPolygon Merge(List<MultiPolygon> parts, bool isRaster)
    {
        if (parts.Count == 1)
            return parts[0];

        // The patches of a raster never overlap, and so need no union.
        if (isRaster)
            return Shapes.Collect(parts.SelectMany(Shapes.PolygonsOf));
        return Shapes.Collect(Shapes.PolygonsOf(OverlayNGRobust.Union(parts.AsEnumerable<Geometry>())));
    }
}
