using System.Globalization;

namespace Raster.Downscale.Formats.Tables;

/// <summary>A sheet, or one of several tables in a file, with its titles and footnotes.</summary>
internal sealed record NamedRows(string Name, List<TextRow> Rows);

/// <summary>Chooses among a workbook's sheets, or among the tables of one sheet or file.</summary>
internal static class SheetChoice
{
    /// <summary>With no sheet named, it is the only one that has the expected headings.</summary>
    /// <param name="file">The file.</param>
    /// <param name="sheets">Each one's name and first rows.</param>
    /// <param name="wanted">The setting.</param>
    /// <param name="layout">What is expected of the table.</param>
    /// <param name="noun">What messages call one: "sheet" or "table".</param>
    public static int Of(InputFile file, List<NamedRows> sheets, Text? wanted, TableLayout layout, string noun)
    {
        if (wanted is not null)
            return Named(file, wanted, sheets.ConvertAll(sheet => sheet.Name), noun);

        var filled = sheets.FindAll(sheet => sheet.Rows.Count > 0);
        if (filled.Count <= 1 || layout.TakesFirst)
            return Math.Max(0, sheets.FindIndex(sheet => sheet.Rows.Count > 0));

        var fitting = filled.FindAll(sheet => layout.HasAllHeadings(sheet.Rows));
        if (fitting is not [var only])
        {
            var which = fitting.Count > 0 ? " with these columns" : ", and none has all the columns named";
            var names = (fitting.Count > 0 ? fitting : filled).ConvertAll(sheet => sheet.Name);
            var example = YamlText.OneOrList([.. layout.SheetsTaken, names[0]]);
            throw file.Error(
                $"has several {noun}s{which}: {Words.List(names.Select(name => $"'{name}'"), int.MaxValue)}. "
                    + $"Choose one with 'sheet', as in sheet: {example}."
            );
        }

        layout.Notes.Add($"of the {noun}s of {file.Name}, '{only.Name}' has the columns named, and was read.");
        return sheets.IndexOf(only);
    }

    /// <summary>By its name, with or without the unit in brackets that ends it, or else by its number from 1.</summary>
    private static int Named(InputFile file, Text wanted, List<string> names, string noun)
    {
        var named = new NameIndex(names).Find(wanted.Value);
        if (named < 0)
            named = new NameIndex(names.Select((name, index) => WithoutBrackets(name, names, index))).Find(wanted.Value);
        if (named >= 0)
            return named;
        if (int.TryParse(wanted.Value, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= names.Count)
            return number - 1;
        throw wanted.Location.Error($"{file.Name} has no {noun} '{wanted}'. {Words.Suggest(wanted.Value, names, noun + "s")}");
    }

    private static string WithoutBrackets(string name, List<string> names, int index)
    {
        var stem = name.Split(" (")[0];
        return names.Where((other, at) => at != index && other.Split(" (")[0] == stem).Any() ? name : stem;
    }
}
