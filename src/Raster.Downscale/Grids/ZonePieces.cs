using NetTopologySuite.Geometries;

namespace Raster.Downscale.Grids;

/// <summary>The pieces of one zone that lie in one tile: a range of that zone's arrays.</summary>
internal readonly record struct Segment(int Zone, Tile Tile, int Start, int Count)
{
    public int End => Start + Count;
}

/// <summary>One zone's pieces, tile after tile. A piece is the part of one cell that lies inside the zone.</summary>
/// <param name="Shape">The zone in units of cells.</param>
/// <param name="Segments">Which pieces lie in which tile.</param>
/// <param name="Cells">Each piece's cell within its tile, ascending within a segment.</param>
/// <param name="Fractions">The share of its cell that each piece covers.</param>
internal sealed record ZonePieces(MultiPolygon Shape, Segment[] Segments, ushort[] Cells, double[] Fractions)
{
    public int Count => Cells.Length;

    public static ZonePieces Cut(int zone, MultiPolygon shape, Grid grid)
    {
        var rings = RingsOf(shape).Select(own => Outline.Of(own.Ring, own.Sign)).ToList();
        // Even a zone far smaller than the rounding in a large one keeps its piece.
        var noise = Math.Min(1e-10, 1e-6 * shape.Area);
        var segments = new List<Segment>();
        var cells = new List<ushort>();
        var fractions = new List<double>();
        var canvas = new CoverageCanvas();

        var box = WindowOf(shape.EnvelopeInternal, grid.Window);
        foreach (var tileRow in Tile.Over(box with { Cols = Math.Min(1, box.Cols) }))
        {
            var band = box.Intersect(tileRow.Window with { Col = box.Col, Cols = box.Cols });
            var strip = rings.Aggregate(default(Window), (union, ring) => union.Union(WindowOf(ring.Box, band)));
            canvas.Start(strip);
            foreach (var ring in rings.Where(ring => !WindowOf(ring.Box, strip).IsEmpty))
                canvas.Add(ring.Vertices, ring.Sign);
            var coverage = canvas.Finish(noise);

            foreach (var tile in Tile.Over(strip))
            {
                var start = cells.Count;
                var part = tile.Window.Intersect(strip);
                for (var row = part.Row; row < part.EndRow; row++)
                {
                    for (var col = part.Col; col < part.EndCol; col++)
                    {
                        var fraction = coverage[strip.IndexOf(col, row)];
                        if (fraction > 0)
                        {
                            cells.Add((ushort)tile.Window.IndexOf(col, row));
                            fractions.Add(fraction);
                        }
                    }
                }
                if (cells.Count > start)
                    segments.Add(new Segment(zone, tile, start, cells.Count - start));
            }
        }
        return new ZonePieces(shape, [.. segments], [.. cells], [.. fractions]);
    }

    /// <summary>The piece in a cell of the segment's tile, or a negative number.</summary>
    public int Find(Segment segment, ushort cell) => Array.BinarySearch(Cells, segment.Start, segment.Count, cell);

    public (int Col, int Row) Locate(int piece) => Array.Find(Segments, segment => piece < segment.End).Tile.Locate(Cells[piece]);

    /// <summary>The rings that may reach into a window, each with the sign by which its signed area counts.</summary>
    public IEnumerable<(Vertex[] Vertices, int Sign)> RingsIn(Window window) =>
        RingsOf(Shape)
            .Where(own => !WindowOf(own.Ring.EnvelopeInternal, window).IsEmpty)
            .Select(own => Outline.Of(own.Ring, own.Sign))
            .Select(outline => (outline.Vertices, outline.Sign));

    private static IEnumerable<(LinearRing Ring, int Sign)> RingsOf(MultiPolygon shape) =>
        Shapes.PolygonsOf(shape).SelectMany(polygon => polygon.Holes.Select(hole => (hole, -1)).Prepend((polygon.Shell, 1)));

    private static Window WindowOf(Envelope box, Window within) =>
        box.IsNull ? default : Window.Covering(box.MinX, box.MinY, box.MaxX, box.MaxY, within);

    private sealed record Outline(Vertex[] Vertices, int Sign, Envelope Box)
    {
        public static Outline Of(LinearRing ring, int sign)
        {
            var vertices = Shapes.VerticesOf(ring);
            return new Outline(vertices, sign * Math.Sign(Ring.SignedArea(vertices)), ring.EnvelopeInternal);
        }
    }
}
