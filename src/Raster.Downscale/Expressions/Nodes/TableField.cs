using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>One combination of keys of a table.</summary>
internal sealed class TableField(Table table, int combination) : ZoneValueField(table.Level!, table.Quantity)
{
    public Table Table => table;

    public int Combination => combination;

    public override bool IsFromStep => table.IsFromStep;

    protected override double ValueOf(int zone) => table.Values[combination][zone];
}
