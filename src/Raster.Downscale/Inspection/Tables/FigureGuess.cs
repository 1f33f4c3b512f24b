using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>Guesses <c>value</c> and <c>across</c>. Of several variables it takes the harvested area.</summary>
internal sealed partial class FigureGuess(TextTable table, List<ColumnProfile> figures, Label[] id, TableGuess guess)
{
    private const string AcrossRemark = "what the other headings are values of";

    /// <summary>The years in the headings, if those are the only key there.</summary>
    public Dictionary<int, string> Years { get; } = [];

    /// <summary>The harvested area, or else any area, or else the production; null if none of the names is one.</summary>
    public static string? Preferred(IReadOnlyList<string> names) =>
        names.FirstOrDefault(Measures.IsHarvestedArea) ?? names.FirstOrDefault(IsArea) ?? names.FirstOrDefault(Measures.IsProduction);

    /// <summary>Returns the columns that the settings take.</summary>
    public List<ColumnProfile> Choose(bool hasCropColumn)
    {
        if (id is [{ IsInHeadings: true } zones] && table.Headings.Parts.Length == 1)
            return Across(zones.Name, figures, "the zones stand across the top");
        if (figures.Count == 1 && !id.Any(label => label.IsInHeadings))
            return Value(figures[0]);
        if (table.Headings.Parts.Length > 1)
            return FromHeadingRows();
        if (figures.Find(ColumnRoles.IsValue) is { } value)
            return Value(value);
        if (FromYears() is { } years)
            return years;

        var headings = figures.ConvertAll(column => column.Heading);
        if (Preferred(headings) is { } preferred)
        {
            Predicate<string> isAlike =
                Measures.IsHarvestedArea(preferred) ? Measures.IsHarvestedArea
                : IsArea(preferred) ? IsArea
                : Measures.IsProduction;
            var alike = figures.FindAll(column => isAlike(column.Heading));
            if (alike.Count > 1 && !hasCropColumn && PatternOf(alike.ConvertAll(column => column.Heading)) is { } pattern)
                return Across(YamlText.Quote(pattern), alike, "the columns that fit this");
            if (hasCropColumn || alike.Count == 1)
                return Value(figures[headings.IndexOf(preferred)], $"or {Words.List(headings.Where(heading => heading != preferred), 3)}");
        }
        if (!hasCropColumn && !headings.Exists(Measures.IsOne))
            return Across("crop", figures, AcrossRemark);

        guess.Doubts.Add($"which column has the figures that you want. The first was taken, of {Words.List(headings)}.");
        return Value(figures[0]);
    }

    private static bool IsArea(string name) =>
        Measures.IsArea(name)
        || (StatedUnits.OfHeading(name) ?? StatedUnits.OfName(name)) is { } unit && UnitParser.ParseOrLabel(new Text(unit, default)).IsArea;

    /// <summary>What all headings start and end with, in whole words, around a key; null if that is nothing.</summary>
    private static string? PatternOf(List<string> headings)
    {
        var words = headings.ConvertAll(heading => WordOrGap().Matches(heading).Select(word => word.Value).ToArray());
        var shortest = words.Min(own => own.Length);
        var start = Enumerable.Range(0, shortest - 1).TakeWhile(at => words.TrueForAll(own => own[at] == words[0][at])).Count();
        var end = Enumerable.Range(1, shortest - 1 - start).TakeWhile(at => words.TrueForAll(own => own[^at] == words[0][^at])).Count();
        if (start + end == 0)
            return null;

        var middles = words.ConvertAll(own => string.Concat(own[start..^end]));
        var key = middles.TrueForAll(CellKinds.IsYear) ? "{year}" : "{crop}";
        if (CropAndYear().Match(middles[0]) is { Success: true } both && middles.TrueForAll(CropAndYear().IsMatch))
            key = $"{{crop}}{both.Groups[1].Value}{{year}}";
        return string.Concat(words[0][..start]) + key + string.Concat(words[0][^end..]);
    }

