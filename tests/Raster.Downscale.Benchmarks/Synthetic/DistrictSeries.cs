using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>Writes a synthetic region's districts through time, with a pipeline that estimates all but the first two years.</summary>
internal static class DistrictSeries
{
    private const int FirstYear = 2000,
        Surveys = 2;

    /// <summary>
    /// Districts differ in size and in their crops. Either they keep those crops while the region's mix drifts, or nine in ten of
    /// their fields move on to the next crop each year.
    /// </summary>
    public static void Write(string folder, int districts, int crops, int years, bool rotates)
    {
        var random = new Random(11);
        double Factor(double spread) =>
            Math.Exp(spread * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble()));
        double[] Draw(double spread) => [.. Enumerable.Range(0, crops).Select(_ => Factor(spread))];

        var common = Draw(0.8);
        List<double[][]> areas =
        [
            [
                .. Enumerable
                    .Range(0, districts)
                    .Select(_ => 100 * Factor(0.7) is var size ? Draw(0.8).Zip(common, (own, all) => size * own * all).ToArray() : []),
            ],
        ];
        while (areas.Count < Surveys + years)
        {
            var drift = Draw(rotates ? 0 : 0.04);
            areas.Add(
                Array.ConvertAll(areas[^1], last =>
                    last.Select(
                            (area, crop) =>
                                (rotates ? (0.1 * area) + (0.9 * last[(crop + crops - 1) % crops]) : area) * drift[crop] * Factor(0.03)
                        )
                        .ToArray()
                )
            );
        }

        void Table(string name, string[] header, IEnumerable<OutputRow> rows) =>
            CsvOutput.Write(Path.Combine(folder, name + ".csv"), header, rows);
        IEnumerable<OutputRow> ByDistrict(Range range) =>
            areas
                .Index()
                .Take(range)
                .SelectMany(year =>
                    year.Item.SelectMany(
                        (own, district) =>
                            own.Select((area, crop) => new OutputRow([$"{district}", $"crop{crop}", $"{FirstYear + year.Index}"], [area]))
                    )
                );

        Directory.CreateDirectory(folder);
        Table("history", ["district", "crop", "year", "ha"], ByDistrict(..Surveys));
        Table("truth", ["district", "crop", "year", "ha"], ByDistrict(^1..));
        Table(
            "totals",
            ["crop", "year", "ha"],
            areas.SelectMany(
                (all, year) =>
                    common.Select((_, crop) => new OutputRow([$"crop{crop}", $"{FirstYear + year}"], [all.Sum(own => own[crop])]))
            )
        );
        Table(
            "sizes",
            ["district", "year", "ha"],
            areas.SelectMany(
                (all, year) => all.Select((own, district) => new OutputRow([$"{district}", $"{FirstYear + year}"], [own.Sum()]))
            )
        );
        Table(
            "rotation",
            ["from", "to", "p"],
            common.SelectMany(
                (_, crop) =>
                    new OutputRow[] { new([$"crop{crop}", $"crop{crop}"], [0.1]), new([$"crop{crop}", $"crop{(crop + 1) % crops}"], [0.9]) }
            )
        );
        File.WriteAllText(
            Path.Combine(folder, "pipeline.yaml"),
            """
            title: Synthetic districts
            tables:
              totals: {path: totals.csv, by: [crop, year], value: ha}
              sizes: {path: sizes.csv, id: district, by: [year], value: ha}
              history: {path: history.csv, id: district, by: [crop, year], value: ha}
              truth: {path: truth.csv, id: district, by: [crop, year], value: ha}
              rotation: {path: rotation.csv, by: [from, to], value: p}
            steps:
              areas: {markov: {totals: totals, history: history, sizes: sizes}}
              check: {validate: {estimate: areas, observed: truth}}

            """
        );
    }
}
