using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Splits CSV and its kin into cells, by the separator under which the header is found.</summary>
internal static partial class DelimitedText
{
    private const string Separators = "\t;|,";
    private const int LettersSampled = 1 << 20;

    public static TextTable Read(Func<TextReader> open, TableLayout layout)
    {
        var letters = new char[LettersSampled];
        string start;
        using (var reader = open())
            start = new string(letters, 0, reader.ReadBlock(letters));

        var separator = Separators.MaxBy(candidate =>
            layout.Score([.. Split(new StringReader(start), candidate).Take(HeaderSearch.RowsSearched)])
        );
        return layout.Arrange(separator, [.. Split(open(), separator)]);
    }

    private static IEnumerable<TextRow> Split(TextReader text, char separator)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(text, settings);
        var pool = new CellPool();
        var isFirst = true;
        var isEurostat = false;
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            var cells = parser.Record ?? [];

            // Eurostat's TSV holds all its keys in the first cell: freq,crops,geo\TIME_PERIOD.
            if (isFirst && separator == '\t' && cells.Length > 1)
            {
                var keys = EurostatKeys().Match(cells[0]);
                if (keys.Success)
                {
                    isEurostat = true;
                    cells[0] = keys.Groups[1].Value;
                }
            }
            if (isEurostat && cells.Length > 0)
                cells = [.. cells[0].Split(','), .. cells[1..]];

            for (var column = 0; column < cells.Length; column++)
                cells[column] = pool.Clean(cells[column], column);
            if (cells.AsSpan().ContainsAnyExcept(""))
            {
                isFirst = false;
                yield return new TextRow(line, cells);
            }
        }
    }

    [GeneratedRegex(@"^(\w+(?:,\w+)*)\\\w+$")]
    private static partial Regex EurostatKeys();
}
