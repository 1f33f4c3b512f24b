namespace Raster.Downscale.Storage;

/// <summary>
/// Puts a draft's files in place of a folder's earlier ones, by renaming alone. All the old ones leave before the first new one comes,
/// and the manifest leaves first and comes last. Wherever that is cut short, <see cref="Settle"/> brings the old ones back.
/// </summary>
/// <param name="folder">The folder whose files are replaced.</param>
/// <param name="manifest">The name of the file that lists the others.</param>
/// <param name="filesListedIn">Reads the names from the manifest in a given folder.</param>
/// <param name="mayDelete">Given the folder and a listed name, whether that file exists and is safe to delete.</param>
internal class FileSwap(string folder, string manifest, Func<string, List<string>> filesListedIn, Func<string, string, bool> mayDelete)
{
    public const string WorkName = ".downscale-draft";

    public string Draft => Path.Combine(Work, "new");

    private string Work => Path.Combine(folder, WorkName);

    private string Leaving => Path.Combine(Work, "leaving");

    // The same folder, once all the old files are in it.
    private string Gone => Path.Combine(Work, "gone");

    /// <summary>
    /// Names are relative to the folder. Old ones that are not there are passed over. <paramref name="onMove"/> is for tests.
    /// </summary>
    public void Replace(IEnumerable<string> old, IEnumerable<string> fresh, Action? onMove = null)
    {
        Directory.CreateDirectory(Leaving);
        foreach (var name in old.Prepend(manifest).Where(name => File.Exists(Path.Combine(folder, name))))
            Move(name, folder, Leaving, onMove);
        Directory.Move(Leaving, Gone);
        foreach (var name in fresh.Append(manifest))
            Move(name, Draft, folder, onMove);
    }

    /// <summary>Undoes a swap that was not finished, and deletes the draft.</summary>
    public void Settle()
    {
        if (Directory.Exists(Gone) && File.Exists(Path.Combine(Draft, manifest)))
        {
            foreach (var name in filesListedIn(Draft).Where(name => mayDelete(folder, name)))
                File.Delete(Path.Combine(folder, name));
            Directory.Move(Gone, Leaving);
        }
        if (Directory.Exists(Leaving))
        {
            var names = Directory.GetFiles(Leaving, "*", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Leaving, path));
            foreach (var name in names.OrderBy(name => name == manifest))
                Move(name, Leaving, folder, null);
        }
        if (Directory.Exists(Work))
            Directory.Delete(Work, recursive: true);
    }

    private static void Move(string name, string from, string to, Action? onMove)
    {
        onMove?.Invoke();
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(to, name))!);
        File.Move(Path.Combine(from, name), Path.Combine(to, name), overwrite: true);
    }
}
