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
        var files = new InputFiles(Environment.CurrentDirectory, new Notes());
        var written = new Text(path, new SourceLocation("inspect"));
        var file = files.FindAll(written)[0];
        var name = Snippet.NameFor(file.FullPath);
        var kind = FileKinds.Of(file);
        IEnumerable<string> DescribePart(Text? part) =>
            kind switch
            {
                FileKind.Raster => RasterInspection.Describe(files, written, name, part),
                FileKind.Vector => VectorInspection.Describe(file, path, name, part),
                _ => new TableInspection(file, part).Describe(path, name),
            };

        var parts = PartsOf(file, kind);
        if (parts.Count <= 1)
            return [.. DescribePart(null)];

        var lines = new List<string>();
        foreach (var part in parts.Take(MostParts))
        {
            lines.AddRange(DescribePart(new Text(part, written.Location)));
            lines.Add("");
        }
        if (parts.Count > MostParts)
            lines.Add($"It also holds {Words.List(parts.Skip(MostParts), 200)}.");
        return lines;
    }

    /// <summary>The names of a file's variables, layers or sheets.</summary>
    private static List<string> PartsOf(InputFile file, FileKind kind) =>
        kind switch
        {
            FileKind.Raster => RasterFile.Variables(file),
            FileKind.Vector => VectorFile.LayerNames(file),
            _ when Archives.HasExtension(file.FullPath, [".xlsx", ".xlsm", ".xls"]) => Workbook.Sheets(file),
            _ => [],
        };
}
