using NetTopologySuite.Geometries;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>The synthetic country's weather stations, which crowd the lowlands and seldom record everything.</summary>
internal sealed class Weather(Landscape land, int seed)
{
    private readonly Noise _warmth = new((seed * 100) + 30, 60, 3);
    private readonly SortedDictionary<int, (double Sum, int Count)> _rain = [];

    public void Count(int province, double x, double y) =>
        _rain[province] = _rain.GetValueOrDefault(province) is var (sum, count) ? (sum + land.Rainfall(x, y), count + 1) : default;

    public void WriteAverages(string folder) =>
        CsvOutput.Write(
            Path.Combine(folder, "rain_by_province.csv"),
            ["province", "rain"],
            _rain.Select(own => new OutputRow([$"{own.Key}"], [Math.Round(own.Value.Sum / own.Value.Count)]))
        );

    public void WriteStations(string folder, int count, Func<Coordinate, (double Lon, double Lat)> toDegrees)
    {
        var (random, rows) = (new Random(seed + 2), new List<OutputRow>());
        double Noisy(double value, double error, double recorded) =>
            random.NextDouble() < recorded ? Math.Round(value + (error * ((2 * random.NextDouble()) - 1)), 1) : double.NaN;
        while (rows.Count < count)
        {
            var (x, y) = (Landscape.HalfWidth * ((2 * random.NextDouble()) - 1), Landscape.HalfHeight * ((2 * random.NextDouble()) - 1));
            if (land.Inland(x, y) < 0.02 || random.NextDouble() > Math.Exp(-land.Elevation(x, y) / 1500))
                continue;

            var ((lon, lat), height, rain) = (toDegrees(new Coordinate(x, y)), land.Elevation(x, y), land.Rainfall(x, y));
            rows.Add(
                new OutputRow(
                    [],
                    [
                        Math.Round(lon, 4),
                        Math.Round(lat, 4),
                        Math.Round(height),
                        Noisy(rain, 60, 0.7),
                        Noisy(26 - (0.006 * height) - (0.0015 * (rain - 1200)) + (0.8 * _warmth.At(x, y)), 0.3, 0.6),
                        Noisy(2700 - (0.55 * rain) + (120 * _warmth.At(x, y)), 50, 0.4),
                    ]
                )
            );
        }
        CsvOutput.Write(Path.Combine(folder, "stations.csv"), ["lon", "lat", "elevation", "rain", "temperature", "sunshine"], rows);
    }
}
