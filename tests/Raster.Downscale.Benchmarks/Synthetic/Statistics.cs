using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>The tables that the synthetic country's statistics office would publish, counted from the truth pixel by pixel.</summary>
internal sealed class Statistics(District[] districts, int seed)
{
    private const double HectaresPerDot = 100;

    private static readonly Crop[] Crops = Landscape.Crops;

    // Hectares by district, crop and system, and tonnes by district and crop.
    private readonly Dictionary<District, double[][]> _hectares = districts.ToDictionary(
        district => district,
        _ => Array.ConvertAll(Crops, _ => new double[Landscape.Systems.Length])
    );
    private readonly Dictionary<District, double[]> _tonnes = districts.ToDictionary(district => district, _ => new double[Crops.Length]);
    private readonly List<(double East, double North)> _coffeeDots = [];
    private readonly Random _random = new(seed);

    private IEnumerable<IGrouping<int, District>> Provinces => districts.GroupBy(district => district.Province);

    public void Count(
        District district,
        int crop,
        double hectares,
        double[] systemShares,
        double suitability,
        (double East, double North) at
    )
    {
        foreach (var (system, share) in systemShares.Index())
        {
            _hectares[district][crop][system] += hectares * share;
            _tonnes[district][crop] += hectares * share * suitability * Crops[crop].BestYield * Landscape.Systems[system].Yield;
        }
        // The coffee board mapped the two northern provinces only.
        if (Crops[crop].Name == "coffee" && district.Province is 2 or 3 && _random.NextDouble() < hectares / HectaresPerDot)
            _coffeeDots.Add(at);
    }

    public void Write(string folder)
    {
        void Table(string name, IEnumerable<string> header, IEnumerable<OutputRow> rows) =>
            CsvOutput.Write(Path.Combine(folder, name + ".csv"), header, rows);
        IEnumerable<OutputRow> ByProvince(Func<IEnumerable<District>, int, IEnumerable<double>> numbers) =>
            Provinces.SelectMany(province =>
                Crops.Select((crop, k) => new OutputRow([$"{province.Key}", crop.Name], numbers(province, k)))
            );
        double Area(District district, int crop) => Math.Round(_hectares[district][crop].Sum());
        string[] crops = [.. Crops.Select(crop => crop.Name)],
            systems = [.. Landscape.Systems.Select(system => system.Name)];

        Table(
            "census",
            ["district", .. crops],
            districts.Select(district => new OutputRow([$"{district.Code}"], Crops.Select((_, k) => Area(district, k))))
        );
        Table(
            "survey",
            ["district", .. crops],
            districts.Select(district => new OutputRow(
                [$"{district.Code}"],
                Crops.Select((_, k) => _random.NextDouble() < 0.5 ? Area(district, k) : double.NaN)
            ))
        );
        Table("harvested", ["province", "crop", "harvested_ha"], ByProvince((own, k) => [own.Sum(district => Area(district, k))]));
        Table(
            "production",
            ["province", "crop", "production_t"],
            ByProvince((own, k) => [Math.Round(own.Sum(district => _tonnes[district][k]))])
        );
        Table("systems", ["province", "crop", .. systems], ByProvince(Shares));
        Table(
            "intensity",
            ["crop", .. systems],
            Crops.Select(crop => new OutputRow(
                [crop.Name],
                systems.Select(system => system == "irrigated" && crop.Name == "rice" ? 1.6 : 1)
            ))
        );
        Table(
            "yields",
            ["crop", .. systems],
            Crops.Select(crop => new OutputRow(
                [crop.Name],
                Landscape.Systems.Select(system => Math.Round(crop.BestYield * system.Yield, 2))
            ))
        );
        Table(
            "prices",
            ["crop", "usd_per_t"],
            Crops.Select(crop => new OutputRow([crop.Name], [Math.Round(crop.Price / crop.BestYield * 2)]))
        );
        Table("revenue", ["crop", "usd_per_ha"], Crops.Select(crop => new OutputRow([crop.Name], [crop.Price])));
        Table(
            "coffee_dots",
            ["east", "north"],
            _coffeeDots.Select(dot => new OutputRow([], [Math.Round(dot.East), Math.Round(dot.North)]))
        );
    }

    /// <summary>To three decimals, with the last system taking up the rounding.</summary>
    private double[] Shares(IEnumerable<District> province, int crop)
    {
        double[] areas = [.. Landscape.Systems.Select((_, system) => province.Sum(district => _hectares[district][crop][system]))];
        double[] shares = [.. areas.SkipLast(1).Select(area => Math.Round(area / areas.Sum(), 3))];
        return [.. shares, Math.Round(1 - shares.Sum(), 3)];
    }
}
