using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Statistics Canada joins flags to its figures, as in 7,500r, and footnote numbers to its names, as in Barley 12 13.</summary>
internal static partial class StatCanMarks
{
    private const int TitleRows = 10;

    /// <summary>Whether a file's first rows are those of a table downloaded as it is displayed.</summary>
    public static bool AreIn(List<TextRow> rows)
    {
        var start = rows.Take(HeaderSearch.RowsSearched).ToList();
        var hasLegend = start.Exists(row => row[0].StartsWith("Symbol legend", StringComparison.Ordinal));
        return hasLegend || start.Take(TitleRows).Any(row => TableNumber().IsMatch(row[0]) || IsSpreadGeography(row));
    }

    /// <summary>Elsewhere a letter after a number may be a unit or a multiple, so this is for these files alone.</summary>
    public static void DropFlags(List<TextRow> rows, Action<string> note)
    {
        var flagged = 0;
        var unknown = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var cells in rows.TakeWhile(row => !Footnotes.StartAt(row)).Select(row => row.Cells))
        {
            for (var column = 1; column < cells.Length; column++)
            {
                if (FlaggedNumber().Match(cells[column]) is { Success: true } number)
                {
                    cells[column] = number.Groups[1].Value;
                    flagged++;
                }
                else if (cells[column] != ".." && Withheld().IsMatch(cells[column]))
                {
                    unknown.Add($"'{cells[column]}'");
                    cells[column] = "..";
                }
            }
        }
        if (flagged > 0)
            note($"dropped Statistics Canada's flags, such as r for revised, from {Words.Count(flagged, "cell")}.");
        if (unknown.Count > 0)
            note($"read Statistics Canada's {Words.List(unknown)} as '..', which is unknown.");
    }

    public static string WithoutFootnotes(string name) => FootnoteNumbers().Replace(name, "");

    /// <summary>The names without their footnote numbers, but for those that differ by nothing else, as Region 1 and Region 2 do.</summary>
    public static Dictionary<string, string> PlainNames(IEnumerable<string> names) =>
        names
            .Distinct()
            .GroupBy(WithoutFootnotes)
            .SelectMany(alike => alike.Select(name => (name, alike.Count() == 1 ? alike.Key : name)))
            .ToDictionary();

    private static bool IsSpreadGeography(TextRow row) => row[0] is "Geography" or "Géographie" && row.Cells is [_, not "", "", ..];

    [GeneratedRegex(@"^Table(au)?\s?:\s?\d\d-\d\d-\d{4}")]
    private static partial Regex TableNumber();

    [GeneratedRegex(@"^(-?[0-9][0-9,.\s]*)[A-Eprst]{1,3}$")]
    private static partial Regex FlaggedNumber();

    [GeneratedRegex(@"^(F|x|\.\.\.?)[Eprst]{0,2}$")]
    private static partial Regex Withheld();

    [GeneratedRegex(@"(?<=\D)(?<!No\.)( [0-9]{1,2})+$")]
    private static partial Regex FootnoteNumbers();
}
