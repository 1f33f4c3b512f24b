using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>The synthetic country's land use survey and farm accounts, and the outputs of a made-up farm model.</summary>
internal sealed class Farms(Landscape land, int seed)
{
    private const int Cereals = 0,
        Pasture = 4;

    // Yield without nitrogen and its ceiling in t/ha, the curvature for each kg of N, kg/ha lost without any, the share of
    // the dose lost, and $/t.
    private static readonly (string Name, double[] Response, double Price)[] Uses =
    [
        ("cereals", [2.5, 8, 0.012, 8, 0.22], 190),
        ("rice", [3, 7.5, 0.014, 10, 0.3], 330),
        ("cassava", [10, 24, 0.02, 5, 0.15], 70),
        ("coffee", [0.7, 1.9, 0.011, 6, 0.2], 3000),
        ("pasture", [3, 7, 0.008, 2, 0.08], 45),
    ];

    private static readonly (string Name, double From, double To)[] Belts = [("low", 0, 300), ("middle", 300, 600), ("high", 600, 9000)];

    // Each kind of farm's share of the crops and of the pasture, and how much of its cereals it grasses over once aid is decoupled.
    private static readonly (string Name, double Crops, double Pasture, double Shift)[] Kinds =
    [
        ("arable", 0.8, 0.1, 0.06),
        ("grazing", 0.2, 0.9, 0.3),
    ];

    private readonly Dictionary<(District District, int Belt, int Use), double> _hectares = [];
    private readonly List<OutputRow> _points = [];
    private readonly Random _random = new(seed + 1);

    private static IEnumerable<(int Belt, int Kind, string Name)> Groups =>
        Belts.SelectMany((belt, b) => Kinds.Select((kind, k) => (b, k, $"{belt.Name}_{kind.Name}")));

    public void Count(District district, double x, double y, double hectares)
    {
        var belt = Array.FindIndex(Belts, own => land.Elevation(x, y) < own.To);
        foreach (var (use, share) in SharesAt(x, y).Index())
            _hectares[(district, belt, use)] = _hectares.GetValueOrDefault((district, belt, use)) + (hectares * share);
    }

    /// <summary>Records what a surveyor would find at a spot.</summary>
    public void Visit(double x, double y, (double East, double North) at)
    {
        var luck = _random.NextDouble();
        var use = Array.FindIndex(SharesAt(x, y), share => (luck -= share) < 0);
        _points.Add(new OutputRow([use < 0 ? "other" : Uses[use].Name], [at.East, at.North]));
    }

    public void Write(string folder)
    {
        void Table(string name, string[] header, IEnumerable<OutputRow> rows) =>
            CsvOutput.Write(Path.Combine(folder, "farms", name + ".csv"), header, rows);
        IEnumerable<OutputRow> LandUse(Func<District, int> zoneOf) =>
            _hectares
                .GroupBy(entry => (Zone: zoneOf(entry.Key.District), entry.Key.Use), entry => entry.Value)
                .OrderBy(own => own.Key)
                .Select(own => new OutputRow([$"{own.Key.Zone}", Uses[own.Key.Use].Name], [Math.Round(own.Sum())]));
        var accounts = _hectares
            .Keys.Select(key => key.District.Province)
            .Distinct()
            .Order()
            .SelectMany(province =>
                Groups.Select(group => (Province: $"{province}", Group: group, Areas: AreasOf(province, group.Belt, group.Kind)))
            )
            .Where(account => account.Areas.Sum() > 0)
            .ToList();

        Directory.CreateDirectory(Path.Combine(folder, "farms"));
        Table("points", ["landuse", "east", "north"], _points);
        Table("landuse_province", ["province", "landuse", "area_ha"], LandUse(district => district.Province));
        Table("landuse_district", ["district", "landuse", "area_ha"], LandUse(district => district.Code));
        Table(
            "altitudes",
            ["group", "from", "to"],
            Groups.Select(group => new OutputRow([group.Name], [Belts[group.Belt].From, Belts[group.Belt].To]))
        );
        Table(
            "policies",
            ["province", "group", "landuse", "coupled", "decoupled"],
            accounts.SelectMany(account =>
                Uses.Select(
                    (use, u) =>
                    {
                        var shift = Math.Round(account.Areas[Cereals] * Kinds[account.Group.Kind].Shift);
                        return new OutputRow(
                            [account.Province, account.Group.Name, use.Name],
                            [
                                account.Areas[u],
                                account.Areas[u]
                                    + u switch
                                    {
                                        Cereals => -shift,
                                        Pasture => shift,
                                        _ => 0,
                                    },
                            ]
                        );
                    }
                )
            )
        );
        Table(
            "responses",
            ["group", "landuse", "a", "b", "tau", "c", "d"],
            Groups.SelectMany(group =>
                Uses.Select(use => new OutputRow(
                    [group.Name, use.Name],
                    use.Response.Select((value, p) => p < 2 ? Math.Round(value * (1 - (0.1 * group.Belt) - (0.05 * group.Kind)), 2) : value)
                ))
            )
        );
        Table("prices", ["landuse", "usd_per_t"], Uses.Select(use => new OutputRow([use.Name], [use.Price])));
    }

    private double[] AreasOf(int province, int belt, int kind) =>
        [
            .. Uses.Select(
                (_, use) =>
                    Math.Round(
                        (use == Pasture ? Kinds[kind].Pasture : Kinds[kind].Crops)
                            * _hectares
                                .Where(entry => entry.Key.District.Province == province && entry.Key.Belt == belt && entry.Key.Use == use)
                                .Sum(entry => entry.Value)
                    )
            ),
        ];

    /// <summary>The truth: the share of a spot that each use has. The rest is not farmed.</summary>
    private double[] SharesAt(double x, double y) =>
        land.LandCover(x, y) switch
        {
            Landscape.Cropland when land.CropShares(x, y) is [var cassava, var coffee, var maize, var rice, var wheat] =>
            [
                maize + wheat,
                rice,
                cassava,
                coffee,
                0,
            ],
            Landscape.Grass => [0, 0, 0, 0, 0.75 * Math.Exp(-land.Elevation(x, y) / 2500)],
            _ => new double[Uses.Length],
        };
}
