using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Raster.Downscale.Formats;

/// <summary>Decodes a text file by its byte-order mark, the encoding declared for it, or else what its bytes can be.</summary>
internal sealed class TextFile
{
    private readonly Func<Stream> _open;

    /// <summary>
    /// The bytes come from <paramref name="open"/>, as often as they are needed. With <paramref name="knownWords"/>, which the text is
    /// likely to have, its code page is looked for; without, that is Windows-1252.
    /// </summary>
    public TextFile(InputFile file, Func<Stream> open, long mostBytes, Text? declared = null, IEnumerable<string>? knownWords = null)
    {
        _open = open;
        var start = Start(256);
        var marked = start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        var named = declared is null ? null : Named(declared);
        var (badLine, isMostlyUtf8, hasZero) = Scan(file, mostBytes);
        var isMarkedUtf8 = start is [0xEF, 0xBB, 0xBF, ..];
        Encoding = marked ?? (isMarkedUtf8 ? Encoding.UTF8 : named) ?? (badLine == 0 ? Encoding.UTF8 : CodePages.Western);
        IsAssumed = marked is null && named is null && badLine > 0;

        if (IsAssumed && !hasZero && knownWords is not null)
            Encoding = CodePages.Of(Start(CodePages.BytesSampled), knownWords);

        if (hasZero && Encoding is not (UnicodeEncoding or UTF32Encoding))
            throw file.Error("is not a text file.");

        // A file that mixes encodings would spell one name in two ways.
        if (badLine > 0 && (Encoding is UTF8Encoding || (IsAssumed && isMostlyUtf8 && Encoding.IsSingleByte)))
        {
            throw new SourceLocation(file.Name, badLine).Error(
                named is UTF8Encoding
                    ? "This line is not in UTF-8, which 'encoding' declares. Remove that setting, or name the true encoding."
                    : "The file is in UTF-8, but this line is not. "
                        + "Retype its accented letters, or set 'encoding' if the whole file is in another."
            );
        }
    }

    public Encoding Encoding { get; }

    /// <summary>Whether the file is not Unicode, and its code page had to be guessed.</summary>
    public bool IsAssumed { get; }

    public static string ReadAll(InputFile file, long mostBytes)
    {
        try
        {
            using var reader = new TextFile(file, () => File.OpenRead(file.FullPath), mostBytes).Open();
            return reader.ReadToEnd();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw file.Error($"cannot be read: {error.Message}");
        }
    }

    public static PipelineException TooLarge(InputFile file, long mostBytes) =>
        file.Error(
            $"holds more than the {Words.Number(mostBytes >> 20)} MB that such a file may have. "
                + "Split it, or keep only the part that you need."
        );

    /// <summary>For text in a file that names no encoding: UTF-8 if it can be that, and else Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePages.Western).GetString(bytes);

    public TextReader Open() => new StreamReader(_open(), Encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);

    public byte[] Start(int bytes)
    {
        var start = new byte[bytes];
        using var stream = _open();
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private static Encoding Named(Text name)
    {
        var label = name.Value.ToUpperInvariant().Replace('_', '-') switch
        {
            "UTF8" or "UTF-8-SIG" => "utf-8",
            "UTF16" => "utf-16",
            "LATIN-1" => "latin1",
            "MACROMAN" or "MAC-ROMAN" => "macintosh",
            ['C', 'P', '1', '2', '5', var digit] => "windows-125" + digit,
            _ => name.Value,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(label) ?? Encoding.GetEncoding(label);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw name.Location.Error($"'{name}' is not a known encoding. Common ones are utf-8, utf-16, windows-1252 and gbk.");
        }
    }

    /// <summary>The first line that is not UTF-8, or 0; whether most accented letters are; and whether any byte is 0.</summary>
    private (int BadLine, bool IsMostlyUtf8, bool HasZero) Scan(InputFile file, long mostBytes)
    {
        // Other encodings make a valid sequence now and then by chance.
        const int Convincing = 2;
        using var stream = _open();
        if (stream.CanSeek && stream.Length > mostBytes)
            throw TooLarge(file, mostBytes);

        var bytes = new byte[1 << 16];
        var letters = new char[1 << 16];
        var line = 1;
        var badLine = 0;
        var extraBytes = 0L; // Beyond one for each letter, so only valid multi-byte sequences add to it.
        var invalidBytes = 0L;
        var hasZero = false;
        var carried = 0; // The start of a sequence that the last block cut in two.
        var total = 0L;
        var isFinalBlock = false;
        while (!isFinalBlock)
        {
            if (total > mostBytes)
                throw TooLarge(file, mostBytes);
            var count = stream.Read(bytes, carried, bytes.Length - carried);
            total += count;
            isFinalBlock = count == 0;

            var rest = bytes.AsSpan(0, carried + count);
            hasZero |= rest.Contains((byte)0);
            while (true)
            {
                var status = Utf8.ToUtf16(rest, letters, out var used, out var made, replaceInvalidSequences: false, isFinalBlock);
                line += rest[..used].Count((byte)'\n');
                extraBytes += used - made;
                rest = rest[used..];
                if (status != OperationStatus.InvalidData)
                    break;
                if (badLine == 0)
                    badLine = line;
                invalidBytes++;
                rest = rest[1..];
            }
            rest.CopyTo(bytes);
            carried = rest.Length;
        }
        return (badLine, extraBytes >= Convincing * invalidBytes, hasZero);
    }
}
