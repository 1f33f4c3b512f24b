using Raster.Downscale.Formats;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Reports;

/// <summary>Keeps two runs out of one output folder. Shards, which only add partitions, may share it with one another.</summary>
internal sealed class FolderLock : IDisposable
{
    public const string FileName = ".downscale.lock";

    private readonly List<string> _made = [];
    private readonly FileStream _held;

    public FolderLock(string folder, bool isShared)
    {
        var (location, path) = (new SourceLocation(InputFile.NameOf(folder)), Path.Combine(folder, FileName));
        try
        {
            for (
                var missing = Path.TrimEndingDirectorySeparator(folder);
                !isShared && !Directory.Exists(missing);
                missing = Path.GetDirectoryName(missing)!
            )
            {
                _made.Add(missing);
            }
            Directory.CreateDirectory(folder);
            _held = (isShared ? FileLock.TryShared(path) : FileLock.TryAlone(path))
                ?? throw location.Error(
                    "Another run is using this output folder, and holds its lock. Wait until it ends, or choose another folder with --out."
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw OutputFolder.CannotWrite(folder, error);
        }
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
