namespace Raster.Downscale.Storage;

internal sealed class FolderLockedException : IOException;

/// <summary>Keeps two runs out of one output folder. Shards, which only add partitions, may share it with one another.</summary>
internal sealed class FolderLock : IDisposable
{
    public const string FileName = ".downscale.lock";

    private readonly List<string> _made = [];
    private readonly FileStream _held;

    /// <exception cref="FolderLockedException">Another run holds the lock.</exception>
    public FolderLock(string folder, bool isShared)
    {
        var missing = Path.TrimEndingDirectorySeparator(folder);
        while (!isShared && !Directory.Exists(missing))
        {
            _made.Add(missing);
            missing = Path.GetDirectoryName(missing)!;
        }
        Directory.CreateDirectory(folder);

        var path = Path.Combine(folder, FileName);
        var held = isShared ? FileLock.TryShared(path) : FileLock.TryAlone(path);
        _held = held ?? throw new FolderLockedException();
    }

    /// <summary>A run that wrote nothing leaves no empty folders behind.</summary>
    public void Dispose()
    {
        _held.Dispose();
        try
        {
            foreach (var folder in _made.TakeWhile(folder => !Directory.EnumerateFileSystemEntries(folder).Any()))
                Directory.Delete(folder);
        }
        catch (IOException)
        {
            // Another run has just moved in.
        }
    }
}
