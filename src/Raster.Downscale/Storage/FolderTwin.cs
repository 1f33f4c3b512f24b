using System.Runtime.InteropServices;

namespace Raster.Downscale.Storage;

/// <summary>
/// Lets a folder be changed out of sight. A twin made of hard links takes its name in one step, and hands it back in another. That needs
/// Linux, a local file system, and the right to write beside the folder.
/// </summary>
internal static partial class FolderTwin
{
    private const int MostEntries = 50_000;
    private const int WorkingFolder = -100,
        Exchange = 2;

    /// <summary>
    /// Makes a change to the folder, under whatever path it has meanwhile. Entries with the name left out are not seen until
    /// it is made.
    /// </summary>
    public static void Change(string folder, string leftOut, Action<string> change)
    {
        var (twin, mirrored) = (TwinOf(folder), new HashSet<string>());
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
            if (Rename(WorkingFolder, twin, WorkingFolder, folder, Exchange) == 0)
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

    /// <summary>Deletes what a killed run left beside a folder, which the folder itself has all of.</summary>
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
            bool Mirror(DirectoryInfo from, string to)
            {
                Directory.CreateDirectory(to).UnixFileMode = OperatingSystem.IsLinux() ? from.UnixFileMode : default;
                return from.EnumerateFileSystemInfos()
                    .Where(entry => entry.Name != leftOut)
                    .All(entry =>
                        mirrored.Add(Path.Combine(to, entry.Name))
                        && mirrored.Count <= MostEntries
                        && (
                            entry is DirectoryInfo { LinkTarget: null } inner
                                ? Mirror(inner, Path.Combine(to, entry.Name))
                                : Link(entry.FullName, Path.Combine(to, entry.Name)) == 0
                        )
                    );
            }

            if (Mirror(new DirectoryInfo(folder), twin) && Rename(WorkingFolder, twin, WorkingFolder, folder, Exchange) == 0)
                return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or EntryPointNotFoundException)
        {
            // The change is then made in plain sight.
        }
        Sweep(folder);
        return false;
    }

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string existing, string added);

    [LibraryImport("libc", EntryPoint = "renameat2", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Rename(int fromFolder, string from, int toFolder, string to, uint flags);
}
