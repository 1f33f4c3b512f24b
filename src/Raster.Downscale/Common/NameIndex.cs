using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Raster.Downscale.Common;

/// <summary>
/// Finds ids and names as different files spell them: 01001, 1001 and 1001.0 are one, and so are São Paulo and SAO PAULO.
/// An exact match wins, and a loose one counts only if it fits a single name.
/// </summary>
internal sealed partial class NameIndex
{
    public const int NotFound = -1;

    // Unicode normalisation is not available without ICU, so letters are folded by table.
    private const string Accented =
        "àáâãäåāăąạảấầẩẫậắằẳẵặçćĉčďđðèéêëēĕėęěẹẻẽếềểễệĝğģìíîïĩīįıỉịķĺļľłñńņňòóôõöøōŏőơọỏốồổỗộớờởỡợŕřśşšșţťțùúûüũūůűųưụủứừửữựýÿỳỹźżž";
    private const string Plain =
        "aaaaaaaaaaaaaaaaaaaaaccccdddeeeeeeeeeeeeeeeeegggiiiiiiiiiikllllnnnnoooooooooooooooooooooorrsssstttuuuuuuuuuuuuuuuuuyyyyzzz";

    private readonly Dictionary<string, int> _exact = [];
    private readonly Dictionary<string, int> _loose = [];

    public NameIndex(IEnumerable<string> names)
    {
        foreach (var (index, name) in names.Index())
        {
            _exact.TryAdd(name, index);
            var folded = Fold(name);
            _loose[folded] = _loose.ContainsKey(folded) ? NotFound : index;
        }
    }

    /// <summary>Numbers by size and before other names, which go by their characters.</summary>
    public static IComparer<string> Order { get; } =
        Comparer<string>.Create(
            (first, second) =>
            {
                static long Rank(string name) =>
                    long.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : long.MaxValue;
                return Rank(first).CompareTo(Rank(second)) is not 0 and var order ? order : string.CompareOrdinal(first, second);
            }
        );

    public int Find(string name) => _exact.TryGetValue(name, out var index) ? index : _loose.GetValueOrDefault(Fold(name), NotFound);

    /// <summary>Whether two spellings differ in case and spaces at most. Accents and leading zeros may tell two things apart.</summary>
    public static bool IsSameWord(string first, string second) =>
        Gap().Replace(first, "").Equals(Gap().Replace(second, ""), StringComparison.OrdinalIgnoreCase);

    public static string Fold(string name)
    {
        var digits = name.AsSpan().Trim();
        if (digits.IndexOf('.') is > 0 and var point && !digits[(point + 1)..].ContainsAnyExcept('0'))
            digits = digits[..point];
        if (!digits.IsEmpty && !digits.ContainsAnyExceptInRange('0', '9'))
            return digits.TrimStart('0') is { IsEmpty: false } number ? number.ToString() : "0";

        // 1_11 and 11_1 are two zones, so a gap between digits counts, unless it only groups thousands.
        var letters = FoldLetters(name);
        if (!letters.Any(letter => char.IsWhiteSpace(letter) || letter == '_'))
            return letters;
        var keepsGaps = !Thousands().IsMatch(letters);
        return Gap().Replace(letters, gap => keepsGaps && IsBetweenDigits(letters, gap) ? "_" : "");
    }

    private static bool IsBetweenDigits(string text, Match gap)
    {
        var after = gap.Index + gap.Length;
        return gap.Index > 0 && after < text.Length && char.IsAsciiDigit(text[gap.Index - 1]) && char.IsAsciiDigit(text[after]);
    }

    [GeneratedRegex(@"[\s_]+")]
    private static partial Regex Gap();

    [GeneratedRegex(@"^\s*[0-9]{1,3}(\s[0-9]{3})+\s*$")]
    private static partial Regex Thousands();

    /// <summary>Lower case without accents or invisible marks, and with a typewriter's apostrophes and dashes.</summary>
    public static string FoldLetters(string name)
    {
        var folded = new StringBuilder();
        foreach (var letter in name.ToLowerInvariant())
        {
            _ = letter switch
            {
                < '\u0080' => folded.Append(letter),
                'ß' => folded.Append("ss"),
                'İ' => folded.Append('i'),
                '‘' or '’' or '´' or 'ʼ' => folded.Append('\''),
                '‐' or '‑' or '–' or '—' => folded.Append('-'),
                _ when char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format => folded,
                _ => folded.Append(Accented.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var at ? Plain[at] : letter),
            };
        }
        return folded.ToString();
    }
}
