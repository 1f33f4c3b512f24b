using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

internal enum ZoneMeasure
{
    /// <summary>With each cell counted by its covered fraction.</summary>
    Sum,

    /// <summary>By true area.</summary>
    Mean,
    Min,
    Max,
}

/// <summary>A measure of a field over each zone's known values, worked out when the zone is first asked for.</summary>
internal sealed class ZoneStatistic : ZoneValueField
{
    private readonly Lazy<double>[] _values;

    public ZoneStatistic(ZoneMeasure measure, Field layer, ZoneLevel level, Field cellArea, Workers workers)
        : base(level, QuantityOf(measure, layer.Quantity, level), layer)
    {
        Field[] wanted = measure == ZoneMeasure.Mean && layer.KnownShare is { } share ? [layer, cellArea, share] : [layer, cellArea];
        _values = [.. Enumerable.Range(0, level.Count).Select(zone => new Lazy<double>(() => Measure(zone)))];

        double Measure(int zone)
        {
            var read = Sites.Evaluate(wanted, level.Pieces, [zone], workers);
            var values = read[0];
            var areas = read.Length > 2 ? [.. read[1].Zip(read[2], (area, known) => area * known)] : read[1];
            var fractions = level.Pieces.Zones[zone].Fractions;
            var known = Enumerable.Range(0, values.Length).Where(piece => double.IsFinite(values[piece]));
            if (!known.Any())
                return double.NaN;
            return measure switch
            {
                ZoneMeasure.Sum => known.Sum(piece => values[piece] * fractions[piece]),
                ZoneMeasure.Mean => known.Sum(piece => values[piece] * areas[piece] * fractions[piece])
                    / known.Sum(piece => areas[piece] * fractions[piece]),
                ZoneMeasure.Min => known.Min(piece => values[piece]),
                _ => known.Max(piece => values[piece]),
            };
        }
    }

    public override bool IsFromStep => false;

    protected override double ValueOf(int zone) => _values[zone].Value;

    private static Quantity QuantityOf(ZoneMeasure measure, Quantity layer, ZoneLevel level)
    {
        // A sum grows with the number of cells, which is the zone's size over a cell's.
        var cells = Extent.OfZone(level.Name) with { CellPower = -1 };
        var extent = measure == ZoneMeasure.Sum ? layer.Extent.Times(cells) : layer.Extent;
        return new Quantity(Support.Zone, QuantityRules.KindOf(extent, layer), layer.Unit) { Extent = extent };
    }
}
