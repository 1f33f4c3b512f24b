using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Zones;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>A layer that a step makes: one number for each piece of a level and each combination of keys.</summary>
internal sealed class LayerResult(string name, ZoneLevel level, KeySpace keys)
{
    private readonly double[]?[][] _values = [.. Enumerable.Range(0, keys.Count).Select(_ => new double[]?[level.Count])];

    public string Name => name;

    public ZoneLevel Level => level;

    public KeySpace Keys => keys;

    /// <summary>Whether pieces hold their own amounts, which add up, or values such as densities, which are averaged.</summary>
    public required bool IsAmount { get; init; }

    public string? Unit { get; init; }

    /// <summary>Whether values are codes.</summary>
    public bool IsCategory { get; init; }

    /// <summary>What to weigh pieces by, in place of their area, when values are averaged over a cell.</summary>
    public LayerResult? Weights { get; init; }

    /// <summary>The level of the statistics that the layer was shared out from, if it was.</summary>
    public ZoneLevel? TotalsLevel { get; init; }

    /// <summary>The key value that stands for the land left over, if there is one.</summary>
    public string? Remainder { get; init; }

    /// <summary>A zone's pieces; null where the whole zone is missing. Arrays may be shared, so readers leave them as they are.</summary>
    public double[]? this[int combination, int zone]
    {
        get => _values[combination][zone];
        set => _values[combination][zone] = value;
    }

    /// <summary>Sets a zone's pieces for every combination.</summary>
    public void SetZone(int zone, double[]?[] values)
    {
        for (var combination = 0; combination < values.Length; combination++)
            this[combination, zone] = values[combination];
    }

    /// <summary>A tile's cells: the sum of their pieces for an amount, else their mean by area. NaN where no piece has a value.</summary>
    public double[] CellsOf(int combination, Tile tile)
    {
        double[] sums = new double[Tile.Cells],
            cover = new double[Tile.Cells];
        foreach (var segment in level.Pieces.In(tile))
        {
            var (pieces, values) = (level.Pieces.Zones[segment.Zone], this[combination, segment.Zone]);
            var weights = Weights?[combination, segment.Zone] ?? pieces.Fractions;
            for (var piece = segment.Start; values is not null && piece < segment.End; piece++)
            {
                if (double.IsNaN(values[piece]))
                    continue;
                // A running mean, so that pieces of equal value give exactly that value.
                var (cell, fraction) = (pieces.Cells[piece], weights[piece]);
                cover[cell] += fraction;
                sums[cell] += IsAmount ? values[piece] : (values[piece] - sums[cell]) * (fraction / cover[cell]);
            }
        }
        for (var cell = 0; cell < sums.Length; cell++)
            sums[cell] = cover[cell] > 0 ? sums[cell] : double.NaN;
        return sums;
    }
}
