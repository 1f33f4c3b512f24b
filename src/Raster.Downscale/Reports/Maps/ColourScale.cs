using System.Globalization;
using Raster.Downscale.Formats.Rasters;

namespace Raster.Downscale.Reports.Maps;

/// <summary>
/// One entry of a legend. It holds the values above the entry before it, up to and with its limit; a code holds only
/// itself.
/// </summary>
internal sealed record ColourClass(double UpTo, string Colour, string Label);

/// <summary>
/// Classes and colours for a map, the same in the report, in QGIS and in pictures. Skewed amounts get steps that multiply, values of both
/// signs a scale that diverges from 0, and codes colours of their own. All palettes can be told apart with red-green colour blindness.
/// </summary>
internal sealed record ColourScale(IReadOnlyList<ColourClass> Classes, bool IsCategory)
{
    private const string Nothing = "#e4e2dd";

    // Stands between 0 and the least negative number that a float32 map can hold.
    private const double BelowZero = -1e-46;

    // Cynthia Brewer's YlGnBu and PuOr, and Paul Tol's muted colours.
    private static readonly string[] Rising =
    [
        "#ffffcc",
        "#edf8b1",
        "#c7e9b4",
        "#7fcdbb",
        "#41b6c4",
        "#1d91c0",
        "#225ea8",
        "#253494",
        "#081d58",
    ];
    private static readonly string[] Losses = ["#fdb863", "#e08214", "#b35806", "#7f3b08"];
    private static readonly string[] Gains = ["#b2abd2", "#8073ac", "#542788", "#2d004b"];
    private static readonly string[] Kinds =
    [
        "#332288",
        "#88ccee",
        "#44aa99",
        "#117733",
        "#999933",
        "#ddcc77",
        "#cc6677",
        "#882255",
        "#aa4499",
    ];

    public static ColourScale For(MapStatistics map)
    {
        var values = map.Sample.ToArray();
        Array.Sort(values);
        if (map.Codes is { Count: > 0 } codes)
            return new([.. codes.Select((code, index) => new ColourClass(code, Kinds[index % Kinds.Length], Words.Value(code)))], true);
        if (values.Length == 0)
            return new([new(double.MaxValue, Nothing, "0")], false);

        // Rounding leaves a hair below 0 where a map is really all gains.
        return new(map.Min < -1e-6 * map.Max ? Diverging(map, values) : Sequential(map, values), false);
    }

    /// <summary>The index of a value's class, or the number of classes if it has none.</summary>
    public int IndexOf(double value)
    {
        var index = 0;
        while (index < Classes.Count && !(IsCategory ? value == Classes[index].UpTo : value <= Classes[index].UpTo))
            index++;
        return index;
    }

    private static double Quantile(double[] sorted, double share) => sorted[(int)Math.Round(share * (sorted.Length - 1))];

    private static double Tidy(double value) =>
        double.Parse(value.ToString("g9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static string Short(double value) =>
        Math.Abs(value) is >= 1e-4 and < 1e10 or 0
            ? value.ToString("#,0.########", CultureInfo.InvariantCulture)
            : value.ToString("0.####e0", CultureInfo.InvariantCulture);

    /// <summary>At most so many round limits within some values above 0.</summary>
    private static double[] Limits(double[] sorted, int most)
    {
        var (low, high) = (Quantile(sorted, 0.01), Quantile(sorted, 0.99));
        if (high > 6 * Quantile(sorted, 0.5))
        {
            // Cells that together hold next to nothing share the lowest class.
            var (below, little) = (0.0, 0.002 * sorted.Sum(value => Math.Min(value, high)));
            low = Math.Min(sorted.First(value => (below += value) >= little), high / 30);
            double[][] ladders =
            [
                [1, 2, 5],
                [1, 3],
                [1],
            ];
            var steps = ladders
                .Select(ladder =>
                    Enumerable
                        .Range(-46, 86)
                        .SelectMany(power => ladder.Select(step => Tidy(step * Math.Pow(10, power))))
                        .Where(limit => limit >= low && limit <= high)
                        .ToArray()
                )
                .ToList();
            return steps.Find(limits => limits.Length <= most) ?? steps[^1][^most..];
        }

        (low, high) = high - low > 1e-6 * Math.Abs(high) ? (low, high) : (sorted[0], sorted[^1]);
        if (high - low <= 1e-6 * Math.Abs(high))
            return [];
        var decade = Math.Pow(10, Math.Floor(Math.Log10((high - low) / most)));
        double[] widths = [1, 2, 2.5, 5, 10, 20];
        return widths
            .Select(width =>
                Enumerable
                    .Range(1, 10 * most + 1)
                    .Select(step => Tidy((Math.Floor(low / (width * decade)) + step) * width * decade))
                    .Where(limit => limit > low && limit < high)
                    .ToArray()
            )
            .First(limits => limits.Length <= most);
    }

    private static string Spread(string[] palette, int index, int count) =>
        palette[count == 1 ? palette.Length / 2 : (int)Math.Round(index * (palette.Length - 1.0) / (count - 1))];

    private static List<ColourClass> Sequential(MapStatistics map, double[] values)
    {
        double[] positive = Array.FindAll(values, value => value > 0) is [_, ..] some ? some : [map.Max];
        var limits = Limits(positive, Rising.Length - 2);
        List<ColourClass> classes = map.Min <= 0 ? [new(0, Nothing, "0")] : [];
        classes.AddRange(
            limits
                .Append(double.MaxValue)
                .Select(
                    (limit, index) =>
                        new ColourClass(
                            limit,
                            Spread(Rising, index, limits.Length + 1),
                            limits.Length == 0 ? (positive[0] == map.Max ? Words.Value(map.Max) : $"up to {Words.Value(map.Max)}")
                                : index == 0 ? $"up to {Short(limit)}"
                                : index == limits.Length ? $"over {Short(limits[^1])}"
                                : $"{Short(limits[index - 1])} – {Short(limit)}"
                        )
                )
        );
        return classes;
    }

    /// <summary>A gain and a loss of one size are equally dark.</summary>
    private static List<ColourClass> Diverging(MapStatistics map, double[] values)
    {
        var sizes = Array.ConvertAll(values, Math.Abs);
        Array.Sort(sizes);
        var limits = Limits(sizes, Gains.Length - 1);
        double[] edges = [0, .. limits, double.MaxValue];
        var steps = Enumerable.Range(0, limits.Length + 1).ToList();
        string Shade(string[] palette, int step) => Spread(palette, step, steps.Count);
        return
        [
            .. steps
                .Where(step => -edges[step] > map.Min)
                .Reverse()
                .Select(step => new ColourClass(
                    step == 0 ? BelowZero : -edges[step],
                    Shade(Losses, step),
                    step == limits.Length ? $"below {Short(0 - edges[step])}"
                        : step == 0 && map.Max < 0 ? $"over {Short(-edges[1])}"
                        : $"{Short(-edges[step + 1])} to {Short(0 - edges[step])}"
                )),
            .. map.Max >= 0 ? [new ColourClass(0, Nothing, "0")] : Array.Empty<ColourClass>(),
            .. steps
                .Where(step => edges[step] < map.Max)
                .Select(step => new ColourClass(
                    edges[step + 1],
                    Shade(Gains, step),
                    step == limits.Length ? $"over {Short(edges[step])}" : $"{Short(edges[step])} to {Short(edges[step + 1])}"
                )),
        ];
    }
}
