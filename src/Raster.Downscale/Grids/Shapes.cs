using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;

namespace Raster.Downscale.Grids;

/// <summary>Brings polygons from their own CRS into the grid's, and from there into units of cells.</summary>
internal static class Shapes
{
    // An edge that is straight in one CRS bends in another; at this length it strays by centimetres.
    private const double LongestEdgeMetres = 2000;

    public static IEnumerable<Polygon> PolygonsOf(Geometry shape) => PolygonExtracter.GetPolygons(shape).Cast<Polygon>().Where(part => !part.IsEmpty);

    public static MultiPolygon Collect(IEnumerable<Polygon> polygons) => new([.. polygons]);

    public static Vertex[] VerticesOf(LineString ring) => Array.ConvertAll(ring.Coordinates, point => new Vertex(point.X, point.Y));

    /// <summary>Null if part of the shape has no place in the target CRS.</summary>
    public static MultiPolygon? Project(MultiPolygon shape, Crs from, Crs to, PointTransform transform)
    {
        var complete = true;
        var dense = from.IsGeographic && to.IsGeographic
            ? shape
            : new Densifier(shape) { DistanceTolerance = LongestEdgeMetres / from.MetresPerUnit, Validate = false }.GetResultGeometry();
        var projected = PolygonsOf(dense).Select(polygon =>
        {
            double? shellX = null;
            return MapRings(polygon, ring =>
            {
                double[] x = ring.GetOrdinates(Ordinate.X), y = ring.GetOrdinates(Ordinate.Y);
                transform(x, y);
                if (x.Any(double.IsNaN))
                {
                    complete = false;
                    return VerticesOf(ring);
                }

                List<Vertex> vertices = [.. x.Zip(y, (east, north) => new Vertex(east, north))];
                if (!to.IsGeographic || (from.IsGeographic && ring.EnvelopeInternal.Width > 180))
                    return vertices;
                Ring.Unwrap(vertices, 360, latitude => latitude > 0 ? 90 : -90);

                // A hole must end up on the same side of 180 degrees as its shell.
                var middle = (vertices.Min(vertex => vertex.X) + vertices.Max(vertex => vertex.X)) / 2;
                var shift = 360 * Math.Round(((shellX ??= middle) - middle) / 360);
                return vertices.Select(vertex => vertex with { X = vertex.X + shift });
            });
        }).ToList();
        return complete ? Collect(projected) : null;
    }

    /// <summary>The shape in columns and rows. On a grid in degrees, each part goes wherever the grid has its longitudes.</summary>
    public static MultiPolygon InCells(MultiPolygon shape, Grid grid) => Collect(PolygonsOf(shape).SelectMany(polygon =>
    {
        var box = polygon.EnvelopeInternal;
        double[] turns = grid.Crs.IsGeographic ? [-360, 0, 360] : [0];
        return turns.Where(turn => box.MaxX + turn > grid.X(0) && box.MinX + turn < grid.X(grid.Cols)).Select(turn =>
            MapRings(polygon, ring => ring.Coordinates.Select(point => new Vertex(grid.ColAt(point.X + turn), grid.RowAt(point.Y)))));
    }));

    public static MultiPolygon Intersection(MultiPolygon first, MultiPolygon second)
    {
        try
        {
            return Collect(PolygonsOf(OverlayNGRobust.Overlay(first, second, OverlayNG.INTERSECTION)));
        }
        catch (TopologyException)
        {
            // Projecting a valid polygon can make two close edges cross.
            return Collect(PolygonsOf(OverlayNGRobust.Overlay(GeometryFixer.Fix(first), GeometryFixer.Fix(second), OverlayNG.INTERSECTION)));
        }
    }

    private static Polygon MapRings(Polygon polygon, Func<LinearRing, IEnumerable<Vertex>> map)
    {
        LinearRing Mapped(LinearRing ring) => new([.. map(ring).Select(vertex => new Coordinate(vertex.X, vertex.Y))]);
        return new Polygon(Mapped(polygon.Shell), Array.ConvertAll(polygon.Holes, Mapped));
    }
}
