using System.Globalization;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Checks on the cells that say what a row is about.</summary>
internal static class KeyCells
{
    /// <summary>Adds a problem for the first empty cell of each column, and takes out the rows that have any.</summary>
    public static void RefuseEmpty(
        TextTable table,
        List<TextRow> rows,
        IEnumerable<int> columns,
        Entries<Text[]>? except,
        ProblemList problems
    )
    {
        foreach (var column in columns)
        {
            var first = rows.FindIndex(row => row[column].Length == 0);
            if (first < 0)
                continue;
            var location = table.LocationOf(rows[first], column);
            var count = rows.RemoveAll(row => row[column].Length == 0);
            var name = ColumnNames.NameOf(column, table);
            var others = count > 1 ? $", nor have {Words.Number(count - 1)} more" : "";
            problems.Add(
                location,
                $"This row has no {name}{others}. Fill it in on every row, also below a merged cell, "
                    + $"or drop such rows with {FilterAdvice.Except(except, name, [""])}."
            );
        }
    }

    /// <summary>
    /// Gives one spelling to values that differ only in case, spaces or how their accents are encoded. Those that differ in their
    /// accents may be two words, as maca and maçã are, and are refused.
    /// </summary>
    public static void SettleSpellings(
        TextTable table,
        List<TextRow> rows,
        IEnumerable<int> columns,
        ProblemList problems,
        Action<string> note
    )
    {
        foreach (var column in columns)
        {
            var firsts = rows.DistinctBy(row => row[column]).ToList();
            var respelt = new Dictionary<string, string>();
            foreach (var alike in firsts.GroupBy(row => NameIndex.Fold(row[column])))
            {
                var first = alike.First();
                foreach (var other in alike.Skip(1))
                {
                    respelt[other[column]] = first[column];
                    if (Accents(other[column]) != Accents(first[column]))
                    {
                        problems.Add(
                            table.LocationOf(other, column),
                            $"'{other[column]}' is spelt '{first[column]}' on line {first.Line}. Spell it one way, "
                                + "or give one a name of its own with 'rename'."
                        );
                    }
                }
            }

            if (respelt.Count > 0)
                note($"in '{table.Header[column]}', read {Words.List(respelt.Select(pair => $"'{pair.Key}' as '{pair.Value}'"), 5)}.");
            foreach (var row in respelt.Count == 0 ? [] : rows.Where(row => respelt.ContainsKey(row[column])))
                row.Cells[column] = respelt[row[column]];

            var values = firsts.Select(row => row[column]).ToHashSet();
            var marked = values.Where(value => value is [_, .., '.' or ',' or ';' or '*'] && values.Contains(value[..^1])).ToList();
            if (marked.Count > 0)
            {
                note(
                    $"in '{table.Header[column]}', {Words.List(marked.Select(value => $"'{value}' and '{value[..^1]}'"), 3)} "
                        + "count as two. If they are one, spell them alike."
                );
            }
        }
    }

    private static int Accents(string value) =>
        value.Count(letter =>
            !char.IsAscii(letter) && (char.IsLetter(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark)
        );
}
