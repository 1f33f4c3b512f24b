using System.Runtime.InteropServices;
using NetTopologySuite;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Implementation;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;

namespace Raster.Downscale.Grids;

/// <summary>Polygons as the engine holds them, and the few operations that it needs on them.</summary>
internal static class Shapes
{
    /// <summary>Keeps coordinates in flat arrays. One object for each of a million vertices would slow every garbage collection.</summary>
    public static NtsGeometryServices Services { get; } = new(PackedCoordinateSequenceFactory.DoubleFactory);

    private static GeometryFactory Factory { get; } = Services.CreateGeometryFactory();

    public static IEnumerable<Polygon> PolygonsOf(Geometry shape) =>
        PolygonExtracter.GetPolygons(shape).Cast<Polygon>().Where(part => !part.IsEmpty);

    public static MultiPolygon Collect(IEnumerable<Polygon> polygons) => Factory.CreateMultiPolygon([.. polygons]);

    public static Vertex[] VerticesOf(LineString ring)
    {
        var points = ring.CoordinateSequence;
        var vertices = new Vertex[ring.NumPoints];
        for (var i = 0; i < vertices.Length; i++)
            vertices[i] = new Vertex(points.GetX(i), points.GetY(i));
        return vertices;
    }

    public static MultiPolygon Box(Envelope box) => Collect([(Polygon)Factory.ToGeometry(box)]);

    public static MultiPolygon Intersection(MultiPolygon first, MultiPolygon second)
    {
        try
        {
            return Collect(PolygonsOf(OverlayNGRobust.Overlay(first, second, OverlayNG.INTERSECTION)));
        }
        catch (TopologyException)
        {
            // Projecting a valid polygon can make two close edges cross.
            return Collect(
                PolygonsOf(OverlayNGRobust.Overlay(GeometryFixer.Fix(first), GeometryFixer.Fix(second), OverlayNG.INTERSECTION))
            );
        }
    }

    public static Polygon MapRings(Polygon polygon, Func<LinearRing, IEnumerable<Vertex>> map)
    {
        LinearRing Mapped(LinearRing ring) =>
            Factory.CreateLinearRing(
                new PackedDoubleCoordinateSequence(MemoryMarshal.Cast<Vertex, double>(map(ring).ToArray()).ToArray(), 2, 0)
            );
        return Factory.CreatePolygon(Mapped(polygon.Shell), Array.ConvertAll(polygon.Holes, Mapped));
    }
}
