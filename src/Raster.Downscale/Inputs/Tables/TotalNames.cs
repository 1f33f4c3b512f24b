using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>What the names of a key's values tell of which holds which.</summary>
internal static partial class TotalNames
{
    /// <summary>Whether a name can be nothing but the sum of all others.</summary>
    public static bool IsGrandTotal(string value) => NameIndex.Fold(value) is "total" or "totals" or "sum" or "allcrops";

    /// <summary>The same in other languages.</summary>
    public static bool IsWholeOfTable(string value) =>
        IsGrandTotal(value)
        || NameIndex.Fold(value) is "all" or "grandtotal" or "insgesamt" or "ackerlandinsgesamt" or "ensemble" or "合计" or "всего";

    public static bool NamesTotal(string value) => IsGrandTotal(value) || TotalWord().IsMatch(Plain(value));

    /// <summary>The values that one holds by its name.</summary>
    public static string[] PartsOf(string value, List<string> values)
    {
        var name = Plain(value);
        var others = values.FindAll(other => other != value);

        // "Fruits and vegetables", beside both.
        if (name.Split(" and ") is { Length: > 1 } joined && joined.All(part => others.Exists(other => Plain(other) == part)))
            return [.. others.Where(other => joined.Contains(Plain(other)))];

        // "Wheat, all" beside "Wheat, spring".
        if (TotalWord().Match(name) is { Success: true, Index: > 3 } word)
            return [.. others.Where(other => Plain(other).StartsWith(name[..word.Index], StringComparison.Ordinal) && !NamesTotal(other))];

        // Eurostat's codes nest by their trailing zeros: C1000 holds C1100, which holds C1110.
        if (value.EndsWith('0') && values.TrueForAll(EurostatCrop().IsMatch) && !values.TrueForAll(CellKinds.IsYear))
            return [.. others.Where(other => other.StartsWith(value.TrimEnd('0'), StringComparison.Ordinal))];

        // SORGHUM beside KHARIF SORGHUM, and Weizen beside Winterweizen.
        return [.. others.Where(other => Season().Match(Plain(other)) is { Success: true } match && match.Groups[1].Value == name)];
    }

    private static string Plain(string value) => NameIndex.FoldLetters(value).Replace('_', ' ');

    [GeneratedRegex(
        @"(?<!\p{L})((sub)?tota(l|ls|les|is|le|ux)|^all|(?<=[,-] )all|all$|insgesamt|zusammen|gesamt|summe|ensemble|tod[oa]s|ogolem|razem|"
            + @"toplam|jumlah|всего|"
            + @"итого)(?!\p{L})"
            + @"(?!.*\bother\b)|\bprimary$|\b(equivalent|eqv)\)?$|[合总小]计|[合総]計"
    )]
    private static partial Regex TotalWord();

    [GeneratedRegex("^([A-Z][0-9]{4}([A-Z_][A-Z0-9_]*)?|ARA|UAA|PECR|ARA[0-9]+|PECR[0-9]+)$")]
    private static partial Regex EurostatCrop();

    [GeneratedRegex(@"^(?:kharif|rabi|winter|spring|summer|sommer|autumn|irrigated) ?(.+?)(?: \(.*\))?$")]
    private static partial Regex Season();
}
