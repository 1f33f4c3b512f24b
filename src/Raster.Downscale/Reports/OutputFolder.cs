using Raster.Downscale.Formats;
using Raster.Downscale.Inputs;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Reports;

/// <summary>
/// Replaces a folder's outputs. Everything is written in a hidden folder inside it and renamed only when all is whole,
/// run.json last. Files that the previous run listed and this one does not write are removed, so that two runs never mix.
/// </summary>
internal sealed class OutputFolder(string path, IReadOnlyList<OutputFile> files, bool hasReport, IReadOnlyCollection<string> inputs)
{
    /// <summary>The hidden folder in which a partitioned run keeps its results.</summary>
    public const string StoreName = ".partitions";

    private readonly HashSet<string> _inputs = [.. inputs.Select(RealPath)];

    /// <summary>All that a run writes but its record.</summary>
    public IReadOnlyList<string> Files { get; } =
    [.. files.SelectMany(file => file.Names), .. hasReport ? [ReportPage.FileName] : Array.Empty<string>()];

    private IEnumerable<string> Names => Files.Append(RunRecord.FileName);

    private SourceLocation Location => new(InputFile.NameOf(path));

    /// <summary>Makes the folder if need be, and keeps other runs out of it until the lock is disposed.</summary>
    public static FolderLock Lock(string folder, bool isShared)
    {
        try
        {
            return new FolderLock(folder, isShared);
        }
        catch (FolderLockedException)
        {
            throw new SourceLocation(InputFile.NameOf(folder)).Error(
                "Another run is using this output folder, and holds its lock. Wait until it ends, or choose another folder with --out."
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(folder, error);
        }
    }

    private static PipelineException CannotWrite(string folder, Exception error) =>
        new SourceLocation(InputFile.NameOf(folder)).Error(
            $"The outputs cannot be written here. {error.Message} Check the free space and your rights, and close any program that "
                + "holds the files open. Earlier outputs are as they were."
        );

    /// <summary>Whether a name from a run.json, which anyone may have edited, is that of an output file inside the folder.</summary>
    public static bool IsOutputIn(string folder, string name) =>
        !name.Contains('\0')
        && Path.GetFullPath(name, folder)
            .StartsWith(Path.TrimEndingDirectorySeparator(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal)
        && Path.GetExtension(name) is ".tif" or ".qml" or ".parquet" or ".csv" or ".gpkg" or ".nc" or ".png" or ".pgw" or ".xml" or ".html"
        && File.Exists(Path.GetFullPath(name, folder));

    /// <summary>Clears up after a run that was killed. Call with the folder locked.</summary>
    public void Recover()
    {
        FolderTwin.Sweep(RealPath(Path.TrimEndingDirectorySeparator(path)));
        new Changeover(path).Settle();
    }

    /// <summary>A hash of the size and time of each output, which tells whether they are still as a run left them.</summary>
    public string Stamp() =>
        Digest.Of(
            Files
                .Select(name => new FileInfo(FullPath(name)))
                .Select(file => file.Exists ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : "")
        );

    /// <summary>Throws if writing would destroy an input, or is bound to stop half-way.</summary>
    public void RefuseClashes()
    {
        foreach (var target in Names.Select(FullPath))
        {
            var name = InputFile.NameOf(target);
            if (IsInput(target))
                throw Location.Error($"The output {name} would overwrite an input. Rename the step, or choose another output folder.");
            if (Directory.Exists(target))
            {
                throw Location.Error(
                    $"The output {name} cannot be written, because a folder has that name. Move it, or choose another output folder."
                );
            }

            for (var folder = Path.GetDirectoryName(target); folder is not null; folder = Path.GetDirectoryName(folder))
            {
                if (File.Exists(folder))
                {
                    throw Location.Error(
                        $"The output {name} cannot be written, because {InputFile.NameOf(folder)} is a file. "
                            + "Move it, or choose another output folder."
                    );
                }
            }
        }
    }

    /// <summary>The files of the previous run that <see cref="Replace"/> will remove.</summary>
    public List<string> Outdated() =>
        RunRecord.FilesListedIn(path).Except(Names).Where(name => IsOutputIn(path, name) && !IsInput(FullPath(name))).ToList();

    /// <summary>Writes the report and the record last, and only those if the other files in the folder are to stay.</summary>
    public void Replace(RunRecord record, Action<string> writeReport, Workspace workspace, bool keepsFiles)
    {
        var changeover = new Changeover(path);
        void Draft(string name, Action<string> write)
        {
            var target = Path.Combine(changeover.Draft, name);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            write(target);

            // Some file systems tell of a full disk only now.
            using var written = File.OpenHandle(target, access: FileAccess.Write, share: FileShare.ReadWrite);
            RandomAccess.FlushToDisk(written);
        }

        try
        {
            if (!keepsFiles)
            {
                workspace.Progress.Map(
                    "writing",
                    files.Count,
                    index => files[index].Effort,
                    index => workspace.Memory.Admit(files[index].Bytes, () =>
                    {
                        Draft(files[index].Name, files[index].Write);
                        return index;
                    })
                );
            }
            if (hasReport)
                Draft(ReportPage.FileName, writeReport);
            Draft(RunRecord.FileName, record.Write);
            if (keepsFiles)
            {
                string[] rewritten = hasReport ? [ReportPage.FileName, RunRecord.FileName] : [RunRecord.FileName];
                foreach (var name in rewritten)
                    File.Move(Path.Combine(changeover.Draft, name), FullPath(name), overwrite: true);
            }
            else
            {
                Commit();
            }
        }
        // A limit on the size of files shows as an argument out of range.
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            throw CannotWrite(path, error);
        }
        finally
        {
            changeover.Settle();
        }
    }

    /// <summary>A path with every symbolic link in it followed.</summary>
    private static string RealPath(string fullPath)
    {
        if (Path.GetDirectoryName(fullPath) is not { } folder)
            return fullPath;
        var file = new FileInfo(Path.Combine(RealPath(folder), Path.GetFileName(fullPath)));
        var target = file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true);
        return target is null ? file.FullName : RealPath(target.FullName);
    }

