using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>The functions that look at a layer over a whole zone of one level.</summary>
internal sealed class ZoneFunctions(FieldFactory fields, ZoneLevel level)
{
    /// <summary>Each one's name, and the layers that it takes before its optional level.</summary>
    public static IReadOnlyDictionary<string, int> Layers { get; } =
        new Dictionary<string, int>
        {
            ["zone_sum"] = 1,
            ["zone_mean"] = 1,
            ["zone_min"] = 1,
            ["zone_max"] = 1,
            ["rescale"] = 1,
            ["patch"] = 2,
        };

    public Field Call(string name, Field[] layers) =>
        name switch
        {
            "rescale" => Rescale(layers[0]),
            "patch" => Patch(layers[0], layers[1]),
            "zone_sum" when TableField.IsFigure(layers[0]) => Measure(ZoneMeasure.Sum, SpreadByArea(layers[0], FieldLevels.Finest(layers)!)),
            _ => Measure(Enum.Parse<ZoneMeasure>(name["zone_".Length..], ignoreCase: true), layers[0]),
        };

    /// <summary>So that a sum counts each figure once, not once a cell.</summary>
    private Field SpreadByArea(Field table, ZoneLevel own)
    {
        var area = fields.CellArea;
        var perHectare = Apply("/", table, new ZoneFunctions(fields, own).Measure(ZoneMeasure.Sum, area));
        var density = fields.Once("density", [table], () =>
        {
            fields.Connect([perHectare], own);

            // Marked as an amount, it counts in another level's piece only for the land that the two share.
            return new ZoneStatistic(ZoneMeasure.Mean, perHectare, area, own, fields.Workers) { SizePower = 1 };
        });
        return Apply("*", density, area);
    }

    /// <summary>From 0 at the zone's lowest to 1 at its highest; 1 throughout where they are the same.</summary>
    private Field Rescale(Field layer)
    {
        Field low = Measure(ZoneMeasure.Min, layer),
            high = Measure(ZoneMeasure.Max, layer);
        return Apply("if", Apply(">", high, low), Apply("/", Apply("-", layer, low), Apply("-", high, low)), Apply("==", layer, layer));
    }

    /// <summary>A partial map, continued by a stand-in that is scaled to match it where both are known.</summary>
    private Field Patch(Field partial, Field standIn)
    {
        Field WhereKnown(Field values, Field other) => Measure(ZoneMeasure.Sum, Apply("if", Apply("==", other, other), values, values));
        var (zero, known, guessed) = (fields.Constant(0), WhereKnown(partial, standIn), WhereKnown(standIn, partial));
        var comparable = Apply("coalesce", Apply("and", Apply(">", known, zero), Apply(">", guessed, zero)), zero);
        return Apply(
            "coalesce",
            partial,
            Apply("*", standIn, Apply("if", comparable, Apply("/", known, guessed), fields.Constant(1)))
        );
    }

    private Field Apply(string operation, params Field[] operands) => fields.Apply(Operation.All[operation], operands);

    private Field Measure(ZoneMeasure measure, Field layer) => fields.Once((measure, level), [layer], () =>
        {
            fields.Connect([layer], level);
            return new ZoneStatistic(measure, layer, fields.CellArea, level, fields.Workers);
        });
}
