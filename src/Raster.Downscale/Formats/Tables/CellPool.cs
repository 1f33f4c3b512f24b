using System.Globalization;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Tidies cells, and hands out one string for all that are alike, since ids and crops repeat down a long table.</summary>
internal sealed class CellPool
{
    private const int MostInColumn = 100_000,
        MostColumns = 64;

    private readonly HashSet<string>?[] _seen = new HashSet<string>[MostColumns];
    private readonly List<bool[]> _masks = [];

    public string Clean(string cell, int column)
    {
        // Pasted text brings invisible marks, and DOS ends a file with one.
        cell = cell.Trim();
        if (cell is [< '!' or > '~', ..] or [.., < '!' or > '~'])
            cell = cell.Trim('\uFEFF', '\u200B', '\u200E', '\u200F', '\u2060', '\u001A').Trim();

        // East Asian keyboards type digits and Latin letters at full width.
        if (cell.AsSpan().ContainsAnyInRange('０', 'ｚ') && cell.All(letter => letter is < '\u0080' or (>= '！' and <= '～')))
            cell = string.Concat(cell.Select(letter => letter < '！' ? letter : (char)(letter - '！' + '!')));

        // Exports keep Excel from dropping leading zeros by writing ="007" or '007.
        if (cell is ['=', '"', .. var quoted, '"'])
            cell = quoted;
        else if (cell is ['\'', >= '0' and <= '9', ..] && cell.Skip(1).All(letter => letter is (>= '0' and <= '9') or '.'))
            cell = cell[1..];

        var seen = _seen[Math.Min(column, MostColumns - 1)] ??= [];

        // A column with so many different cells is one of figures, and looking them up would only cost time.
        if (seen.Count >= MostInColumn && cell.Contains('.'))
            return cell;
        if (seen.TryGetValue(cell, out var same))
            return same;
        if (seen.Count < MostInColumn)
            seen.Add(cell);
        return cell;
    }

    /// <summary>Hands out one array for all rows that have their numbers in the same columns.</summary>
    public bool[] Share(bool[] typed)
    {
        if (_masks.Find(mask => mask.AsSpan().SequenceEqual(typed)) is { } same)
            return same;
        if (_masks.Count < MostColumns)
            _masks.Add(typed);
        return typed;
    }

    /// <summary>A value from a file that has types, and whether it is a number.</summary>
    public (string Text, bool IsNumber) Of(object? value, int column) =>
        value switch
        {
            null => ("", false),
            string text => (Clean(text, column), false),
            DateTime time => (Clean(Iso(time), column), false),
            DateOnly day => Of(day.ToDateTime(TimeOnly.MinValue), column),
            double or float or decimal or int or long or short or sbyte or byte or uint or ulong or ushort or System.Numerics.BigInteger =>
                (Clean(Convert.ToString(value, CultureInfo.InvariantCulture)!, column), true),
            _ => (Clean(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "", column), false),
        };

    private static string Iso(DateTime time) =>
        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
}
