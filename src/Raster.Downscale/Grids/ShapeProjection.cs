using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;

namespace Raster.Downscale.Grids;

/// <summary>Brings polygons from their own CRS into the grid's, and from there into units of cells.</summary>
internal static class ShapeProjection
{
    // An edge that is straight in one CRS bends in another; at this length it strays by centimetres.
    private const double LongestEdgeMetres = 2000;

    // Such an edge comes out longer than this only if it has jumped from one side of a world map to the other.
    private const double TornEdgeMetres = 500_000;

    /// <summary>
    /// Whether a transform leaves a box as it is. Many pairs of CRSs, such as SIRGAS 2000 and WGS 84, differ in name only.
    /// </summary>
    public static bool MovesNothing(PointTransform transform, Envelope box)
    {
        const int Side = 9;
        double[] x = [.. Enumerable.Range(0, Side * Side).Select(k => box.MinX + (((k % Side) + 0.5) / Side * box.Width))];
        double[] y = [.. Enumerable.Range(0, Side * Side).Select(k => box.MinY + (((k / Side) + 0.5) / Side * box.Height))];
        double[] movedX = [.. x],
            movedY = [.. y];
        transform(movedX, movedY);
        return Enumerable.Range(0, x.Length).All(k => Math.Abs(movedX[k] - x[k]) + Math.Abs(movedY[k] - y[k]) < 1e-12 * box.Diameter);
    }

    /// <summary>Null if part of the shape has no place in the target CRS, or if the shape is torn by that CRS's edge.</summary>
    public static MultiPolygon? Project(MultiPolygon shape, Crs from, Crs to, PointTransform transform)
    {
        var whole = true;
        var dense =
            from.IsGeographic && to.IsGeographic
                ? shape
                : new Densifier(shape) { DistanceTolerance = LongestEdgeMetres / from.MetresPerUnit, Validate = false }.GetResultGeometry();
        var projected = Shapes
            .PolygonsOf(dense)
            .Select(polygon =>
            {
                double? shellX = null;
                return Shapes.MapRings(polygon, ring =>
                {
                    double[] x = ring.GetOrdinates(Ordinate.X),
                        y = ring.GetOrdinates(Ordinate.Y);
                    transform(x, y);
                    if (x.Any(double.IsNaN) || (!to.IsGeographic && FirstJump(x, TornEdgeMetres / to.MetresPerUnit) >= 0))
                    {
                        whole = false;
                        return Shapes.VerticesOf(ring);
                    }

                    List<Vertex> vertices = [.. x.Zip(y, (east, north) => new Vertex(east, north))];
                    if (!to.IsGeographic || (from.IsGeographic && ring.EnvelopeInternal.Width > 180))
                        return vertices;
                    Ring.Unwrap(vertices, 360, latitude => latitude > 0 ? 90 : -90);

                    // A hole must end up on the same side of 180 degrees as its shell.
                    var middle = (vertices.Min(vertex => vertex.X) + vertices.Max(vertex => vertex.X)) / 2;
                    shellX ??= middle;
                    var shift = 360 * Math.Round((shellX.Value - middle) / 360);
                    return vertices.Select(vertex => vertex with { X = vertex.X + shift });
                });
            })
            .ToList();
        return whole ? Shapes.Collect(projected) : null;
    }

    /// <summary>Cuts a shape in degrees along the meridian at which a world map ends, so that each side can be projected whole.</summary>
    public static MultiPolygon CutAtEdgeOf(Crs map, PointTransform toMap, MultiPolygon shape)
    {
        const double Hair = 1e-8;
        double[] XAt(double[] longitudes)
        {
            double[] x = [.. longitudes];
            toMap(x, new double[x.Length]);
            return x;
        }

        double[] probes = [.. Enumerable.Range(0, 3601).Select(k => (k / 10.0) - 180.05)];
        var longest = TornEdgeMetres / map.MetresPerUnit;
        var jump = FirstJump(XAt(probes), longest);
        if (jump < 0)
            return shape;

        // Bisect for the meridian of the jump.
        var west = probes[jump];
        var east = probes[jump + 1];
        while (east - west > Hair)
        {
            var middle = (west + east) / 2;
            if (FirstJump(XAt([west, middle]), longest) >= 0)
                east = middle;
            else
                west = middle;
        }

        var parts = new List<Polygon>();
        for (var turn = -2; turn <= 1; turn++)
        {
            var world = Shapes.Box(new Envelope(east + Hair + (360 * turn), west - Hair + (360 * (turn + 1)), -90, 90));
            parts.AddRange(Shapes.PolygonsOf(Shapes.Intersection(shape, world)));
        }
        return Shapes.Collect(parts);
    }

    /// <summary>The shape in columns and rows. On a grid in degrees, each part goes wherever the grid has its longitudes.</summary>
    public static MultiPolygon InCells(MultiPolygon shape, Grid grid)
    {
        double[] turns = grid.Crs.IsGeographic ? [-360, 0, 360] : [0];
        var span = CellsOnce(grid);
        var parts = new List<Polygon>();
        foreach (var polygon in Shapes.PolygonsOf(shape))
        {
            var box = polygon.EnvelopeInternal;
            foreach (var turn in turns)
            {
                var touchesGrid = grid.ColAt(box.MaxX + turn) > span.MinX && grid.ColAt(box.MinX + turn) < span.MaxX;
                if (!touchesGrid)
                    continue;

                Vertex ToCells(Vertex point) => new(grid.ColAt(point.X + turn), grid.RowAt(point.Y));
                var copy = Shapes.MapRings(polygon, ring => Array.ConvertAll(Shapes.VerticesOf(ring), ToCells));

                // A grid of more than 360 degrees has some longitudes twice, and their land must count only once.
                var repeats = span.MinX > 0 && (copy.EnvelopeInternal.MinX < span.MinX || copy.EnvelopeInternal.MaxX > span.MaxX);
                if (repeats)
                    parts.AddRange(Shapes.PolygonsOf(Shapes.Intersection(Shapes.Collect([copy]), Shapes.Box(span))));
                else
                    parts.Add(copy);
            }
        }
        return Shapes.Collect(parts);
    }

    /// <summary>The grid in cells, less what a grid of more than 360 degrees has at both ends.</summary>
    public static Envelope CellsOnce(Grid grid)
    {
        var spare = grid.Crs.IsGeographic ? Math.Max(0, Grid.Snap(grid.Cols - (360 / grid.CellWidth), 1e-6)) / 2 : 0;
        return new Envelope(spare, grid.Cols - spare, 0, grid.Rows);
    }

    private static int FirstJump(double[] x, double longest) =>
        Enumerable.Range(0, x.Length - 1).FirstOrDefault(k => Math.Abs(x[k + 1] - x[k]) > longest, -1);
}
