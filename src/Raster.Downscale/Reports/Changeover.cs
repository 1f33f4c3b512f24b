namespace Raster.Downscale.Reports;

/// <summary>
/// Puts a draft's files in place of a folder's earlier outputs, by renaming alone. All the old ones leave before the first new one comes,
/// and run.json leaves first and comes last. Wherever that is cut short, <see cref="Settle"/> brings the old ones back.
/// </summary>
internal sealed class Changeover(string folder)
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
        foreach (var name in old.Prepend(RunRecord.FileName).Where(name => File.Exists(Path.Combine(folder, name))))
            Move(name, folder, Leaving, onMove);
        Directory.Move(Leaving, Gone);
        foreach (var name in fresh.Append(RunRecord.FileName))
            Move(name, Draft, folder, onMove);
    }

    /// <summary>Undoes a changeover that was not finished, and deletes the draft.</summary>
    public void Settle()
    {
        if (Directory.Exists(Gone) && File.Exists(Path.Combine(Draft, RunRecord.FileName)))
        {
            foreach (var name in RunRecord.FilesListedIn(Draft).Where(name => OutputFolder.IsOutputIn(folder, name)))
                File.Delete(Path.Combine(folder, name));
            Directory.Move(Gone, Leaving);
        }
        if (Directory.Exists(Leaving))
        {
            var names = Directory.GetFiles(Leaving, "*", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Leaving, path));
            foreach (var name in names.OrderBy(name => name == RunRecord.FileName))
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
