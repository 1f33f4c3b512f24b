using Raster.Downscale.Formats;

namespace Raster.Downscale.Inputs;

/// <summary>Finds the files that a pipeline names, and remembers all that were used.</summary>
internal sealed class InputFiles(string folder)
{
    private readonly SortedSet<string> _used = new(StringComparer.Ordinal);

    public string Folder => folder;

    /// <summary>Full paths, sorted.</summary>
    public IReadOnlyCollection<string> Used => _used;

    /// <summary>The full paths of the tables, and whether each was read as points.</summary>
    public HashSet<(string Path, bool AsPoints)> Tables { get; } = [];

    public bool IsOnlyStatistics(string path) => Tables.Contains((path, false)) && !Tables.Contains((path, true));

    public static string Resolve(Text path, string from)
    {
        if (path.Value.Contains("://", StringComparison.Ordinal) || path.Value.StartsWith("/vsi", StringComparison.Ordinal))
            throw path.Place.Error($"'{path}' is not on this computer. Only local files are used: download it first.");
        if (path.Value.Length == 0 || path.Value.Any(char.IsControl))
            throw path.Place.Error("This path is empty or holds a control character. Write it with / between folders.");
        var text = path.Value.Replace('\\', '/');
        return Path.GetFullPath(
            text is ['~', '/', ..] ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + text[1..] : text,
            from
        );
    }

    public InputFile Find(Text path)
    {
        var full = Resolve(path, folder);
        var file = new InputFile(full, InputFile.NameOf(full), path.Place);
        if (!File.Exists(full))
            throw file.Error(WhyNotFound(full));
        _used.Add(full);
        return file;
    }

    /// <summary>Adds the files that belong to one that was found, such as a shapefile's parts.</summary>
    public void AddParts(IEnumerable<string> paths) => _used.UnionWith(paths.Where(File.Exists).Select(path => Path.GetFullPath(path)));

    private string WhyNotFound(string path)
    {
        if (Directory.Exists(path))
            return "is a folder, not a file.";
        var parent = new DirectoryInfo(Path.GetDirectoryName(path)!);
        var siblings = parent.Exists
            ? parent.EnumerateFiles("*", new EnumerationOptions()).Take(5000).Select(file => file.Name).Order(StringComparer.Ordinal)
            : null;
        var nearest = Words.Nearest(Path.GetFileName(path), siblings ?? Enumerable.Empty<string>());
        return nearest.Length > 0 && Words.IsNear(Path.GetFileName(path), nearest)
            ? $"does not exist. The nearest name in that folder is '{nearest}'."
            : $"does not exist. Paths start from the folder {folder}.";
    }
}
