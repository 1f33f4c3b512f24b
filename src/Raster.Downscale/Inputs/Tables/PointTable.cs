using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>A table whose rows are points. It has keys, but no zones.</summary>
internal sealed class PointTable(string name, KeySpace keys, string? unit, PointRows rows) : Table(name, null, [], keys, unit)
{
    public PointRows Rows => rows;

    public override bool HoldsPoints => true;
}
