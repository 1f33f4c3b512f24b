using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Overlay;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Triangulate;

namespace Raster.Downscale.Benchmarks.Synthetic;

internal sealed record District(int Code, int Province, Geometry Shape);

/// <summary>The island's districts, in kilometres: Voronoi cells with wandering borders, smaller where more people live.</summary>
internal static class Borders
{
    public static string[] Provinces { get; } = ["East", "North-East", "North-West", "West", "South-West", "South-East"];

    public static District[] Draw(Landscape land, int count, int seed)
    {
        var seats = ChooseSeats(land, count, new Random(seed));
        var voronoi = new VoronoiDiagramBuilder { ClipEnvelope = new Envelope(-250, 250, -200, 200) };
        voronoi.SetSites(seats);
        var cells = voronoi.GetDiagram(GeometryFactory.Default).Geometries.OrderBy(cell => seats.IndexOf((Coordinate)cell.UserData));

        var coast = Outline(
            Enumerable
                .Range(0, 900)
                .Select(k => k * Math.Tau / 900)
                .Select(angle => new Coordinate(
                    Landscape.HalfWidth * land.CoastAt(angle) * Math.Cos(angle),
                    Landscape.HalfHeight * land.CoastAt(angle) * Math.Sin(angle)
                ))
        );
        Noise east = new(seed + 1, 22, 4),
            north = new(seed + 2, 22, 4);
        var step = 12 / Math.Sqrt(count);
        var inProvince = new int[Provinces.Length + 1];
        return
        [
            .. cells
                .Select(cell =>
                {
                    var wandering = Outline(
                        Densifier
                            .Densify(cell, step)
                            .Coordinates.SkipLast(1)
                            .Select(point => new Coordinate(
                                point.X + (3.5 * east.At(point.X, point.Y)),
                                point.Y + (3.5 * north.At(point.X, point.Y))
                            ))
                    );
                    var province = ProvinceOf((Coordinate)cell.UserData);
                    var shape = OverlayNG.Overlay(wandering.Buffer(0), coast, OverlayNG.INTERSECTION, new PrecisionModel(1000));
                    return new District((province * 10_000) + ++inProvince[province], province, shape.Buffer(0));
                })
                .Where(district => !district.Shape.IsEmpty)
                .OrderBy(district => district.Code),
        ];
    }

    /// <summary>Six river basins, three on each side of the range, which cut across provinces and districts.</summary>
    public static IEnumerable<(string Name, Geometry Shape)> Basins(District[] districts)
    {
        var island = OverlayNGRobust.Union(districts.Select(district => district.Shape));
        (string Name, int South, int North)[] bands = [("south", -150, -40), ("middle", -40, 30), ("north", 30, 150)];
        foreach (var (band, south, north) in bands)
        {
            Coordinate[] crest =
            [
                .. Enumerable
                    .Range(0, ((north - south) / 5) + 1)
                    .Select(step => south + (5.0 * step))
                    .Select(y => new Coordinate(-Landscape.EastOfRange(0, y), y)),
            ];
            foreach (var (side, sea) in new[] { ("west", -300), ("east", 300) })
            {
                var outline = GeometryFactory.Default.CreatePolygon([.. crest, new(sea, north), new(sea, south), crest[0]]);
                yield return ($"{band}_{side}", OverlayNGRobust.Overlay(island, outline, SpatialFunction.Intersection));
            }
        }
    }

    private static int ProvinceOf(Coordinate seat) =>
        1
        + (
            (int)Math.Round(Math.Atan2(seat.Y / Landscape.HalfHeight, seat.X / Landscape.HalfWidth) / Math.Tau * Provinces.Length)
            + Provinces.Length
        ) % Provinces.Length;

    private static Polygon Outline(IEnumerable<Coordinate> points)
    {
        var ring = points.Select(point => new Coordinate(Math.Round(point.X, 3), Math.Round(point.Y, 3))).ToList();
        return new Polygon(new LinearRing([.. ring, ring[0]]));
    }

    private static List<Coordinate> ChooseSeats(Landscape land, int count, Random random)
    {
        var seats = new List<Coordinate>();
        while (seats.Count < count)
        {
            var seat = new Coordinate(
                Landscape.HalfWidth * ((2 * random.NextDouble()) - 1),
                Landscape.HalfHeight * ((2 * random.NextDouble()) - 1)
            );
            if (
                land.Inland(seat.X, seat.Y) > 0.03
                && random.NextDouble() < Math.Sqrt(land.PeoplePerKm2(seat.X, seat.Y) / 100)
                && seats.TrueForAll(other => other.Distance(seat) > 130 / Math.Sqrt(count))
            )
            {
                seats.Add(seat);
            }
        }
        return seats;
    }
}
