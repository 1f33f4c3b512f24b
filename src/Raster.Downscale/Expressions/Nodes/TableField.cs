using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>One combination of keys of a table.</summary>
internal sealed class TableField(Table table, int combination) : ZoneValueField(table.Level!)
{
    public Table Table => table;

    /// <summary>
    /// Whether a field is worked out from numbers and the tables of nested levels alone, and so is one figure for each zone.
    /// </summary>
    public static bool IsFigure(Field field) =>
        field.Parts().Where(part => part is PieceField or CellField).ToList() is [_, ..] parts
        && parts.TrueForAll(part => part is TableField)
        && IsOneNumberIn(FieldLevels.Finest(parts)!, field);

    public override bool IsFromStep => table.IsFromStep;

    protected override double ValueOf(int zone) => table.Values[combination][zone];
}
