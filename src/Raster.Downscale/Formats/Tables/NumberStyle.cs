using System.Globalization;
using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>How a table writes its numbers: the decimal mark, and the marks that stand for zero or for an unknown.</summary>
internal sealed partial record NumberStyle(char Decimal, IReadOnlySet<string> Unknown, IReadOnlySet<string> Zero)
{
    private static readonly HashSet<string> UsualUnknown = new(
        [
            "",
            ".",
            "..",
            "...",
            "…",
            "X",
            "(D)",
            "(NA)",
            "(X)",
            "(S)",
            ":",
            "NA",
            "N/A",
            "#N/A",
            "NaN",
            "NULL",
            "None",
            "n.a.",
            "n.d.",
            "n.p.",
            "np",
            "s/d",
            "SD",
            "/",
            "#DIV/0!",
            "#VALUE!",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    public static NumberStyle Of(char mark, IEnumerable<Text> unknown, IEnumerable<Text> zero) =>
        new(mark, unknown.Select(text => text.Value).ToHashSet(), zero.Select(text => text.Value).ToHashSet());

    /// <summary>
    /// The decimal mark that the cells show. If all could be read either way, as 1.234 can, the separator's convention
    /// decides where that is safe; otherwise the mark is null, and the index points at such a cell.
    /// </summary>
    public static (char? Mark, int Doubtful) FindDecimal(IEnumerable<string> cells, char separator)
    {
        var points = 0;
        var commas = 0;
        var doubtful = -1;
        var doubtfulMark = '.';
        foreach (var (index, cell) in cells.Index())
        {
            if (!cell.AsSpan().ContainsAny('.', ','))
                continue;
            var asPoint = ParseDigits(cell, '.') is not null;
            var asComma = ParseDigits(cell, ',') is not null;
            if (asPoint && !asComma)
                points++;
            if (asComma && !asPoint)
                commas++;
            if (asPoint && asComma && doubtful < 0)
            {
                doubtful = index;
                doubtfulMark = cell.Contains(',') ? ',' : '.';
            }
        }

        if (points + commas > 0 || doubtful < 0)
            return (commas > points ? ',' : '.', -1);
        return (separator, doubtfulMark) switch
        {
            (',', _) or ('\t' or '|', '.') => ('.', doubtful),
            (';', ',') => (',', doubtful),
            _ => (null, doubtful),
        };
    }

    /// <summary>The cell's number, NaN for an unknown, or null if it is neither.</summary>
    public double? Parse(string cell)
    {
        // Most cells are plain digits, and no usual mark starts with one.
        if (cell is [>= '0' and <= '9', ..] && Zero.Count + Unknown.Count == 0)
            return ParseDigits(cell, Decimal);
        if (Zero.Contains(cell))
            return 0;
        if (Unknown.Contains(cell) || UsualUnknown.Contains(cell) || cell.StartsWith(": ", StringComparison.Ordinal))
            return double.NaN;
        if (cell is "-" or "–" or "—" or "(Z)")
            return 0;
        var number = ParseDigits(cell, Decimal);
        return number is -999 or -9999 || (number < 0 && IsUnknown(number.Value)) ? double.NaN : number;
    }

    /// <summary>A mark of -1 is also written -1.0.</summary>
    private bool IsUnknown(double number) => Unknown.Any(mark => ParseDigits(mark, '.') == number);

    private static double? ParseDigits(string cell, char mark)
    {
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        var otherMark = mark == '.' ? ',' : '.';
        if (!cell.Contains(otherMark) && double.TryParse(cell.Replace(',', '.'), Plain, CultureInfo.InvariantCulture, out var plain))
            return double.IsFinite(plain) ? plain : null;

        var match = Written().Match(cell);
        var whole = match.Groups["whole"].Value;
        var fraction = match.Groups["fraction"].Value;
        if (!match.Success || whole.Contains(mark) || (fraction.Length > 0 && fraction[0] != mark))
        {
            // "1.234 e" matches as a grouped whole number, though its point may be the decimal mark.
            var flag = match.Groups["flag"];
            return flag.Success ? ParseDigits(cell[..flag.Index], mark) : null;
        }
        var digits = string.Concat(whole.Where(char.IsAsciiDigit)) + fraction.Replace(',', '.');
        return (match.Groups["minus"].Success ? -1 : 1) * double.Parse(digits, CultureInfo.InvariantCulture);
    }

    /// <summary>Thousands in groups of three or as in India, and Eurostat's flag letters after a space.</summary>
    [GeneratedRegex(
        @"^(?<minus>[-\u2212])?"
            + @"(?<whole>[1-9][0-9]{0,2}(?<gap>[.,' \u00A0\u2009\u202F\u2019])[0-9]{3}(\k<gap>[0-9]{3}){0,5}"
            + "|[1-9][0-9]?(,[0-9]{2}){1,5},[0-9]{3}"
            + "|[0-9]{1,20})"
            + "(?<fraction>[.,][0-9]+)?"
            + "(?<flag> [bcdefnprsuz]{1,3})?$"
    )]
    private static partial Regex Written();
}
