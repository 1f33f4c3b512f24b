using System.Globalization;
using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Finds a table's columns by their names, by parts of their headings, or by their positions.</summary>
internal static partial class ColumnNames
{
    public static int Find(Text name, TextTable text)
    {
        var header = text.Header.Cells;
        if (header.Contains(name.Value) || new NameIndex(header).Find(name.Value) >= 0)
            return RowFilter.ColumnOf(name, header, text.File.Name);

        var called = text.Headings.ColumnsCalled(name.Value);
        if (called is [var only])
            return only;
        if (called.Count > 1)
        {
            var names = called.Select(column => $"'{NameOf(column, text)}'");
            throw name.Location.Error(
                $"'{name}' is in the headings of {called.Count} columns of {text.File.Name}: {Words.List(names)}. Name one of those."
            );
        }

        var isPosition = int.TryParse(name.Value, NumberStyles.None, CultureInfo.InvariantCulture, out var position);
        if (isPosition && position >= 1 && position <= header.Length)
            return position - 1;

        var suggestion = Words.Suggest(name.Value, header.Where(heading => heading.Length > 0), "columns");
        var unnamed = Enumerable.Range(0, header.Length).FirstOrDefault(column => header[column].Length == 0 && HasCells(column, text), -1);
        var orNumber = unnamed < 0 ? "" : $" A column with no heading is named by its number, such as {unnamed + 1}.";
        throw name.Location.Error($"{text.File.Name} has no column '{name}'. {suggestion}{orNumber}");
    }

    /// <summary>The same, but a heading over several columns stands for all of them.</summary>
    public static int[] FindAll(Text name, TextTable text)
    {
        var isColumn = new NameIndex(text.Header.Cells).Find(name.Value) >= 0;
        var called = isColumn ? [] : text.Headings.ColumnsCalled(name.Value);
        return called.Count > 0 ? [.. called] : [Find(name, text)];
    }

    /// <summary>What a pipeline can call a column: its heading, or its position if it has none of its own.</summary>
    public static string NameOf(int column, TextTable text)
    {
        var heading = text.Header[column];
        var isOwn = heading.Length > 0 && text.Header.Cells.Count(other => other == heading) == 1;
        return isOwn ? heading : (column + 1).ToString(CultureInfo.InvariantCulture);
    }

    public static bool HasCells(int column, TextTable text) => text.Rows.Exists(row => row[column].Length > 0);

    /// <summary>Whether a heading is that of a code, a name or a year.</summary>
    public static bool IsDescriptive(string heading) => Descriptive().IsMatch(heading);

    public static bool IsTime(string heading) => TimeHeading().IsMatch(NameIndex.FoldLetters(heading).Replace('_', ' '));

    /// <summary>Whether a heading is that of what is measured, as FAOSTAT's Element is.</summary>
    public static bool IsMeasure(string heading) => MeasureHeading().IsMatch(NameIndex.FoldLetters(heading).Replace('_', ' '));

    /// <summary>Whether a heading is one that a GIS adds to its attributes.</summary>
    public static bool IsOfGis(string heading) =>
        NameIndex.Fold(heading) is "objectid" or "shapearea" or "shapeleng" or "shapelength" or "gid";

    /// <summary>Whether a column says what rows are about, so that advice may filter by it. Figures change with each revision.</summary>
    public static bool IsLabel(int column, TextTable text)
    {
        const int RowsSampled = 500;
        var heading = text.Header[column];
        if (Remark().IsMatch(heading))
            return false;
        if (IsDescriptive(heading) || Code().IsMatch(heading))
            return true;

        var cells = text.Rows.Take(RowsSampled).Select(row => row[column]).Where(cell => cell.Length > 0).ToList();
        var areYears = cells.TrueForAll(CellKinds.IsYear) && !CellKinds.IsYear(heading) && cells.Distinct().Count() < cells.Count;
        return areYears || 2 * cells.Count(CellKinds.IsFigure) < cells.Count;
    }

    [GeneratedRegex(
        @"(^| )(year|yr|ano|anio|ann?ee|jahr|campan[ai]a?|safra|tahun|год)( code| \(codigo\))?$|^(time|time period|ref date|zeit|date|"
            + @"periodo)$"
    )]
    private static partial Regex TimeHeading();

    [GeneratedRegex(
        @"^(merkmal|value variable label|element|variable|variavel|strucpro|data item|short desc|indicator|series|attribute|measure|"
            + @"statistic|harvest disposition|"
            + @"structure of production)( name| description| code| id)?$"
    )]
    private static partial Regex MeasureHeading();

    /// <summary>Whether a heading speaks of an id.</summary>
    [GeneratedRegex(
        @"(^|[^a-z])(id|geo|iso\d?|fips|ansi|m49|nuts\d?|gid|adm\d|ags)($|[^a-z])|code|^c[oó]d|geoid|^id[a-z]{3,}(?<!idaho)$|^cve",
        RegexOptions.IgnoreCase
    )]
    public static partial Regex Code();

    /// <summary>Whether a heading is that of a flag or a note on a figure.</summary>
    [GeneratedRegex(
        @"^(obs_|conf_)?(flag|status|symbol|notes?|footnotes?|cv \(%\)|decimals|terminated|vector|coordinate)\b|^y\d{4}[fn]$",
        RegexOptions.IgnoreCase
    )]
    public static partial Regex Remark();

    [GeneratedRegex(
        @"(^|[_ ])(id|code|level|name|year|fid|fips)$|^(index|ano|año|année|jahr|Unnamed: \d+|__index_level_\d+__)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Descriptive();
}
