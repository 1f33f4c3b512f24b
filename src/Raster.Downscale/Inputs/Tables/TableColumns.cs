using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Which of a file's columns play which part. A long table has one column of values, and a wide one has many.</summary>
internal sealed partial record TableColumns(int Id, int[] By, int[] Values, RowFilter Filter)
{
    public static TableColumns Find(TableSettings settings, TextTable text, Action<string> note)
    {
        var header = text.Header.Cells;
        var problems = new ProblemList();
        int ColumnOf(Text? name)
        {
            var column = -1;
            if (name is not null)
                problems.Try(() => column = RowFilter.ColumnOf(name, header, text.File.Name));
            return column;
        }

        // A 'where' on the key that runs across chooses columns; any other chooses rows.
        bool ChoosesColumns(Text key) => key.Value == settings.Across?.Value;
        var where = RowFilter.Of(settings.Where).ToList();
        var id = ColumnOf(settings.Id);
        var value = ColumnOf(settings.Value);
        var filter = new RowFilter(where.Where(entry => !ChoosesColumns(entry.Column)), ColumnOf);
        int[] by = [.. RowKeys(settings).Select(ColumnOf)];
        int[] ignored = [.. settings.Ignore.Select(ColumnOf)];
        var chosenHeadings = where.Where(entry => ChoosesColumns(entry.Column)).SelectMany(entry => entry.Values);
        int[] chosen = [.. chosenHeadings.Select(ColumnOf).Distinct()];
        problems.ThrowIfAny();
        if (settings.Across is null)
            return new TableColumns(id, by, [value], filter);
        if (chosen.Length > 0)
            return new TableColumns(id, by, chosen, filter);

        // Names and codes beside the id are told from values by their content or their heading.
        var others = Enumerable.Range(0, header.Length).Except([id, .. by, .. ignored, .. filter.Columns]).ToList();
        others.RemoveAll(column => header[column].Length == 0 && text.Rows.TrueForAll(row => row[column].Length == 0));
        var skipped = others.FindAll(column => header[column].Length == 0 || IsDescriptive(header[column]) || HoldsOnlyWords(column));
        if (skipped.Count > 0)
        {
            var names = skipped.Select(column =>
                header[column].Length > 0 ? $"'{header[column]}'" : $"column {column + 1}, which has no heading"
            );
            note($"these columns were not taken for {settings.Across} figures and were skipped: {Words.List(names)}.");
        }

        int[] values = [.. others.Except(skipped)];
        var twice = values.GroupBy(column => header[column]).FirstOrDefault(group => group.Count() > 1);
        if (twice is not null)
        {
            throw text.LocationOf(text.Header, twice.Last())
                .Error($"There is more than one column called '{twice.Key}'. Rename or remove one.");
        }

        if (values.Length == 0)
            throw text.File.Error("has no columns of numbers to read across.");
        return new TableColumns(id, by, values, filter);

        bool HoldsOnlyWords(int column) =>
            text.Rows.TrueForAll(row => !row[column].Any(char.IsAsciiDigit) || Date().IsMatch(row[column]))
            && text.Rows.Exists(row =>
                row[column] != PendingFormulas.Mark && NumberStyle.Of('.', settings.Missing, settings.Zero).Parse(row[column]) is null
            );
    }

    /// <summary>Whether a heading is that of a code, a name or a year.</summary>
    public static bool IsDescriptive(string heading) => Descriptive().IsMatch(heading);

    /// <summary>The keys that stand in columns of their own.</summary>
    public static IEnumerable<Text> RowKeys(TableSettings settings) =>
        settings.By.Where(key => key.Value != settings.Across?.Value).DistinctBy(key => key.Value);

    [GeneratedRegex(@"^\d{4}-\d\d-\d\d")]
    private static partial Regex Date();

    [GeneratedRegex(
        @"(^|[_ ])(id|code|level|name|year|fid|fips)$|^(index|ano|año|année|jahr|Unnamed: \d+|__index_level_\d+__)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Descriptive();
}
