using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Gives each piece one value for its whole zone.</summary>
internal abstract class ZoneValueField(ZoneLevel level, Quantity quantity, params Field[] operands) : PieceField(level, quantity, operands)
{
    private readonly Dictionary<Pieces, int[]> _ancestors = [];

    /// <summary>A nested zone takes its ancestor's value throughout, also where it sticks out.</summary>
    public override void Connect(ZoneLevel target, Workers workers, Notes notes)
    {
        if (target.IsWithin(Level))
            _ancestors[target.Pieces] = target.AncestorsIn(Level);
        else
            base.Connect(target, workers, notes);
    }

    public override double[] Evaluate(Sites sites)
    {
        if (sites.Level == Level.Pieces)
            return sites.Filled(ValueOf(sites.Segment.Zone));
        if (sites.Level is null || !_ancestors.TryGetValue(sites.Level, out var ancestors))
            return base.Evaluate(sites);

        var ancestor = ancestors[sites.Segment.Zone];
        return sites.Filled(ancestor == Nesting.NoParent ? double.NaN : ValueOf(ancestor));
    }

    protected abstract double ValueOf(int zone);

    protected override Func<int, int, double> NewReader() => (zone, _) => ValueOf(zone);
}
