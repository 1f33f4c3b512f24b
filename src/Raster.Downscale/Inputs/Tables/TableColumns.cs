using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Which of a file's columns play which part. A long table has one column of values, and a wide one has many.</summary>
internal sealed partial record TableColumns(int Id, int[] By, int[] Values, RowFilter Filter)
{
    public static TableColumns Find(TableSettings settings, TextTable text, Action<string> note)
    {
        var (header, problems) = (text.Header.Cells, new ProblemList());
        int ColumnOf(Text? name)
        {
            var column = -1;
            if (name is not null)
                problems.Try(() => column = RowFilter.ColumnOf(name, header, text.File.Name));
            return column;
        }

        var where = RowFilter.Of(settings.Where).ToLookup(entry => entry.Column.Value == settings.Across?.Value);
        var (id, value, filter) = (ColumnOf(settings.Id), ColumnOf(settings.Value), new RowFilter(where[false], ColumnOf));
        int[] by = [.. RowKeys(settings).Select(ColumnOf)],
            ignored = [.. settings.Ignore.Select(ColumnOf)];
        int[] chosen = [.. where[true].SelectMany(entry => entry.Values).Select(ColumnOf).Distinct()];
        problems.ThrowIfAny();
        if (settings.Across is null || chosen.Length > 0)
            return new TableColumns(id, by, settings.Across is null ? [value] : chosen, filter);

        // Names and codes beside the id are told from values by their content or their heading.
        var others = Enumerable.Range(0, header.Length).Except([id, .. by, .. ignored, .. filter.Columns]).ToList();
        others.RemoveAll(column => header[column].Length == 0 && text.Rows.TrueForAll(row => row[column].Length == 0));
        var skipped = others.FindAll(column => header[column].Length == 0 || IsDescriptive(header[column]) || HoldsOnlyWords(column));
        if (skipped.Count > 0)
        {
            note(
                $"these columns were not taken for {settings.Across} figures and were skipped: "
                    + $"{Words.List(skipped.Select(column => header[column].Length > 0 ? $"'{header[column]}'" : $"column {column + 1}, which has no heading"))}."
            );
        }

        int[] values = [.. others.Except(skipped)];
        if (values.GroupBy(column => header[column]).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw text.LocationOf(text.Header, twice.Last())
                .Error($"There is more than one column called '{twice.Key}'. Rename or remove one.");
        }

        return values.Length > 0
            ? new TableColumns(id, by, values, filter)
            : throw text.File.Error("has no columns of numbers to read across.");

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