    private bool IsInput(string fullPath) => _inputs.Contains(RealPath(fullPath));

    private string FullPath(string name) => Path.GetFullPath(name, path);

    private void Commit()
    {
        var outdated = Outdated();
        if (File.Exists(FullPath(RunRecord.FileName)) && HoldsOnlyOutputs(outdated))
        {
            var realPath = RealPath(Path.TrimEndingDirectorySeparator(path));
            FolderTwin.Change(realPath, FileSwap.WorkName, folder => SwapFiles(folder, outdated));
        }
        else
        {
            SwapFiles(path, outdated);
        }
    }

    private void SwapFiles(string folder, List<string> outdated)
    {
        // A GIS keeps a map's statistics and overviews beside it, and would go on showing the old ones.
        var old = outdated.Concat(Files).SelectMany(name => new[] { name, name + ".aux.xml", name + ".ovr" });
        var changeover = new Changeover(folder);
        try
        {
            changeover.Replace(old, Files);
        }
        finally
        {
            changeover.Settle();
        }

        var subfolders = outdated.Select(name => Path.GetDirectoryName(Path.GetFullPath(name, folder))!).Distinct();
        foreach (var subfolder in subfolders)
        {
            if (!Directory.EnumerateFileSystemEntries(subfolder).Any())
                Directory.Delete(subfolder);
        }
    }

    /// <summary>A folder that also holds the user's own work, or links to elsewhere, is never swapped.</summary>
    private bool HoldsOnlyOutputs(List<string> outdated)
    {
        var own = Names
            .Concat(outdated)
            .Select(name => name.Split('/')[0])
            .Concat([FileSwap.WorkName, StoreName, FolderLock.FileName, "slurm-logs"])
            .ToHashSet();
        return new DirectoryInfo(path)
            .EnumerateFileSystemInfos()
            .All(entry => entry.LinkTarget is null && own.Contains(entry.Name.Replace(".aux.xml", "", StringComparison.Ordinal)));
    }
}
