using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection;

/// <summary>Guesses the part that each of a table's columns plays, as the settings that would declare it.</summary>
internal static partial class ColumnRoles
{
    public static (string Key, string? Value, string? Remark)[] Guess(TextTable table, List<ColumnProfile> columns)
    {
        var named = columns.FindAll(column => column.Heading.Length > 0);
        var figures = named.FindAll(HoldsFigures);
        var x = figures.Find(column => EastHeading().IsMatch(column.Heading));
        var y = figures.Find(column => NorthHeading().IsMatch(column.Heading));
        if (x is not null && y is not null)
            return PointSettings(x, y);

        var labels = named.Except(figures).Where(IsLabel).ToList();
        var id = GuessId(labels);

        // Numeric ids under an unfamiliar heading pass for figures.
        if (figures.Count > 1 && (id is null || (CropHeading().IsMatch(id.Heading) && figures[0].Index == 0)))
        {
            id = figures[0];
            figures.RemoveAt(0);
        }

        var (rows, where) = NarrowChoices(table.Rows, named.Where(IsChoice));
        var by = GuessKeys(rows, id, labels);
        var value = figures.Count == 1 ? figures[0] : figures.Find(column => ValueHeading().IsMatch(column.Heading));
        var isAcrossYears = figures.Count > 0 && figures.TrueForAll(column => IsYear(column.Heading));
        var sums = figures.FindAll(column => value is null && TableReader.IsSum(column.Heading));
        var isInAcres = rows.Count > 0 && rows.TrueForAll(MentionsAcres);
        return
        [
            ("# zones", "state", "the zone level that the ids belong to"),
            ("id", id is null ? null : Snippet.Quote(id.Heading), null),
            ("by", Listed(by), null),
            value is null
                ? ("across", isAcrossYears ? "year" : "crop", "what the other headings are values of")
                : ("value", Snippet.Quote(value.Heading), null),
            ("ignore", Listed(sums), null),
            ("where", where.Count > 0 ? $"{{{string.Join(", ", where)}}}" : null, "one of several"),
            isInAcres ? ("unit", "acre", null) : ("# unit", "ha", "or acre, km2, 1000 ha, t"),
        ];
    }

    private static (string, string?, string?)[] PointSettings(ColumnProfile x, ColumnProfile y)
    {
        var isLongitude = x.Heading.StartsWith("l", StringComparison.OrdinalIgnoreCase);
        return
        [
            ("x", Snippet.Quote(x.Heading), null),
            ("y", Snippet.Quote(y.Heading), null),
            isLongitude ? ("crs", "EPSG:4326", null) : ("crs", Snippet.CrsToFillIn, "ask whoever made the file"),
        ];
    }

    private static ColumnProfile? GuessId(List<ColumnProfile> labels) =>
        labels
            .OrderByDescending(column => column.Cells.Count > 1 && !CropHeading().IsMatch(column.Heading))
            .ThenByDescending(column => column.Heading.Contains("M49", StringComparison.Ordinal))
            .ThenByDescending(column => Snippet.IdHeading().IsMatch(column.Heading))
            .FirstOrDefault();

    /// <summary>Keeps one value of each column: the largest number, such as the latest year, or else the first word.</summary>
    private static (List<TextRow> Rows, List<string> Where) NarrowChoices(List<TextRow> rows, IEnumerable<ColumnProfile> choices)
    {
        var where = new List<string>();
        foreach (var column in choices)
        {
            var values = rows.Select(row => row[column.Index]).Distinct().ToList();
            if (values.Count <= 1)
                continue;
            var kept = column.IsNumber ? values.Max(NameIndex.Order)! : values[0];
            rows = rows.FindAll(row => row[column.Index] == kept);
            where.Add($"{Snippet.Quote(column.Heading)}: {Snippet.Quote(kept)}");
        }
        return (rows, where);
    }

    /// <summary>Adds the label that tells most rows apart, until all rows differ or no label helps.</summary>
    private static List<ColumnProfile> GuessKeys(List<TextRow> rows, ColumnProfile? id, List<ColumnProfile> labels)
    {
        int DistinctRows(IEnumerable<ColumnProfile> keys) =>
            rows.Select(row => string.Join('\0', keys.Prepend(id).Select(key => key is null ? "" : row[key.Index]))).Distinct().Count();

        var by = new List<ColumnProfile>();
        while (true)
        {
            var distinct = DistinctRows(by);
            if (distinct == rows.Count)
                return by;
            var best = labels.MaxBy(column => (DistinctRows([.. by, column]), !Snippet.IdHeading().IsMatch(column.Heading)));
            if (best is null || DistinctRows([.. by, best]) <= distinct)
                return by;
            by.Add(best);
        }
    }

    /// <summary>Whether it is a column such as year or element, of which a pipeline picks one value with <c>where</c>.</summary>
    private static bool IsChoice(ColumnProfile column) => ChoiceHeading().IsMatch(NameIndex.Fold(column.Heading));

    private static bool HoldsFigures(ColumnProfile column) =>
        column.IsNumber && !Snippet.IdHeading().IsMatch(column.Heading) && !IsChoice(column) && !TableColumns.IsDescriptive(column.Heading);

    private static bool IsLabel(ColumnProfile column) => !IsChoice(column) && column.Cells.TrueForAll(cell => cell.Text.Length > 0);

    /// <summary>As in 2020 or Y2020.</summary>
    private static bool IsYear(string heading) => heading.Length is 4 or 5 && heading[1..].All(char.IsAsciiDigit);

    private static bool MentionsAcres(TextRow row) => row.Cells.Any(cell => cell.Contains("ACRES", StringComparison.OrdinalIgnoreCase));

    private static string? Listed(List<ColumnProfile> columns) =>
        columns.Count == 0 ? null : $"[{string.Join(", ", columns.Select(column => Snippet.Quote(column.Heading)))}]";

    [GeneratedRegex(@"^(obs_?)?(value|valor|valeur|wert|amount)$|(^|[_ (])(ha|t|kg|acres?|km2|head)\)?$", RegexOptions.IgnoreCase)]
    private static partial Regex ValueHeading();

    [GeneratedRegex(@"^(year|ano|ann?ee|jahr|time|timeperiod|element|unit|variable|variavel|strucpro|period|dataitem|domain)$")]
    private static partial Regex ChoiceHeading();

    [GeneratedRegex("item|crop|commodity|produ|cultur|system", RegexOptions.IgnoreCase)]
    private static partial Regex CropHeading();

    [GeneratedRegex(@"^(x|lon|long|lng|longitude|east|easting)$", RegexOptions.IgnoreCase)]
    private static partial Regex EastHeading();

    [GeneratedRegex(@"^(y|lat|latitude|north|northing)$", RegexOptions.IgnoreCase)]
    private static partial Regex NorthHeading();
}
