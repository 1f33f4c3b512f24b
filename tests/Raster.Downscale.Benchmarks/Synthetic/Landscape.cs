namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>
/// A crop's liking for height (m) and rain (mm), how common it is, and how much it is drawn to towns, and its $/ha and
/// t/ha.
/// </summary>
internal sealed record Crop(
    string Name,
    double Height,
    double HeightRange,
    double Rain,
    double RainRange,
    double Abundance,
    double TownPull,
    double Price,
    double BestYield
);

/// <summary>
/// A synthetic island, as functions of kilometres east and north of its middle. A range runs across it, trade winds wet
/// its east, towns lie low, and farms follow good land and people. Crops follow suitability, and habits that no map shows.
/// </summary>
internal sealed class Landscape
{
    public const double HalfWidth = 190,
        HalfHeight = 140;
    public const int Forest = 10,
        Grass = 30,
        Cropland = 40,
        Town = 50,
        Bare = 60;

    private static readonly double[] FertilityOfSoil = [1, 0.85, 0.6, 0.3];

    private readonly Noise _coast,
        _relief,
        _showers,
        _ground,
        _fields,
        _villages;
    private readonly Noise[] _habits;
    private readonly List<(double X, double Y, double People)> _towns = [];

    public Landscape(int seed)
    {
        Noise Make(int index, double wavelength, int octaves) => new((seed * 100) + index, wavelength, octaves);
        (_coast, _relief, _showers) = (Make(1, 70, 6), Make(2, 45, 6), Make(3, 80, 3));
        (_ground, _fields, _villages) = (Make(4, 35, 4), Make(5, 4, 4), Make(6, 5, 2));
        _habits = [.. Crops.Select((_, index) => Make(10 + index, 50, 3))];

        var random = new Random(seed);
        while (_towns.Count < 24)
        {
            double x = HalfWidth * ((2 * random.NextDouble()) - 1),
                y = HalfHeight * ((2 * random.NextDouble()) - 1);
            if (Inland(x, y) > 0.04 && random.NextDouble() < Math.Exp(-Elevation(x, y) / 400))
                _towns.Add((x, y, 600_000.0 / (_towns.Count + 1)));
        }
    }

    public static Crop[] Crops { get; } =
    [
        new("cassava", 200, 600, 1400, 700, 0.5, 0.7, 900, 25),
        new("coffee", 1000, 350, 1500, 500, 1.6, 0, 3200, 2),
        new("maize", 450, 700, 1000, 550, 1.3, 0, 1100, 9),
        new("rice", 30, 200, 1700, 550, 2.5, 0.2, 1800, 8),
        new("wheat", 800, 500, 650, 350, 1.2, -0.1, 800, 6),
    ];

    /// <summary>Production systems, with their yield as a share of the best.</summary>
    public static (string Name, double Yield)[] Systems { get; } = [("irrigated", 1), ("high", 0.8), ("low", 0.45), ("subsistence", 0.3)];

    /// <summary>The coast in a direction, as a share of the half width and half height.</summary>
    public double CoastAt(double angle) => 0.8 + (0.17 * _coast.At(130 * Math.Cos(angle), 130 * Math.Sin(angle)));

    /// <summary>0 on the coast, 1 in the middle, and below 0 at sea.</summary>
    public double Inland(double x, double y) =>
        1 - (double.Hypot(x / HalfWidth, y / HalfHeight) / CoastAt(Math.Atan2(y / HalfHeight, x / HalfWidth)));

    public double Elevation(double x, double y)
    {
        var shore = Math.Clamp(Inland(x, y) * 2.5, 0, 1);
        var ridges = 1 - Math.Abs(_relief.At(x, y));
        return Math.Max(1, shore * (260 + (240 * _relief.At(y + 500, x)) + (2000 * Bell(EastOfRange(x, y), 0, 38) * ridges * ridges)));
    }

    public double Rainfall(double x, double y) =>
        1150 + (520 * Math.Tanh(EastOfRange(x, y) / 45)) + (450 * Bell(EastOfRange(x, y), 25, 30)) + (220 * _showers.At(x, y));

    /// <summary>1 alluvial, 2 loam, 3 sandy, 4 stony.</summary>
    public int Soil(double x, double y)
    {
        double ground = _ground.At(x, y),
            height = Elevation(x, y) * (1 + (0.5 * ground));
        return height < 70 ? 1
            : height > 1350 ? 4
            : ground > 0.25 ? 3
            : 2;
    }

    public double PeoplePerKm2(double x, double y)
    {
        var people = 30 * Math.Exp((1.2 * _villages.At(x, y)) - (Elevation(x, y) / 700));
        foreach (var town in _towns)
        {
            double radius = Math.Sqrt(town.People) / 260,
                distance = double.Hypot(x - town.X, y - town.Y) / radius;
            people += town.People / (2 * Math.PI * radius * radius) * (Math.Exp(-distance) + (0.02 * Math.Exp(-distance / 5)));
        }
        return people;
    }

    public double Suitability(Crop crop, double x, double y) =>
        Bell(Elevation(x, y), crop.Height, crop.HeightRange) * Bell(Rainfall(x, y), crop.Rain, crop.RainRange);

    public int LandCover(double x, double y)
    {
        double people = PeoplePerKm2(x, y),
            height = Elevation(x, y),
            patch = _fields.At(x, y);
        if (people > 1200 * (1 + patch))
            return Town;
        if (height > 1750 + (200 * patch))
            return Bare;
        var appeal = (FertilityOfSoil[Soil(x, y) - 1] * Crops.Max(crop => Suitability(crop, x, y))) + (0.12 * Math.Log(people / 20));
        return appeal + (0.55 * patch) > 0.8 ? Cropland
            : Rainfall(x, y) + (500 * patch) > 1150 ? Forest
            : Grass;
    }

    /// <summary>The truth: each crop's share of a piece of cropland. The rest lies fallow.</summary>
    public double[] CropShares(double x, double y)
    {
        var townish = Math.Min(PeoplePerKm2(x, y), 300) / 30;
        double[] pull =
        [
            .. Crops.Select(
                (crop, index) =>
                    crop.Abundance
                    * Math.Pow(Suitability(crop, x, y), 1.5)
                    * Math.Pow(townish, crop.TownPull)
                    * Math.Exp(0.9 * _habits[index].At(x, y))
            ),
        ];
        var sum = (pull.Sum() * 1.1) + 0.1;
        return Array.ConvertAll(pull, value => value / sum);
    }

    public bool IsIrrigable(double x, double y) => Elevation(x, y) < 220 && _ground.At(y, x) < 0.1;

    /// <summary>The truth: how a crop's land is divided among the systems. Rice, wheat and maize are irrigated where they can be.</summary>
    public double[] SystemShares(Crop crop, double x, double y)
    {
        var irrigated = crop.Name is "rice" or "wheat" or "maize" && IsIrrigable(x, y) ? 0.8 : 0;
        double high = 0.7 * Suitability(crop, x, y),
            subsistence = (1 - high) * (crop.Name == "coffee" ? 0.05 : 0.4);
        return [irrigated, (1 - irrigated) * high, (1 - irrigated) * (1 - high - subsistence), (1 - irrigated) * subsistence];
    }

    private static double Bell(double value, double centre, double range) =>
        Math.Exp(-0.5 * (value - centre) * (value - centre) / (range * range));

    public static double EastOfRange(double x, double y) => x - (0.45 * y) + (14 * Math.Sin(y / 35)) + 10;
}
