using CsCheck;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Tests.Grids;

public class CoverageTests
{
    /// <summary>Stars with a hole, from a speck to several tiles wide.</summary>
    private static readonly Gen<MultiPolygon> Stars = Gen.Select(
        Gen.Int,
        Gen.Int[5, 40],
        Expect.AnyOf(0.01, 0.7, 6, 140),
        (seed, points, radius) =>
        {
            var random = new Random(seed);
            var centre = new Coordinate(127 + (2 * random.NextDouble()), 127 + (2 * random.NextDouble()));
            LinearRing Ring(double least, double most)
            {
                var ring = Enumerable
                    .Range(0, points)
                    .Select(k => (Angle: Math.Tau * k / points, Reach: radius * (least + ((most - least) * random.NextDouble()))))
                    .Select(ray => new Coordinate(
                        centre.X + (ray.Reach * Math.Cos(ray.Angle)),
                        centre.Y + (ray.Reach * Math.Sin(ray.Angle))
                    ))
                    .ToList();
                return new LinearRing([.. ring, ring[0]]);
            }
            var polygon = new Polygon(Ring(0.4, 0.9), [Ring(0.1, 0.3)]);
            return new MultiPolygon([seed % 2 == 0 ? polygon : (Polygon)polygon.Reverse()]);
        }
    );

    [Theory]
    [InlineData("POLYGON ((0.5 0.5, 2.5 0.5, 2.5 2, 0.5 2, 0.5 0.5))", new[] { 0.25, 0.5, 0.25, 0.5, 1, 0.5, 0, 0, 0 })]
    [InlineData("POLYGON ((0 0, 3 0, 0 3, 0 0))", new[] { 1, 1, 0.5, 1, 0.5, 0, 0.5, 0, 0 })]
    [InlineData("POLYGON ((0 0, 3 0, 3 3, 0 3, 0 0), (1 1, 2 1, 2 2.5, 1 2.5, 1 1))", new[] { 1, 1, 1, 1, 0, 1, 1, 0.5, 1 })]
    [InlineData("POLYGON ((-9 -9, 1.5 -9, 1.5 9, -9 9, -9 -9))", new[] { 1, 0.5, 0, 1, 0.5, 0, 1, 0.5, 0 })]
    [InlineData("POLYGON ((1.1 1.1, 1.2 1.1, 1.2 1.3, 1.1 1.3, 1.1 1.1))", new[] { 0, 0, 0, 0, 0.02, 0, 0, 0, 0 })]
    public void Covers_three_by_three_cells(string polygon, double[] expected)
    {
        var pieces = Cut(Shapes.Collect([(Polygon)new WKTReader().Read(polygon)]), 3);
        var cells = new double[9];
        for (var piece = 0; piece < pieces.Count; piece++)
            cells[(pieces.Locate(piece).Row * 3) + pieces.Locate(piece).Col] = pieces.Fractions[piece];
        Expect.Close(expected, cells, 1e-14);
        Assert.Equal(expected.Count(share => share > 0), pieces.Count);
    }

    [Fact]
    public void Coverage_sums_to_the_polygons_area() =>
        Expect.ForAll(Stars, star => Expect.Close(1, Cut(star, 300).Fractions.Sum() / star.Area));

    [Fact]
    public void Each_piece_is_the_polygon_clipped_to_its_cell() =>
        Expect.ForAll(
            Stars,
            star =>
            {
                var pieces = Cut(star, 300);
                foreach (
                    var piece in Enumerable.Range(0, pieces.Count).Where(piece => pieces.Fractions[piece] < 1 || piece % 997 == 0).Take(60)
                )
                {
                    var (col, row) = pieces.Locate(piece);
                    Expect.Close(
                        star.Intersection(star.Factory.ToGeometry(new Envelope(col, col + 1, row, row + 1))).Area,
                        pieces.Fractions[piece]
                    );
                }
            },
            count: 40
        );

    private static ZonePieces Cut(MultiPolygon shape, int side) => ZonePieces.Cut(0, shape, new Grid(null, 0, 0, 1, 1, side, side));
}
