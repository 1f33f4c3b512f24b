using System.Text;
using UtfUnknown;

namespace Raster.Downscale.Formats;

/// <summary>Finds the code page of text that is not Unicode.</summary>
internal static class CodePages
{
    public const int BytesSampled = 1 << 20;

    // Windows-1252 comes first, and so wins a tie.
    private static readonly (int Number, string Name)[] Common =
    [
        (1252, "windows-1252"),
        (1250, "windows-1250"),
        (1254, "windows-1254"),
        (1257, "windows-1257"),
        (1251, "windows-1251"),
        (1253, "windows-1253"),
        (1255, "windows-1255"),
        (1256, "windows-1256"),
        (1258, "windows-1258"),
        (936, "gbk"),
        (950, "big5"),
        (932, "shift_jis"),
        (949, "euc-kr"),
        (51932, "euc-jp"),
        (874, "windows-874"),
        (20866, "koi8-r"),
        (866, "cp866"),
        (28592, "iso-8859-2"),
        (850, "ibm850"),
        (10000, "macintosh"),
    ];

    public static Encoding Western => Numbered(1252);

    /// <summary>As 'encoding' takes it.</summary>
    public static string NameOf(Encoding encoding) => Array.Find(Common, page => page.Number == encoding.CodePage).Name ?? encoding.WebName;

    /// <summary>
    /// The code page in which the text has most of some words that it should have. Failing those, the statistics of its bytes tell other
    /// scripts from the Latin one, but are not trusted among that one's code pages.
    /// </summary>
    public static Encoding Of(byte[] sample, IEnumerable<string> knownWords)
    {
        const int MostWords = 200;
        var words = knownWords
            .Where(word => !Ascii.IsValid(word))
            .Select(word => word.ToLowerInvariant())
            .Distinct()
            .Take(MostWords)
            .ToList();
        var guess = IsOtherScript(sample) ? Detect(sample) : null;
        if (words.Count == 0)
            return guess ?? Western;

        int Hits(Encoding encoding)
        {
            var text = encoding.GetString(sample).ToLowerInvariant();
            return words.Count(word => text.Contains(word, StringComparison.Ordinal));
        }

        return Common.Select(page => Numbered(page.Number)).Prepend(guess ?? Western).MaxBy(Hits)!;
    }

    /// <summary>The Latin code page, other than Windows-1252, that the text's statistics point to; null if none.</summary>
    public static Encoding? OtherLatin(byte[] sample)
    {
        // These are letters in Central European and Turkish code pages, and signs or Icelandic letters in Windows-1252.
        const string Odd = "³¹¿¥£¯¾¼ðþýÐÞÝøæèìòùõû\u008d\u009d\u008f";
        var text = Western.GetString(sample);
        var isOdd = Enumerable.Range(1, Math.Max(0, text.Length - 2)).Any(at => Odd.Contains(text[at]) && char.IsLetter(text[at + 1]));
        return isOdd && Detect(sample) is { CodePage: 1250 or 1254 or 1257 or 28592 or 28599 } found ? found : null;
    }

    /// <summary>Latin text has its accented letters among plain ones. Other scripts have whole words of bytes above 127.</summary>
    private static bool IsOtherScript(byte[] sample)
    {
        var high = 0;
        var besideHigh = 0;
        for (var at = 0; at < sample.Length; at++)
        {
            if (sample[at] is < 0x80 or 0xA0)
                continue;
            high++;
            var run = (at > 0 && sample[at - 1] >= 0x80 ? 1 : 0) + (at + 1 < sample.Length && sample[at + 1] >= 0x80 ? 1 : 0);
            besideHigh += run;
        }

        // In "ção" two bytes have one such neighbour each, and in a word of another script most have two.
        return besideHigh > 1.05 * high || (besideHigh > 0.5 * high && Detect(sample) is { IsSingleByte: false });
    }

    private static Encoding? Detect(byte[] sample)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var found = CharsetDetector.DetectFromBytes(sample).Detected?.Encoding;
        return found?.CodePage switch
        {
            null or 65001 or 20127 => null,
            54936 => Numbered(936),
            51949 => Numbered(949),
            _ => found,
        };
    }

    private static Encoding Numbered(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page)!;
}
