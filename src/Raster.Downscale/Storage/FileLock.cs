namespace Raster.Downscale.Storage;

/// <summary>A lock that the system keeps on an open file, and so lets go of when its process dies.</summary>
internal static class FileLock
{
    // EWOULDBLOCK on Linux and on macOS, and the sharing violation of Windows.
    private static readonly int[] Taken = [11, 35, unchecked((int)0x80070020)];

    /// <summary>Null if another holds the lock. The file goes when this is closed.</summary>
    public static FileStream? TryAlone(string path) =>
        Try(() => new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose));

    /// <summary>Null if another holds the lock alone.</summary>
    public static FileStream? TryShared(string path) =>
        Try(() => new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.Read, 0));

    public static FileStream Wait(string path, Action throwIfCancelled)
    {
        while (true)
        {
            if (TryAlone(path) is { } held)
                return held;
            throwIfCancelled();
            Thread.Sleep(100);
        }
    }

    private static FileStream? Try(Func<FileStream> open)
    {
        try
        {
            return open();
        }
        catch (IOException error) when (Taken.Contains(error.HResult))
        {
            return null;
        }
    }
}
