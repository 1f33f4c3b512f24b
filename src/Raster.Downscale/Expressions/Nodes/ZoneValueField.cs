using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Gives each piece one value for its whole zone.</summary>
internal abstract class ZoneValueField(ZoneLevel level, params Field[] operands) : PieceField(level, operands)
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

    /// <summary>Whether a field is made only of numbers, and of values that hold throughout each zone of a level.</summary>
    public static bool IsOneNumberIn(ZoneLevel level, Field field) =>
        field is ZoneValueField values
            ? values.IsConstantIn(level)
            : field is not (CellField or PieceField) && field.Operands.All(operand => IsOneNumberIn(level, operand));

    public bool IsConstantIn(ZoneLevel level) => level == Level || level.IsWithin(Level);

    public override double[] Evaluate(Sites sites) =>
        sites.Level == Level.Pieces ? sites.Filled(ValueOf(sites.Segment.Zone))
        : sites.Level is not null && _ancestors.TryGetValue(sites.Level, out var ancestors)
            ? sites.Filled(ancestors[sites.Segment.Zone] is not Nesting.NoParent and var zone ? ValueOf(zone) : double.NaN)
        : base.Evaluate(sites);

    protected abstract double ValueOf(int zone);

    protected override Func<int, int, double> NewReader() => (zone, _) => ValueOf(zone);
}
