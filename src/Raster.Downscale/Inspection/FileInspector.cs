using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Inputs;

namespace Raster.Downscale.Inspection;

/// <summary>Tells how a table, raster or vector file is read, and how a pipeline would declare it.</summary>
public static class FileInspector
{
    private const int MostParts = 20;

    /// <summary>Lines for people to read. Each sheet, variable or layer ends in YAML that is a first guess.</summary>
    /// <exception cref="PipelineException">The file is missing or cannot be read.</exception>
    public static IReadOnlyList<string> Describe(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var (files, written) = (new InputFiles(Environment.CurrentDirectory, new Notes()), new Text(path, new SourceLocation("inspect")));
        var file = files.FindAll(written)[0];
        var name = Snippet.NameFor(file.FullPath);
        (List<string> Parts, Func<Text?, IEnumerable<string>> Describe) kind = FileKinds.Of(file) switch
        {
            FileKind.Raster => (RasterFile.Variables(file), part => RasterInspection.Describe(files, written, name, part)),
            FileKind.Vector => (VectorFile.LayerNames(file), part => VectorInspection.Describe(file, path, name, part)),
            _ => (Archives.HasExtension(file.FullPath, [".xlsx", ".xlsm", ".xls"]) ? Workbook.Sheets(file) : [], part =>
                new TableInspection(file, part).Describe(path, name)
            ),
        };
        if (kind.Parts.Count <= 1)
            return [.. kind.Describe(null)];

        var rest = kind.Parts.Skip(MostParts).ToList();
        return
        [
            .. kind.Parts.Take(MostParts).SelectMany(part => kind.Describe(new Text(part, written.Location)).Append("")),
            .. rest.Count > 0 ? [$"It also holds {Words.List(rest, 200)}."] : Array.Empty<string>(),
        ];
    }
}
