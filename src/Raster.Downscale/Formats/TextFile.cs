using System.Text;
using System.Text.Unicode;

namespace Raster.Downscale.Formats;

/// <summary>Decodes a text file by its byte-order mark, the encoding declared for it, or else what its bytes can be.</summary>
internal static class TextFile
{
    /// <summary>The text, and whether Windows-1252 had to be assumed.</summary>
    public static (string Text, bool Assumed) Read(InputFile file, long mostBytes, Text? declared = null)
    {
        byte[] bytes;
        try
        {
            if (new FileInfo(file.FullPath).Length > mostBytes)
                throw file.Error($"is larger than the {Words.Number(mostBytes >> 20)} MB that such a file may be.");
            bytes = File.ReadAllBytes(file.FullPath);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw file.Error($"cannot be read: {error.Message}");
        }

        var encoding = declared is not null
            ? Named(declared)
            : bytes switch
            {
                [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
                [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
                _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
            };
        using var reader = new StreamReader(new MemoryStream(bytes), encoding ?? Windows1252, detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd();
        return text.Contains('\0') ? throw file.Error("is not a text file.") : (text, encoding is null);
    }

    /// <summary>For text in a file that names no encoding: UTF-8 if it can be that, and else Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252).GetString(bytes);

    private static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private static Encoding Named(Text name)
    {
        var label = name.Value.ToUpperInvariant() switch
        {
            "UTF8" or "UTF-8-SIG" => "utf-8",
            "LATIN-1" => "latin1",
            _ => name.Value,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(label) ?? Encoding.GetEncoding(label);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw name.Place.Error($"'{name}' is not a known encoding. Common ones are utf-8, utf-16, windows-1252 and latin1.");
        }
    }
}
