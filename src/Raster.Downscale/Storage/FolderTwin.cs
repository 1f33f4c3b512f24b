using System.Runtime.InteropServices;

namespace Raster.Downscale.Storage;

/// <summary>
/// Lets a folder be changed out of sight. A twin made of hard links takes its name in one step, and hands it back in another. That needs
/// Linux, a local file system, and the right to write beside the folder.
/// </summary>
internal static partial class FolderTwin
{
    private const int MostEntries = 50_000;

    // AT_FDCWD and RENAME_EXCHANGE of renameat2(2).
    private const int WorkingFolder = -100;
    private const int Exchange = 2;

    /// <summary>
    /// Calls <paramref name="change"/> with the path that the real folder has while the twin stands in for it. Entries named
    /// <paramref name="leftOut"/> are not mirrored in the twin.
    /// </summary>
    public static void Change(string folder, string leftOut, Action<string> change)
    {
        var twin = TwinOf(folder);
        var mirrored = new HashSet<string>();
        if (!TrySwap(folder, twin, leftOut, mirrored))
        {
            change(folder);
            return;
        }
        try
        {
            change(twin);
        }
        finally
        {
            if (TryExchange(twin, folder))
            {
                // What was saved into the folder meanwhile is in the twin alone.
                foreach (var added in Directory.GetFiles(twin, "*", SearchOption.AllDirectories).Except(mirrored))
                {
                    var target = Path.Combine(folder, Path.GetRelativePath(twin, added));
                    Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                    File.Move(added, target, overwrite: true);
                }
                Sweep(folder);
            }
        }
        if (Directory.Exists(twin))
            throw new IOException($"{twin} could not take the place of {folder}.");
    }

    /// <summary>Deletes a twin that a killed run left behind. The folder itself has all of its files.</summary>
    public static void Sweep(string folder)
    {
        if (Directory.Exists(TwinOf(folder)))
            Directory.Delete(TwinOf(folder), recursive: true);
    }

    private static string TwinOf(string folder) =>
        Path.Combine(Path.GetDirectoryName(folder) ?? folder, $".{Path.GetFileName(folder)}.downscale-twin");

    private static bool TrySwap(string folder, string twin, string leftOut, HashSet<string> mirrored)
    {
        if (!OperatingSystem.IsLinux())
            return false;
        try
        {
            if (TryMirror(new DirectoryInfo(folder), twin, leftOut, mirrored) && TryExchange(twin, folder))
                return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or EntryPointNotFoundException)
        {
            // The change is then made in plain sight.
        }
        Sweep(folder);
        return false;
    }

    /// <summary>Copies a tree as hard links, and records each path made. False if a link fails or there are too many entries.</summary>
    private static bool TryMirror(DirectoryInfo from, string to, string leftOut, HashSet<string> mirrored)
    {
        var copy = Directory.CreateDirectory(to);
        if (OperatingSystem.IsLinux())
            copy.UnixFileMode = from.UnixFileMode;

        foreach (var entry in from.EnumerateFileSystemInfos().Where(entry => entry.Name != leftOut))
        {
            var target = Path.Combine(to, entry.Name);
            if (!mirrored.Add(target) || mirrored.Count > MostEntries)
                return false;
            var isMirrored = entry is DirectoryInfo { LinkTarget: null } inner
                ? TryMirror(inner, target, leftOut, mirrored)
                : Link(entry.FullName, target) == 0;
            if (!isMirrored)
                return false;
        }
        return true;
    }

    private static bool TryExchange(string first, string second) => Rename(WorkingFolder, first, WorkingFolder, second, Exchange) == 0;

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string existing, string added);

    [LibraryImport("libc", EntryPoint = "renameat2", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Rename(int fromFolder, string from, int toFolder, string to, uint flags);
}
