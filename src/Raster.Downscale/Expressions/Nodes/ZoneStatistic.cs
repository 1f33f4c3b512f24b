using Raster.Downscale.Model;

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

    public ZoneStatistic(ZoneMeasure measure, Field layer, Field cellArea, ZoneLevel level, Workers workers)
        : base(level, layer)
    {
        // A zone's sum is as many times a cell's amount whatever the cells' size, so dividing by it leaves an amount.
        (SizePower, Unit) = (measure == ZoneMeasure.Sum ? 0 : layer.SizePower, layer.Unit);
        _values =
        [
            .. Enumerable
                .Range(0, level.Count)
                .Select(zone => new Lazy<double>(() =>
                {
                    var read = Sites.Evaluate([layer, cellArea], level.Pieces, [zone], workers);
                    var known = read[0].Zip(read[1], level.Pieces.Zones[zone].Fractions).Where(piece => double.IsFinite(piece.First));
                    return !known.Any()
                        ? double.NaN
                        : measure switch
                        {
                            ZoneMeasure.Sum => known.Sum(piece => piece.First * piece.Third),
                            ZoneMeasure.Mean => known.Sum(piece => piece.First * piece.Second * piece.Third)
                                / known.Sum(piece => piece.Second * piece.Third),
                            ZoneMeasure.Min => known.Min(piece => piece.First),
                            _ => known.Max(piece => piece.First),
                        };
                })),
        ];
    }

    public override bool IsFromStep => false;

    protected override double ValueOf(int zone) => _values[zone].Value;
}
