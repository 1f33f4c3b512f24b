using Raster.Downscale.Model;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Reports.Maps;

/// <summary>The figures from which the page maps a comparison's errors: every zone's, in the order of the outlines.</summary>
internal static class ErrorMaps
{
    /// <summary>Holds 30 crops of 5,570 zones for the estimate and two baselines, even if nothing can be compressed.</summary>
    public const int MostBytes = 2_800_000;

    /// <summary>Null if the observed table has no polygons. The estimate's maps come first, so the baselines' are left out first.</summary>
    public static object? Of(Comparison comparison, int room)
    {
        var table = comparison.Observed;
        if (table.Level is not { } level)
            return null;

        var maps = new Dictionary<int, KeyMaps>();
        var used = 0;
        foreach (var row in comparison.Figures.Rows)
        {
            string[] keys = [.. row.Labels.SkipLast(1)];
            var combination = table.Keys.Find(KeyChoice.None.With(table.Keys.Names, keys));
            if (!maps.TryGetValue(combination, out var own))
            {
                own = new KeyMaps(keys, Pack(table.Values[combination]), []);
                used += own.Observed.Length;
            }
            var figures = Pack([.. row.Numbers]);
            used += figures.Length;
            if (used > room)
                break;
            own.Methods.Add(figures);
            maps[combination] = own;
        }

        return new
        {
            Level = level.Name,
            Grid = MapFrame.Of(level.Pieces.Grid),
            Extent = MapFrame.Of(MapFrame.ExtentOf(level.Pieces)),
            IsCut = used > room,
            Maps = maps.Values,
        };
    }

    // Every bit is kept, since an error can be a small difference of large figures.
    private static byte[] Pack(double[] figures) => PackedFloats.Of(figures.Length, zone => (float)figures[zone], bits: 32);

    private sealed record KeyMaps(string[] Keys, byte[] Observed, List<byte[]> Methods);
}
