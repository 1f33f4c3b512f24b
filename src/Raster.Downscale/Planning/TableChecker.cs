using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Planning;

/// <summary>Makes a table that a step reads by its name the quantity that the step takes.</summary>
internal sealed class TableChecker(ICheckLog log)
{
    /// <summary>A table of amounts, in hectares if they are areas. <paramref name="role"/> is the setting that names it.</summary>
    public Table Amounts(Table table, string role)
    {
        if (table.Quantity.Kind == Kind.Rate)
        {
            log.Warn(
                $"'{table.Name}' holds {table.Quantity}, but '{role}' takes amounts, and its figures were used as such. Name a table "
                    + "of totals, or correct this one's 'unit' and 'kind'."
            );
        }
        return table.Unit.IsArea ? In(table, Unit.Hectares)! : table;
    }

    /// <summary>A table of land, in hectares. Any other unit is an error, which ends with what the step <paramref name="takes"/>.</summary>
    public Table Areas(Table table, Text reference, string takes) =>
        In(table, Unit.Hectares) is { } areas
            ? areas
            : throw reference.Location.Error($"'{table.Name}' is in {table.Unit.Label}, but {takes}");

    /// <summary>A table of shares from 0 to 1.</summary>
    public Table Shares(Table table) => In(table, Unit.One) ?? table;

    /// <summary>A table in another table's unit, or else as it is, with a warning.</summary>
    public Table Like(Table table, Table other)
    {
        if (In(table, other.Unit) is { } converted)
            return converted;
        log.Warn($"'{table.Name}' is in {table.Unit.Name}, but '{other.Name}' is in {other.Unit.Name}. Check their 'value' and 'unit'.");
        return table;
    }

    /// <summary>A table in some unit; as it is if either unit is not certain; null if they measure different things.</summary>
    public Table? In(Table table, Unit unit)
    {
        if (!table.Unit.IsCertain || !unit.IsCertain)
            return table;
        if (table.Unit.ConversionTo(unit) is not { } conversion)
            return null;
        if (conversion.Factor == 1)
            return table;

        log.Converted($"the figures of '{table.Name}' were multiplied by {Words.Value(conversion.Factor)} to convert {conversion}.");
        return table.Converted(conversion.Factor, unit);
    }
}
