using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Checks on the cells that say what a row is about.</summary>
internal static class KeyCells
{
    public static void RefuseEmpty(TextTable table, List<TextRow> rows, IEnumerable<int> columns, ProblemList problems)
    {
        foreach (var column in columns)
        {
            if (rows.FindIndex(row => row[column].Length == 0) is >= 0 and var empty)
            {
                problems.Add(
                    table.PlaceOf(rows[empty], column),
                    $"This row has no {table.Header[column]}. Fill it in on every row, also below "
                        + "a merged cell; if it is a second line of headings, keep only one."
                );
            }
        }
    }

    public static void RefuseTwoSpellings(TextTable table, List<TextRow> rows, IEnumerable<int> columns, ProblemList problems)
    {
        foreach (var column in columns)
        {
            var spellings = rows.DistinctBy(row => row[column]).GroupBy(row => NameIndex.Fold(row[column]));
            if (spellings.FirstOrDefault(group => group.Count() > 1)?.ToList() is [var first, var second, ..])
            {
                problems.Add(
                    table.PlaceOf(second, column),
                    $"'{second[column]}' is spelt '{first[column]}' on line {first.Line}. Spell it one way."
                );
            }
        }
    }
}
