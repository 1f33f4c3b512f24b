using Raster.Downscale.Formats;

namespace Raster.Downscale.Reports;

/// <summary>
/// Replaces a folder's outputs. Everything is written in a hidden folder inside it and renamed only when all is whole,
/// run.json last. Files that the previous run listed and this one does not write are removed, so that two runs never mix.
/// </summary>
internal sealed class OutputFolder(string path, IReadOnlyList<OutputFile> files, IReadOnlyCollection<string> inputs)
{
    private const string DraftPrefix = ".downscale-";

    private readonly HashSet<string> _inputs = [.. inputs.Select(RealPath)];

    private IEnumerable<string> Names => files.Select(file => file.Name).Append(RunRecord.FileName);

    private Place Place => new(InputFile.NameOf(path));

    /// <summary>Throws if writing would destroy an input, or is bound to stop half-way.</summary>
    public void RefuseClashes()
    {
        foreach (var target in Names.Select(FullPath))
        {
            var name = InputFile.NameOf(target);
            if (IsInput(target))
                throw Place.Error($"The output {name} would overwrite an input. Rename the step, or choose another output folder.");
            if (Directory.Exists(target))
            {
                throw Place.Error(
                    $"The output {name} cannot be written, because a folder has that name. Move it, or choose another output folder."
                );
            }

            for (var folder = Path.GetDirectoryName(target); folder is not null; folder = Path.GetDirectoryName(folder))
            {
                if (File.Exists(folder))
                {
                    throw Place.Error(
                        $"The output {name} cannot be written, because {InputFile.NameOf(folder)} is a file. "
                            + "Move it, or choose another output folder."
                    );
                }
            }
        }
    }

    /// <summary>The files of the previous run that <see cref="Replace"/> will remove.</summary>
    public List<string> Outdated() =>
        RunRecord
            .FilesListedIn(path)
            .Except(Names)
            .Where(name =>
                !name.Contains('\0')
                && FullPath(name)
                    .StartsWith(Path.TrimEndingDirectorySeparator(path) + Path.DirectorySeparatorChar, StringComparison.Ordinal)
                && Path.GetExtension(name) is ".tif" or ".parquet" or ".csv"
                && File.Exists(FullPath(name))
                && !IsInput(FullPath(name))
            )
            .ToList();

    public void Replace(RunRecord record, Stages stages)
    {
        var draft = Path.Combine(path, DraftPrefix + Path.GetRandomFileName());
        var touched = false;
        try
        {
            foreach (var name in Names)
                Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(draft, name))!);
            stages.Map(
                "writing",
                files.Count,
                index => files[index].Effort,
                index =>
                {
                    files[index].Write(Path.Combine(draft, files[index].Name));
                    return index;
                }
            );
            record.Write(Path.Combine(draft, RunRecord.FileName));
            foreach (var name in Names)
                Directory.CreateDirectory(Path.GetDirectoryName(FullPath(name))!);

            touched = true;
            Commit(draft);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Place.Error(
                $"The outputs cannot be written here. {error.Message} Check the free space and your rights, and close any program that "
                    + "holds the files open. "
                    + (
                        touched
                            ? "Some are new and some old, and there is no run.json until a run succeeds."
                            : "Earlier outputs are as they were."
                    )
            );
        }
        finally
        {
            if (Directory.Exists(draft))
                Directory.Delete(draft, recursive: true);
        }
    }

    /// <summary>A path with every symbolic link in it followed.</summary>
    private static string RealPath(string fullPath)
    {
        if (Path.GetDirectoryName(fullPath) is not { } folder)
            return fullPath;
        var file = new FileInfo(Path.Combine(RealPath(folder), Path.GetFileName(fullPath)));
        return file.LinkTarget is not null && file.ResolveLinkTarget(returnFinalTarget: true) is { } target
            ? RealPath(target.FullName)
            : file.FullName;
    }

    private bool IsInput(string fullPath) => _inputs.Contains(RealPath(fullPath));

    private string FullPath(string name) => Path.GetFullPath(name, path);

    private void Commit(string draft)
    {
        var outdated = Outdated();
        File.Delete(FullPath(RunRecord.FileName));
        foreach (var target in outdated.Select(FullPath))
        {
            File.Delete(target);
            DeleteSidecars(target);
            if (
                !Directory.EnumerateFileSystemEntries(Path.GetDirectoryName(target)!).Any()
                && !Names.Any(name => Path.GetDirectoryName(FullPath(name)) == Path.GetDirectoryName(target))
            )
            {
                Directory.Delete(Path.GetDirectoryName(target)!);
            }
        }
        foreach (var name in Names)
        {
            DeleteSidecars(FullPath(name));
            File.Move(Path.Combine(draft, name), FullPath(name), overwrite: true);
        }
    }

    /// <summary>A GIS keeps a map's statistics and overviews beside it, and would go on showing the old ones.</summary>
    private static void DeleteSidecars(string target)
    {
        File.Delete(target + ".aux.xml");
        File.Delete(target + ".ovr");
    }
}
