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

    private static string Short(double value) =>
        Math.Abs(value) is >= 1e-4 and < 1e10 or 0
            ? value.ToString("#,0.########", CultureInfo.InvariantCulture)
            : value.ToString("0.####e0", CultureInfo.InvariantCulture);

    private static string Spread(string[] palette, int index, int count) =>
        palette[count == 1 ? palette.Length / 2 : (int)Math.Round(index * (palette.Length - 1.0) / (count - 1))];

    private static List<ColourClass> Sequential(MapStatistics map, double[] values)
    {
        var positive = Array.FindAll(values, value => value > 0);
        if (positive.Length == 0)
            positive = [map.Max];
        var limits = ClassBreaks.Of(positive, Rising.Length - 2);

        string Label(int index)
        {
            if (limits.Length == 0)
                return positive[0] == map.Max ? Words.Value(map.Max) : $"up to {Words.Value(map.Max)}";
            if (index == 0)
                return $"up to {Short(limits[0])}";
            if (index == limits.Length)
                return $"over {Short(limits[^1])}";
            return $"{Short(limits[index - 1])} – {Short(limits[index])}";
        }

        var classes = new List<ColourClass>();
        if (map.Min <= 0)
            classes.Add(new ColourClass(0, Nothing, "0"));
        foreach (var (index, limit) in limits.Append(double.MaxValue).Index())
            classes.Add(new ColourClass(limit, Spread(Rising, index, limits.Length + 1), Label(index)));
        return classes;
    }

    /// <summary>A gain and a loss of one size are equally dark.</summary>
    private static List<ColourClass> Diverging(MapStatistics map, double[] values)
    {
        var sizes = Array.ConvertAll(values, Math.Abs);
        Array.Sort(sizes);
        var limits = ClassBreaks.Of(sizes, Gains.Length - 1);
        double[] edges = [0, .. limits, double.MaxValue];
        var steps = limits.Length + 1;

        string LossLabel(int step)
        {
            // Negating an edge of 0 would print as -0.
            var upper = 0 - edges[step];
            if (step == limits.Length)
                return $"below {Short(upper)}";
            if (step == 0 && map.Max < 0)
                return $"over {Short(-edges[1])}";
            return $"{Short(-edges[step + 1])} to {Short(upper)}";
        }

        string GainLabel(int step) =>
            step == limits.Length ? $"over {Short(edges[step])}" : $"{Short(edges[step])} to {Short(edges[step + 1])}";

        var classes = new List<ColourClass>();
        for (var step = steps - 1; step >= 0; step--)
        {
            if (-edges[step] > map.Min)
                classes.Add(new ColourClass(step == 0 ? BelowZero : -edges[step], Spread(Losses, step, steps), LossLabel(step)));
        }
        if (map.Max >= 0)
            classes.Add(new ColourClass(0, Nothing, "0"));
        for (var step = 0; step < steps; step++)
        {
            if (edges[step] < map.Max)
                classes.Add(new ColourClass(edges[step + 1], Spread(Gains, step, steps), GainLabel(step)));
        }
        return classes;
    }
}
