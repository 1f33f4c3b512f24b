using System.IO.Enumeration;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Rasters;

namespace Raster.Downscale.Inputs;

/// <summary>Finds the files that a pipeline names, and remembers all that were used.</summary>
internal sealed class InputFiles(string folder, Notes notes)
{
    private const int MostTiles = 50_000;

    private readonly SortedSet<string> _used = new(StringComparer.Ordinal);
    private readonly HashSet<string> _readWhole = [];

    public string Folder => folder;

    /// <summary>Full paths, sorted.</summary>
    public IReadOnlyCollection<string> Used => _used;

    /// <summary>
    /// Whether a file was read only for tables by zone. A rerun compares their figures zone by zone, and any other file as a whole.
    /// </summary>
    public bool IsOnlyStatistics(string path) => !_readWhole.Contains(path);

    public static string Resolve(Text path, string from)
    {
        if (path.Value.Contains("://", StringComparison.Ordinal) || path.Value.StartsWith("/vsi", StringComparison.Ordinal))
            throw path.Location.Error($"'{path}' is not on this computer. Only local files are used: download it first.");
        if (path.Value.Length == 0 || path.Value.Any(char.IsControl))
        {
            throw path.Location.Error(
                "This path is empty or holds a control character. Write it with / between folders; in double quotes, \\n"
                    + " and \\t are not a folder's start."
            );
        }

        if (path.Value[0] is '“' or '‘' or '„')
            throw path.Location.Error("This path stands in curly quotes, as a word processor makes them. Use straight ones, or none.");

        var text = path.Value.Replace('\\', '/');
        if (!OperatingSystem.IsWindows() && text is [var drive, ':', '/', ..] && char.IsAsciiLetter(drive))
        {
            throw path.Location.Error(
                $"'{path}' is on a Windows drive, which this computer does not have. "
                    + "Write the path from the pipeline's folder, so that it works on both."
            );
        }
        return Path.GetFullPath(
            text is ['~', '/', ..] ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + text[1..] : text,
            from
        );
    }

    public InputFile Find(Text path)
    {
        var file = FindStatistics(path);
        _readWhole.Add(file.FullPath);
        return file;
    }

    /// <summary>Finds the file of a table by zone.</summary>
    public InputFile FindStatistics(Text path)
    {
        var written = Resolve(path, folder);
        var full = File.Exists(written) ? written : Respelt(written);
        var file = new InputFile(full, InputFile.NameOf(full), path.Location);
        if (!File.Exists(full))
            throw file.Error(WhyNotFound(full));
        if (full != written)
            notes.Add("files", $"{InputFile.NameOf(written)} is spelt {file.Name} on the disk.");
        _used.Add(full);
        return file;
    }

    /// <summary>The files that a path with * or ? stands for, in order of their names, or else the one that it names.</summary>
    public List<InputFile> FindAll(Text path)
    {
        var pattern = Resolve(path, folder);
        if (!path.Value.AsSpan().ContainsAny('*', '?') || File.Exists(pattern))
            return [Find(path)];

        // A GIS leaves its own files beside the tiles.
        var found = Matches(pattern)
            .Where(match => File.Exists(match) && !Archives.HasExtension(match, [".xml", ".ovr", ".msk", ".prj", ".tfw", ".hdr", ".qml"]))
            .Take(MostTiles + 1)
            .Order(StringComparer.Ordinal)
            .ToList();
        if (found.Count is 0 or > MostTiles)
        {
            throw path.Location.Error(
                found.Count == 0
                    ? $"No file matches '{path}'. Paths start from the folder {folder}."
                    : $"More than {Words.Number(MostTiles)} files match '{path}'. Narrow the pattern."
            );
        }
        AddWhole(found);
        return found.ConvertAll(full => new InputFile(full, InputFile.NameOf(full), path.Location));
    }

    /// <summary>Opens a raster file, or the tiles that a pattern matches. The caller closes it.</summary>
    public RasterBand OpenRaster(Text path, Func<InputFile, RasterFile> open)
    {
        var files = FindAll(path);
        RasterBand raster = files is [var only]
            ? open(only)
            : new RasterMosaic(new InputFile(Resolve(path, folder), $"'{path}'", path.Location), files, open);
        AddParts(raster.Parts);
        return raster;
    }

    /// <summary>Adds the files that belong to one that was found, such as a shapefile's parts.</summary>
    public void AddParts(IEnumerable<string> paths) => AddWhole([.. paths.Where(File.Exists).Select(path => Path.GetFullPath(path))]);

    private void AddWhole(List<string> paths)
    {
        _used.UnionWith(paths);
        _readWhole.UnionWith(paths);
    }

    private static IEnumerable<string> Entries(string parent) =>
        Directory.Exists(parent) ? Directory.EnumerateFileSystemEntries(parent, "*", new EnumerationOptions()) : [];

    private static IEnumerable<string> Matches(string pattern) =>
        !pattern.AsSpan().ContainsAny('*', '?') || Directory.Exists(pattern)
            ? [pattern]
            : Matches(Path.GetDirectoryName(pattern)!)
                .SelectMany(Entries)
                .Where(entry => FileSystemName.MatchesSimpleExpression(Path.GetFileName(pattern), Path.GetFileName(entry)));

    /// <summary>Windows and macOS ignore case and the form of accents in names, so a pipeline written there may too.</summary>
    private static string Respelt(string path)
    {
        if (Path.Exists(path) || Path.GetDirectoryName(path) is not { } parent)
            return path;
        var name = NameIndex.FoldLetters(Path.GetFileName(path));
        return Entries(Respelt(parent)).Where(entry => NameIndex.FoldLetters(Path.GetFileName(entry)) == name).ToList() is [var only]
            ? only
            : path;
    }

    private string WhyNotFound(string path)
    {
        if (Directory.Exists(path))
            return "is a folder, not a file.";
        var nearest = Words.Nearest(
            Path.GetFileName(path),
            Entries(Path.GetDirectoryName(path)!).Take(5000).Select(entry => Path.GetFileName(entry)).Order(StringComparer.Ordinal)
        );
        return nearest.Length > 0 && Words.IsNear(Path.GetFileName(path), nearest)
            ? $"does not exist. The nearest name in that folder is '{nearest}'."
            : $"does not exist. Paths start from the folder {folder}.";
    }
}
