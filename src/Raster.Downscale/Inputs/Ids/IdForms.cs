using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Ids;

/// <summary>The forms in which ids are compared. Two ids of the same form may be one zone.</summary>
internal static partial class IdForms
{
    public static bool IsNumber(string id) => id.Length > 0 && NameIndex.Fold(id).All(char.IsAsciiDigit);

    /// <summary>Part by part, so that 19 and 15 meet 19 and 015.</summary>
    public static string ByParts(string[] parts) => string.Join('\0', parts.Select(NameIndex.Fold));

    /// <summary>
    /// Without punctuation, so that "St. Clair" meets ST CLAIR, and "Acari (RN)" meets Acari and RN. A name stays apart from what
    /// qualifies it, or "Itagi (BA)" would be Itagibá.
    /// </summary>
    public static string ByWords(IEnumerable<string> parts)
    {
        if (!parts.Any(part => part.Any(char.IsLetter)))
            return NameIndex.Fold(DigitGap().Replace(string.Join(' ', parts), " "));
        var names = parts.SelectMany(part => Qualifier().Split(part)).Select(name => NameIndex.Fold(Punctuation().Replace(name, " ")));
        return string.Join('|', names.Where(name => name.Length > 0));
    }

    /// <summary>The code and the name of "01 - Ain" or "30 Viken"; null if the id is not both.</summary>
    public static (string Code, string Name)? CodeAndName(string id) =>
        CodeThenName().Match(id) is { Success: true } match ? (match.Groups[1].Value, match.Groups[2].Value) : null;

    /// <summary>One number from several, with the later ones padded to their widths. Null if they are no numbers, or too wide.</summary>
    public static string? Padded(string[] parts, int[] widths)
    {
        var digits = Array.ConvertAll(parts, NameIndex.Fold);
        if (!parts.Skip(1).All(IsNumber) || digits.Skip(1).Where((part, index) => part.Length > widths[index]).Any())
            return null;
        return NameIndex.Fold(digits[0] + string.Concat(digits.Skip(1).Select((part, index) => part.PadLeft(widths[index], '0'))));
    }

    /// <summary>"1. Tamil Nadu", "Manitoba 5" and "Kosovo*" without the serial number or the mark of a footnote.</summary>
    public static string Undecorated(string id, bool hasFootnoteNumbers)
    {
        var name = Decoration().Replace(id, "");
        return hasFootnoteNumbers ? StatCanMarks.WithoutFootnotes(name) : name;
    }

    /// <summary>"Acari" from "Acari (RN)" or "Acari - RN"; null if nothing qualifies the name.</summary>
    public static string? Unqualified(string id) => Qualified().Match(id) is { Success: true } match ? match.Groups[1].Value : null;

    [GeneratedRegex(@"[(\[,/]| - |(?<=\p{L})-(?=[0-9])")]
    private static partial Regex Qualifier();

    [GeneratedRegex(@"^([A-Z]{0,2}[0-9][0-9A-Z]*)\s+(?:-\s+)?(\p{L}.*)$")]
    private static partial Regex CodeThenName();

    [GeneratedRegex(@"\p{P}")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"(?<=[0-9])[-_/](?=[0-9])")]
    private static partial Regex DigitGap();

    [GeneratedRegex(@"^[0-9]{1,3}\.\s*(?=\p{L})|(?<=\p{L})\s*(\*+|\(?[0-9]{1,2}\)|\[[0-9]{1,2}\]|[¹²³⁴⁵⁶⁷⁸⁹]+)$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"^(.*\S)(?:\s*\([^()]+\)|\s*\[[^\[\]]+\]| - \p{Lu}{2})$")]
    private static partial Regex Qualified();
}
