using NetTopologySuite.Geometries;

namespace Raster.Downscale.Grids;

/// <summary>Mends polygons in degrees whose rings jump from 179 to -179, and would be drawn the long way round the world.</summary>
internal static class Antimeridian
{
    // A box from -170 to 170 is meant as it is written.
    private const double LongestJump = 15;
    private const double LongestDoubtful = 90;
    private const double TallestIsland = 30;

    /// <summary>The same polygon if it has no jump. Else its longitudes go on past 180, and a ring round a pole is closed there.</summary>
    public static Polygon Unwrap(Polygon polygon)
    {
        if (polygon.EnvelopeInternal.Width < 360 - LongestJump || !Jumps(Shapes.VerticesOf(polygon.Shell)))
            return polygon;

        double? west = null;
        return Shapes.MapRings(polygon, ring =>
        {
            List<Vertex> vertices = [.. Shapes.VerticesOf(ring)];
            Ring.Unwrap(vertices, 360, latitude => latitude > 0 ? 90 : -90);

            // The shell starts between -180 and 180, and its holes lie east of that start.
            var least = vertices.Min(vertex => vertex.X);
            var shift = -360 * Math.Floor((least - (west ?? -180)) / 360);
            west ??= least + shift;
            return vertices.Select(vertex => vertex with { X = vertex.X + shift });
        });
    }

    /// <summary>Whether an edge that was left as it is would be far shorter across 180 degrees.</summary>
    public static bool MayJump(Polygon polygon)
    {
        if (polygon.EnvelopeInternal.Width <= 360 - LongestDoubtful)
            return false;
        var ring = Shapes.VerticesOf(polygon.Shell);
        return ring.Zip(ring.Skip(1), (from, to) => 360 - Math.Abs(to.X - from.X)).Any(across => across is > 1e-6 and < LongestDoubtful);
    }

    private static bool Jumps(Vertex[] ring)
    {
        var steps = ring.Zip(ring.Skip(1), (from, to) => to.X - from.X).ToList();
        var jumps = steps.FindAll(step => Math.Abs(step) > 180);
        if (jumps.Count == 0 || jumps.Exists(step => 360 - Math.Abs(step) > LongestJump))
            return false;

        // An edge from -180 to 180 is a side of a band round the world, unless land goes on from both of its ends.
        var goesRound = jumps.Sum(Math.Sign) != 0;
        var hasOwnWidth = steps.Exists(step => Math.Abs(step) is > 0 and <= 180);
        if (jumps.TrueForAll(step => Math.Abs(step) >= 360 - 1e-6))
            return goesRound ? IsOpenCap(ring) : hasOwnWidth;
        return hasOwnWidth || ring.Max(vertex => vertex.Y) - ring.Min(vertex => vertex.Y) <= TallestIsland;
    }

    /// <summary>A coast that goes right round and straight back, with no side that would make it a band or close it at the pole.</summary>
    private static bool IsOpenCap(Vertex[] ring)
    {
        var atEdge = ring.Where(vertex => Math.Abs(vertex.X) >= 180 - 1e-6).Select(vertex => vertex.Y).ToList();
        return atEdge.Count > 0 && atEdge.Max() - atEdge.Min() < 1e-6 && ring.All(vertex => Math.Abs(vertex.Y) is > 55 and < 90);
    }
}
