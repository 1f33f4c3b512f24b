using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>Finds the unit that a table states for the figures that were chosen.</summary>
internal static class UnitGuess
{
    public static void Choose(TextTable table, List<ColumnProfile> labels, List<ColumnProfile> figures, KeyGuess keys, TableGuess guess)
    {
        var column = labels.Find(own => FigureUnits.IsUnitOf(own.Heading, figures[0].Heading))
            ?? labels.Find(own => FigureUnits.IsUnitHeading(own.Heading) && !keys.ValuesOf(own).Contains(""));
        bool HasOwn(ColumnProfile own) =>
            StatedUnits.OfName(own.Heading) is not null || FigureUnits.IsOfOtherColumn(table, column.Index, own.Index);
        if (column is not null && !figures.Exists(HasOwn))
        {
            var isPlain =
                keys.ValuesOf(column) is [var only]
                && StatedUnits.OfCell(only) == only
                && !labels.Exists(own => FigureUnits.IsScaleHeading(own.Heading));
            guess.Set("unit", isPlain ? YamlText.Quote(keys.ValuesOf(column)[0]) : $"{{column: {YamlText.Quote(column.Name)}}}");
            return;
        }

        var inHeadings = figures.Select(own => FigureUnits.InHeadings(table, own.Index) ?? StatedUnits.OfName(own.Heading));
        var measures = labels.Where(ColumnRoles.IsMeasure).OrderBy(ColumnRoles.IsCode).ToList();
        var inMeasures = measures.Select(own =>
            keys.ValuesOf(own).Select(value => StatedUnits.OfHeading(value) ?? StatedUnits.OfName(value))
        );
        foreach (var units in inMeasures.Prepend(inHeadings))
        {
            if (units.Distinct().ToList() is [{ } unit])
            {
                guess.Set("unit", YamlText.Quote(unit));
                return;
            }
        }

        if (measures.Find(own => own.Heading == "strucpro") is { } eurostat && OfEurostat(keys.ValuesOf(eurostat)[0]) is { } implied)
        {
            guess.Set("unit", implied, "Eurostat's for this code; the file does not say");
            return;
        }
        var heading = figures[0].Heading;
        if (UnitParser.NamesRate(heading))
            guess.Set("# unit", "kg/ha", "or t/ha, bu/acre");
        else if (Measures.IsProduction(heading))
            guess.Set("# unit", "t", "or 1000 t, kg");
        else
            guess.Set("# unit", "ha", "or acre, km2, 1000 ha, t");
        guess.Doubts.Add("the unit, since the file states none that is known.");
    }

    private static string? OfEurostat(string code) =>
        code switch
        {
            "AR" or "MA" => "1000 ha",
            "PR" or "PR_HU_EU" => "1000 t",
            "YI" or "YI_HU_EU" => "t/ha",
            _ => null,
        };
}
