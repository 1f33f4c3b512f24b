using System.Runtime.InteropServices;
using NetTopologySuite;
using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Implementation;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;

namespace Raster.Downscale.Grids;

/// <summary>Brings polygons from their own CRS into the grid's, and from there into units of cells.</summary>
internal static class Shapes
{
    // An edge that is straight in one CRS bends in another; at this length it strays by centimetres.
    private const double LongestEdgeMetres = 2000;

    /// <summary>Keeps coordinates in flat arrays. One object for each of a million vertices would slow every garbage collection.</summary>
    public static NtsGeometryServices Services { get; } = new(PackedCoordinateSequenceFactory.DoubleFactory);

    private static GeometryFactory Factory { get; } = Services.CreateGeometryFactory();

    public static IEnumerable<Polygon> PolygonsOf(Geometry shape) => PolygonExtracter.GetPolygons(shape).Cast<Polygon>().Where(part => !part.IsEmpty);

    public static MultiPolygon Collect(IEnumerable<Polygon> polygons) => Factory.CreateMultiPolygon([.. polygons]);

    public static Vertex[] VerticesOf(LineString ring)
    {
        var (points, vertices) = (ring.CoordinateSequence, new Vertex[ring.NumPoints]);
        for (var i = 0; i < vertices.Length; i++)
            vertices[i] = new Vertex(points.GetX(i), points.GetY(i));
        return vertices;
    }

    /// <summary>Whether a transform leaves a box as it is. Many pairs of CRSs, such as SIRGAS 2000 and WGS 84, differ in name only.</summary>
    public static bool MovesNothing(PointTransform transform, Envelope box)
    {
        const int Side = 9;
        double[] x = [.. Enumerable.Range(0, Side * Side).Select(k => box.MinX + (((k % Side) + 0.5) / Side * box.Width))];
        double[] y = [.. Enumerable.Range(0, Side * Side).Select(k => box.MinY + (((k / Side) + 0.5) / Side * box.Height))];
        double[] movedX = [.. x], movedY = [.. y];
        transform(movedX, movedY);
        return Enumerable.Range(0, x.Length).All(k => Math.Abs(movedX[k] - x[k]) + Math.Abs(movedY[k] - y[k]) < 1e-12 * box.Diameter);
    }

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
            MapRings(polygon, ring => Array.ConvertAll(VerticesOf(ring), point => new Vertex(grid.ColAt(point.X + turn), grid.RowAt(point.Y)))));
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
        LinearRing Mapped(LinearRing ring) =>
            Factory.CreateLinearRing(new PackedDoubleCoordinateSequence(MemoryMarshal.Cast<Vertex, double>(map(ring).ToArray()).ToArray(), 2, 0));
        return Factory.CreatePolygon(Mapped(polygon.Shell), Array.ConvertAll(polygon.Holes, Mapped));
    }
}
