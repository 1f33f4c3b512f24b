using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Reads some columns of a table as numbers, and says how it took their marks.</summary>
internal sealed class NumberCells(string name, TableSettings settings, TextTable table, int[] columns, Action<string> note)
{
    private const int MostProblemsOfAKind = 10;

    private NumberStyle Style => field ??= NumberStyle.Of(DecimalMark(), settings.Missing, settings.Zero);

    private NumberStyle TypedStyle => field ??= Style with { Decimal = '.' };

    /// <summary>Null if it is neither a number nor a mark.</summary>
    public double? Parse(TextRow row, int column) => (row.IsTyped(column) ? TypedStyle : Style).Parse(row[column]);

    public double[] Read(List<TextRow> rows)
    {
        var problems = new ProblemList();
        var numbers = Read(rows, problems);
        problems.ThrowIfAny();
        return numbers;
    }

    /// <summary>The value cells, row by row.</summary>
    public double[] Read(List<TextRow> rows, ProblemList problems)
    {
        var cells = rows.SelectMany(row => columns.Select(column => (Row: row, Column: column, Text: row[column])));
        var numbers = new double[(long)rows.Count * columns.Length];
        var marks = new SortedDictionary<string, int>(StringComparer.Ordinal);
        var badCells = 0;
        foreach (var (index, (row, column, text)) in cells.Index())
        {
            var number = Parse(row, column);
            if (number is null && badCells < MostProblemsOfAKind)
            {
                badCells++;
                problems.Add(table.LocationOf(row, column), NotANumber(text, column, isLast: badCells == MostProblemsOfAKind));
            }
            numbers[index] = number ?? double.NaN;
            if (number is double.NaN || (number == 0 && !text.Contains('0')))
            {
                var mark = $"{(text.Length == 0 ? "empty" : $"'{text}'")} as {(number == 0 ? "0" : "unknown")}";
                marks[mark] = marks.GetValueOrDefault(mark) + 1;
            }
        }
        if (marks.Count > 0)
        {
            var readings = Words.List(marks.Select(mark => $"{mark.Key} in {Words.Count(mark.Value, "cell")}"));
            var ofColumn = settings.X is null ? "" : $" of '{table.Header[columns[0]]}'";
            note($"read {readings}{ofColumn}.");
        }
        return numbers;
    }

    private string NotANumber(string text, int column, bool isLast)
    {
        if (text == PendingFormulas.Mark)
            return "This cell's formula has never been calculated. Open the workbook in Excel or LibreOffice, and save it.";

        var shown = text[..Math.Min(text.Length, 60)];
        var orIgnore = settings.Across.Length == 0 ? "" : ", or its column under 'ignore'";
        return $"'{shown}' in column '{table.Header[column]}' is not a number with '{Style.Decimal}' as its decimal mark. "
            + $"Correct it, or list it under 'missing' or 'zero'{orIgnore}."
            + (isLast ? " Further ones are not listed." : "");
    }

    private char DecimalMark()
    {
        if (settings.Decimal is { } declared)
        {
            return declared.Value switch
            {
                "." or "point" => '.',
                "," or "comma" => ',',
                _ => throw declared.Location.Error($"'decimal' must be \".\" or \",\", not '{declared}'."),
            };
        }

        // Rows that `where` drops are evidence too.
        var (mark, doubtful) = NumberStyle.FindDecimal(
            table.Rows.SelectMany(row => columns.Select(column => row.IsTyped(column) ? "" : row[column])),
            table.Separator
        );
        if (doubtful < 0)
            return mark!.Value;
        var row = table.Rows[doubtful / columns.Length];
        var column = columns[doubtful % columns.Length];
        if (mark is null)
        {
            throw table
                .LocationOf(row, column)
                .Error(
                    $"'{row[column]}' may hold decimals or thousands, and no other value tells which. "
                        + $"Add decimal: \".\" or decimal: \",\" to the table '{name}'."
                );
        }
        if (row[column].Contains(',') || table.Separator != ',')
        {
            note(
                $"numbers such as '{row[column]}' were read as having "
                    + $"{(row[column].Contains(mark.Value) ? "decimals" : "thousands")}. If that is wrong, set 'decimal'."
            );
        }

        return mark.Value;
    }
}