    private List<ColumnProfile> Value(ColumnProfile column, string? remark = null)
    {
        guess.Set("value", YamlText.Quote(column.Name), remark);
        return [column];
    }

    private List<ColumnProfile> Across(string setting, List<ColumnProfile> columns, string? remark)
    {
        guess.Set("across", setting, remark);
        return columns;
    }

    /// <summary>2020, Y2020 beside its flag Y2020F, 2020年, or the World Bank's 2020 [YR2020].</summary>
    private List<ColumnProfile>? FromYears()
    {
        var matches = figures
            .Select(column => (Column: column, Year: YearHeading().Match(column.Heading)))
            .Where(own => own.Year.Success)
            .ToList();
        if (2 * matches.Count <= figures.Count)
            return null;

        matches.ForEach(own => Years[own.Column.Index] = own.Year.Groups["year"].Value);
        var first = matches[0].Year.Groups;
        var pattern = $"{first["before"].Value}{{year}}{(first["after"].Value.StartsWith(' ') ? " *" : first["after"].Value)}";
        var isPlain =
            pattern == "{year}" && matches.Count == table.Header.Cells.Skip(matches[0].Column.Index).Count(heading => heading.Length > 0);
        var hasOtherColumns = matches.Count < figures.Count || matches[0].Column.Index > id.Length;
        return Across(isPlain && !hasOtherColumns ? "year" : YamlText.Quote(pattern), matches.ConvertAll(own => own.Column), null);
    }

    private List<ColumnProfile> FromHeadingRows()
    {
        var rows = new HeadingRows(table);
        foreach (var label in id.Where(label => label.IsInHeadings))
            rows.Labelled(new Text(label.Name, default));
        var columns = figures.ConvertAll(column => column.Index);
        var varying = rows.Varying(columns);

        // GENESIS nests its headings, so that a row is a key for some columns only.
        if (varying.Exists(row => rows.Distinct(row, columns).Contains("")))
            return Across("crop", figures, AcrossRemark);

        var variable = varying.FirstOrDefault(row => rows.Distinct(row, columns).TrueForAll(Measures.IsOne), -1);
        if (variable >= 0)
        {
            var names = rows.Distinct(variable, columns);
            var value = Preferred(names) ?? names[0];
            guess.Set("value", YamlText.Quote(value), $"or {Words.List(names.Where(name => name != value), 3)}");
            columns = rows.Under(new Text(value, default), columns);
            varying = rows.Varying(columns);
        }
        varying.RemoveAll(row =>
            rows.Distinct(row, columns)
                .TrueForAll(part => !Measures.IsOne(part) && StatedUnits.OfHeading(part) is not null && !part.Contains(" ("))
        );
        if (varying.Count == 0 && variable < 0)
            guess.Set("value", YamlText.Quote(table.Headings.PartsOf(columns[0])[^1]));
        if (varying.Count > 0)
        {
            var keys = rows.KeysFor(varying, columns);
            var hasOneCropBelow =
                keys is ["year"] && varying[0] == table.Headings.Parts.Length - 2 && table.Headings.Parts[0][columns[0]].Contains(" x ");
            guess.Set("across", YamlText.List(hasOneCropBelow ? ["year", "crop"] : keys), "a key from each row of headings");
        }
        return figures.FindAll(column => columns.Contains(column.Index));
    }

    [GeneratedRegex(@"^(?<before>[A-Za-z]{0,2}_?)(?<year>(19|20)[0-9]{2}( ?[-/_–] ?[0-9]{2,4})?)(?<after>[年년]| \[YR[0-9]{4}\])?$")]
    private static partial Regex YearHeading();

    [GeneratedRegex(@"^\D+([_ ])(?:19|20)[0-9]{2}$")]
    private static partial Regex CropAndYear();

    [GeneratedRegex(@"[\p{L}\p{N}]+|.")]
    private static partial Regex WordOrGap();
}
