using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>One zone as its file gives it. The label is its id, with its name if it has one.</summary>
internal sealed record Zone(string Id, string Label, string[] ParentId, MultiPolygon Shape);

/// <summary>A level's zones, sorted by id, with valid shapes in one CRS.</summary>
internal sealed record ZoneFile(string Name, ZoneSettings Settings, InputFile File, Crs Crs, Zone[] Zones, IdSet Ids)
{
    public Envelope Extent => Zones.Aggregate(new Envelope(), (box, zone) => box.ExpandedBy(zone.Shape.EnvelopeInternal));

    public static ZoneFile Read(string name, ZoneSettings settings, Workspace workspace)
    {
        var (file, features, columns, own, isRaster) = ZoneFeatures.Read(name, settings, workspace);
        string[] Cells(string[] values, int[] wanted) => Array.ConvertAll(wanted, column => values[column]);
        string IdOf(string[] values) => IdSet.Join(Cells(values, columns.Id));

        void Note(IEnumerable<string> ids, string what)
        {
            var found = ids.ToList();
            if (found.Count > 0)
                workspace.Notes.Add($"zones {name}", $"{Words.Count(found.Count, "feature")} {what}: {Words.List(found.Distinct())}.");
        }

        var isInDegrees = !isRaster && (settings.Crs is null ? own : Projections.Parse(settings.Crs))?.IsGeographic == true;
        var shapes = workspace.Workers.Map(features.Count, index => Clean(features[index].Geometry(), isInDegrees));
        var jumping = features.Where((_, index) => shapes[index].Jumped).Select(feature => IdOf(feature.Values));
        Note(jumping, "with an outline that jumps across 180 degrees taken the short way, or closed at the pole that it circles");
        var doubtful = features
            .Where((_, index) => isInDegrees && Shapes.PolygonsOf(shapes[index].Shape).Any(Antimeridian.MayJump))
            .Select(feature => IdOf(feature.Values));
        Note(doubtful, "with an edge that runs most of the way round the world (if it should cross 180 degrees, cut it there)");
        var read = features.Zip(shapes, (feature, shape) => (feature.Values, shape.Shape, shape.Repaired)).ToList();
        Note(read.Where(feature => feature.Shape.IsEmpty).Select(feature => IdOf(feature.Values)), "with no area skipped");
        read.RemoveAll(feature => feature.Shape.IsEmpty);
        Note(
            read.Where(feature => feature.Repaired && !isRaster).Select(feature => IdOf(feature.Values)),
            "with invalid outlines repaired"
        );
        if (read.Count == 0)
        {
            var isFiltered = (settings.Where ?? settings.Except) is not null;
            throw file.Error(isFiltered ? "holds no polygon that 'where' and 'except' keep." : "holds no polygons.");
        }
        foreach (var column in columns.Id)
        {
            var nameless = read.Count(feature => feature.Values[column].Length == 0);
            if (nameless > 0)
            {
                var heading = columns.Headings[column];
                throw file.Error(
                    $"has {Words.Count(nameless, "polygon")} with an empty '{heading}'. "
                        + $"Give each an id, or leave them out with {FilterAdvice.Except(settings.Except, heading, [""])}."
                );
            }
        }

        var groups = read.GroupBy(feature => IdOf(feature.Values)).OrderBy(group => group.Key, NameIndex.Order).ToList();
        var attributes = groups.ConvertAll(group => group.Select(feature => feature.Values).ToList());
        new SharedIds(file, columns, attributes).Check(new SubjectNotes(workspace.Notes, $"zones {name}"));
        var zones = workspace.Workers.Map(groups.Count, index =>
        {
            var id = groups[index].Key;
            var first = attributes[index][0];
            var hasName = columns.Name >= 0 && first[columns.Name].Length > 0 && first[columns.Name] != id;
            var shape = Merge([.. groups[index].Select(part => part.Shape)], isRaster);
            return new Zone(id, hasName ? $"{first[columns.Name]} ({id})" : id, Cells(first, columns.Parent), shape);
        });
        string[][] firsts = [.. attributes.Select(parts => parts[0])];
        var ids = new IdSet(Cells(columns.Headings, columns.Id), Array.ConvertAll(firsts, first => Cells(first, columns.Id)), firsts)
        {
            AttributeHeadings = columns.Headings,
        };

        var box = Shapes.Collect(zones.SelectMany(zone => Shapes.PolygonsOf(zone.Shape))).EnvelopeInternal;
        var crs = Projections.Settle(file, own, settings.Crs, Math.Max(-box.MinX, box.MaxX), Math.Max(-box.MinY, box.MaxY));
        return new ZoneFile(name, settings, file, crs, zones, ids);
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

    private static (MultiPolygon Shape, bool Repaired, bool Jumped) Clean(Geometry read, bool isInDegrees)
    {
        var parts = Shapes.PolygonsOf(read).ToList();
        var unwrapped = isInDegrees ? parts.ConvertAll(Antimeridian.Unwrap) : parts;
        var jumped = parts.Where((part, index) => !ReferenceEquals(part, unwrapped[index])).Any();
        var shape = Shapes.Collect(unwrapped);
        return shape.IsValid ? (shape, false, jumped) : (Shapes.Collect(Shapes.PolygonsOf(GeometryFixer.Fix(shape))), true, jumped);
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
