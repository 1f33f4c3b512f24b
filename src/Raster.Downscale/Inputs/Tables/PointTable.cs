using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>A table whose rows are points. It has keys, but no zones.</summary>
internal sealed class PointTable : Table
{
    public PointTable(string name, KeySpace keys, Kind kind, Unit unit, PointRows rows)
        : base(name, null, [], keys, kind, unit)
    {
        Rows = rows;
        Quantity = Quantity with { Support = Support.Point };
    }

    public PointRows Rows { get; }

    public override bool HoldsPoints => true;
}
