using System.IO.Compression;

namespace Raster.Downscale.Formats;

/// <summary>Looks into zip files, as downloads come.</summary>
internal static class Archives
{
    public static bool IsZip(string path) => path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase);

    public static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static bool HasExtension(string name, IEnumerable<string> extensions) =>
        extensions.Any(extension => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase));

    /// <summary>The names and unpacked sizes of its files, without those that macOS adds.</summary>
    public static List<(string Name, long Bytes)> Members(InputFile file)
    {
        try
        {
            using var zip = ZipFile.OpenRead(file.FullPath);
            return
            [
                .. zip.Entries.Where(entry => entry.Name is not ("" or ['.', '_', ..])).Select(entry => (entry.FullName, entry.Length)),
            ];
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw file.Error($"cannot be unpacked; it may be cut short or damaged. Get a new copy. {error.Message}");
        }
    }

    /// <summary>The one member that is of a kind.</summary>
    public static string Only(InputFile file, IReadOnlyList<string> names, string kind)
    {
        if (names.Count == 0)
            throw file.Error($"holds no {kind}.");
        if (names.Count > 1)
            throw file.Error($"holds more than one {kind}: {Words.List(names)}. Unpack it, and name the one to use.");
        return names[0];
    }
}
