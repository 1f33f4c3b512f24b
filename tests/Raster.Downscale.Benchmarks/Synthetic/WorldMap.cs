using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Union;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>Seeded continents with about as much land as the Earth has, in countries from one lattice square to hundreds.</summary>
internal sealed class WorldMap
{
    private const int Cols = 176,
        Rows = 64,
        LandSquares = 3700;
    private const double West = -176,
        South = -56,
        Step = 2;

    private readonly bool[] _isNearLand = new bool[Cols * Rows];

    public WorldMap(int countries, int seed)
    {
        var (random, height, warp) = (
            new Random(seed),
            new Noise(seed, 45, 3),
            new[] { new Noise(seed + 1, 3, 3), new Noise(seed + 2, 3, 3) }
        );
        int[] land =
        [
            .. Enumerable
                .Range(0, Cols * Rows)
                .OrderByDescending(square => height.At(square % Cols * Step, square / Cols * Step))
                .Take(LandSquares),
        ];
        foreach (
            var square in land.SelectMany(square => new[] { -Cols, 0, Cols }.SelectMany(up => Enumerable.Range(square + up - 1, 3)))
                .Where(square => square is >= 0 and < Cols * Rows)
        )
        {
            _isNearLand[square] = true;
        }

        random.Shuffle(land);
        var capitals = land.Take(countries).Select((square, rank) => (Square: square, Reach: Math.Pow(rank + 1, -0.45))).ToList();
        var squaresOf = land.ToLookup(square =>
            capitals
                .MinBy(capital =>
                    double.Hypot((capital.Square % Cols) - (square % Cols), (capital.Square / Cols) - (square / Cols)) / capital.Reach
                )
                .Square
        );
        Countries =
        [
            .. capitals.Select(capital =>
            {
                var shape = Densifier.Densify(UnaryUnionOp.Union(squaresOf[capital.Square].Select(Outline).ToList()), 0.11);
                double[][] Bent(LineString ring) =>
                    [
                        .. ring.Coordinates.Select(at =>
                            new[]
                            {
                                Math.Round(at.X + (0.4 * warp[0].At(at.X, at.Y)), 4),
                                Math.Round(at.Y + (0.4 * warp[1].At(at.X, at.Y)), 4),
                            }
                        ),
                    ];
                return new Country(
                    [.. Shapes.PolygonsOf(shape).Select(polygon => polygon.Holes.Prepend(polygon.Shell).Select(Bent).ToArray())],
                    [.. squaresOf[capital.Square].SelectMany(Samples)]
                );
            }),
        ];
    }

    public Country[] Countries { get; }

    public bool IsNearLand(double lon, double lat) =>
        ((int)Math.Floor((lon - West) / Step), (int)Math.Floor((lat - South) / Step))
            is ( >= 0 and < Cols and var col, >= 0 and < Rows and var row)
        && _isNearLand[(row * Cols) + col];

    private static (double Lon, double Lat) Corner(int square) => (West + (square % Cols * Step), South + (square / Cols * Step));

    private static Geometry Outline(int square) =>
        Corner(square) is var (lon, lat) ? Shapes.Box(new Envelope(lon, lon + Step, lat, lat + Step)) : Polygon.Empty;

    private static IEnumerable<Sample> Samples(int square)
    {
        const int Across = 4;
        const double Apart = Step / Across,
            HectaresInDegree = 1_236_000;
        return Enumerable
            .Range(0, Across * Across)
            .Select(index =>
                (Lon: Corner(square).Lon + (((index % Across) + 0.5) * Apart), Lat: Corner(square).Lat + (((index / Across) + 0.5) * Apart))
            )
            .Select(at => new Sample(at.Lon, at.Lat, HectaresInDegree * Apart * Apart * double.CosPi(at.Lat / 180)));
    }

    /// <summary>A spot that stands for some hectares around it.</summary>
    public readonly record struct Sample(double Lon, double Lat, double Hectares);

    /// <summary>The coordinates are those of a GeoJSON multipolygon.</summary>
    public sealed record Country(double[][][][] Coordinates, Sample[] Samples);
}
