using System.Text.Json;
using Raster.Downscale.Common;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>
/// Writes the inputs of pipelines/global.yaml for a synthetic world. Only the names of the crops and the table's layout
/// are FAOSTAT's.
/// </summary>
internal sealed class WorldWriter(string folder, int arcminutes, int countries, int crops)
{
    public const int MostCountries = 900;
    private const int Seed = 11;

    private static readonly string[] Items =
    [
        .. (
            "Wheat;Rice;Maize (corn);Barley;Millet;Sorghum;Oats;Rye;Potatoes;Sweet potatoes;Yams;Cassava, fresh;Taro;Beans, "
            + "dry;Chick peas, dry;"
            + "Cow peas, dry;Pigeon peas, dry;Lentils, dry;Peas, dry;Soya beans;Groundnuts, excluding shelled;Coconuts, "
            + "in shell;Oil palm fruit;"
            + "Sunflower seed;Rape or colza seed;Sesame seed;Linseed;Olives;Sugar cane;Sugar beet;Seed cotton, unginned;Jute, "
            + "raw or retted;"
            + "Coffee, green;Cocoa beans;Tea leaves;Unmanufactured tobacco;Natural rubber in primary forms;Bananas;Plantains and "
            + "cooking bananas;"
            + "Oranges;Apples;Grapes;Pineapples;Tomatoes;Cabbages;Watermelons"
        ).Split(';'),
    ];

    private readonly WorldMap _map = new(countries, Seed);
    private readonly Noise _farming = new(Seed + 3, 9, 5),
        _water = new(Seed + 4, 4, 3),
        _towns = new(Seed + 5, 2, 3);
    private readonly Noise[] _soils = [.. Enumerable.Range(0, crops).Select(crop => new Noise(Seed + 10 + crop, 12, 4))];

    public static int MostCrops => Items.Length;

    public void Write()
    {
        Directory.CreateDirectory(Path.Combine(folder, "suitability"));
        List<(string Name, Func<double, double, double> ValueAt)> rasters =
        [
            ("cropland", Cropland),
            ("irrigated", Irrigated),
            ("travel_hours", (lon, lat) => Math.Round(4 * Math.Exp(2 * _towns.At(lon, lat)), 1)),
            .. Enumerable
                .Range(0, crops)
                .Select(crop => ($"suitability/{Items[crop]}", (Func<double, double, double>)((lon, lat) => Suitability(crop, lon, lat)))),
        ];
        new Workers(Environment.ProcessorCount).For(rasters.Count, index => WriteRaster(rasters[index].Name, rasters[index].ValueAt));

        var features = _map.Countries.Select(
            (country, index) =>
                JsonSerializer.Serialize(
                    new
                    {
                        type = "Feature",
                        properties = new { m49 = Code(index), name = Name(index) },
                        geometry = new { type = "MultiPolygon", coordinates = country.Coordinates },
                    }
                )
        );
        File.WriteAllText(
            Path.Combine(folder, "countries.geojson"),
            $"{{\"type\": \"FeatureCollection\", \"name\": \"synthetic_countries\", \"features\": [\n{string.Join(",\n", features)}\n]}}\n"
        );
        WriteTables();
    }

    private static string Code(int country) => $"{country + 1:000}";

    private static string Name(int country) => $"Synthetic country {country + 1}";

    private double Cropland(double lon, double lat) => Math.Round(Math.Clamp(0.9 * (_farming.At(lon, lat) - 0.03), 0, 0.95), 3);

    private double Irrigated(double lon, double lat) => Math.Round(Cropland(lon, lat) * Math.Clamp(0.25 + _water.At(lon, lat), 0, 0.9), 3);

    private double Suitability(int crop, double lon, double lat) => Math.Round(100 * Math.Clamp(0.35 + _soils[crop].At(lon, lat), 0, 1));

    private void WriteRaster(string name, Func<double, double, double> valueAt)
    {
        var grid = new Grid(
            Projections.Parse(new Text("EPSG:4326", default)),
            -180,
            90,
            arcminutes / 60.0,
            arcminutes / 60.0,
            21600 / arcminutes,
            10800 / arcminutes
        );
        double[] Values(Tile tile) =>
            [
                .. Enumerable
                    .Range(0, Tile.Cells)
                    .Select(tile.Locate)
                    .Select(at => (Lon: grid.X(at.Col + 0.5), Lat: grid.Y(at.Row + 0.5)))
                    .Select(at => _map.IsNearLand(at.Lon, at.Lat) ? valueAt(at.Lon, at.Lat) : double.NaN),
            ];
        GeoTiffWriter.Write(
            Path.Combine(folder, name + ".tif"),
            grid,
            $"synthetic {name.Replace('/', ' ')}",
            "",
            Tile.Over(grid.Window).Select(tile => (tile, Values(tile)))
        );
    }

    /// <summary>
    /// Every country grows every crop that suits any of its cropland. About one in six reports more than its cropland holds.
    /// </summary>
    private void WriteTables()
    {
        var (random, faostat, systems) = (new Random(Seed), new List<OutputRow>(), new List<OutputRow>());
        foreach (var (index, country) in _map.Countries.Index())
        {
            double Sum(Func<double, double, double> share) => country.Samples.Sum(at => at.Hectares * share(at.Lon, at.Lat));
            var (cropland, use) = (Sum(Cropland), 0.55 + (0.54 * random.NextDouble()));
            var irrigated = cropland > 0 ? 0.6 * Sum(Irrigated) / cropland : 0;
            double[] weights =
            [
                .. Enumerable
                    .Range(0, crops)
                    .Select(crop =>
                        Sum((lon, lat) => Cropland(lon, lat) * Suitability(crop, lon, lat)) * (0.2 + random.NextDouble()) / (crop + 2)
                    ),
            ];
            foreach (var crop in Enumerable.Range(0, crops).Where(crop => weights[crop] > 0))
            {
                foreach (var year in new[] { 2022, 2023 })
                {
                    var hectares = Math.Round(cropland * use * weights[crop] / weights.Sum() * (0.97 + (0.06 * random.NextDouble())));
                    faostat.Add(
                        new OutputRow(
                            [
                                "QCL",
                                "Crops and livestock products",
                                Code(index),
                                Name(index),
                                "5312",
                                "Area harvested",
                                $"S{crop + 1:00}",
                                Items[crop],
                                $"{year}",
                                $"{year}",
                                "ha",
                                $"{hectares}",
                                "X",
                                "Synthetic figure",
                                "",
                            ],
                            []
                        )
                    );
                }
                double[] parts = [.. Enumerable.Range(0, 3).Select(_ => 0.1 + random.NextDouble())];
                double[] rainfed = [.. parts.Select(part => Math.Round((1 - irrigated) * part / parts.Sum(), 3))];
                systems.Add(new OutputRow([Code(index), Items[crop]], [Math.Max(0, Math.Round(1 - rainfed.Sum(), 3)), .. rainfed]));
            }
        }
        CsvOutput.Write(
            Path.Combine(folder, "faostat.csv"),
            "Domain Code,Domain,Area Code (M49),Area,Element Code,Element,Item Code (CPC),Item,Year Code,Year,Unit,Value,Flag,Flag Description,Note".Split(
                ','
            ),
            faostat
        );
        CsvOutput.Write(Path.Combine(folder, "systems.csv"), ["m49", "Item", "irrigated", "high", "low", "subsistence"], systems);
    }
}
