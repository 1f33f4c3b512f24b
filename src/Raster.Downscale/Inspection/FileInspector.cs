using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inspection.Tables;

namespace Raster.Downscale.Inspection;

/// <summary>Tells how a table, raster or vector file is read, and how a pipeline would declare it.</summary>
public static class FileInspector
{
    private const int MostParts = 20;

    private static readonly SourceLocation Command = new("inspect");

    /// <summary>Lines for people to read. Each sheet, variable or layer ends in YAML that is a first guess.</summary>
    /// <exception cref="PipelineException">The file is missing or cannot be read.</exception>
    public static IReadOnlyList<string> Describe(string path) => Describe(path, null, null, null);

    /// <summary>The same, with more to go by for a table.</summary>
    /// <param name="path">The file.</param>
    /// <param name="zones">A file of polygons, to find the columns by which the table joins it.</param>
    /// <param name="layer">The layer of that file, if it has several.</param>
    /// <param name="encoding">The table's code page, in place of the one that is found.</param>
    /// <exception cref="PipelineException">A file is missing or cannot be read.</exception>
    public static IReadOnlyList<string> Describe(string path, string? zones, string? layer, string? encoding)
    {
        ArgumentNullException.ThrowIfNull(path);
        var files = new InputFiles(Environment.CurrentDirectory, new Notes());
        var written = new Text(path, Command);
        var file = files.FindAll(written)[0];
        var name = Snippet.NameFor(file.FullPath);
        var kind = KindOf(file);
        if (kind == FileKind.Raster && zones is null)
            return Each(RasterFile.Variables(file), part => RasterInspection.Describe(files, written, name, part));
        if (kind == FileKind.Vector && zones is null)
            return Each(VectorFile.LayerNames(file), part => VectorInspection.Describe(file, path, name, part));
        if (kind == FileKind.Raster)
            throw file.Error("is a raster, which is joined to no zones. Inspect it alone.");

        var joined = zones is null ? null : ZonesIn(files.Find(new Text(zones, Command)), zones, layer);
        var tables = new TablesInFile(file, path, encoding is null ? null : new Text(encoding, Command), joined, files);
        return tables.Describe(name == joined?.Name ? $"{name}_figures" : name, MostParts);
    }

    /// <summary>GeoParquet of points is a table, as the layers that a run writes are.</summary>
    private static FileKind KindOf(InputFile file) =>
        GeoParquetFile.MetadataOf(file) is { HasOnlyPoints: false } ? FileKind.Vector : FileKinds.Of(file);

    private static JoinedZones ZonesIn(InputFile file, string path, string? layer)
    {
        if (KindOf(file) != FileKind.Vector)
            throw file.Error("is no file of polygons. Name the table first, and then its zones.");
        if (layer is null && VectorFile.LayerNames(file) is { Count: > 1 } layers)
            throw file.Error($"holds several layers: {Words.List(layers, 20)}. Choose one with --layer.");
        return VectorInspection.ForJoin(file, path, layer is null ? null : new Text(layer, Command));
    }

    /// <summary>Describes each of a file's variables or layers.</summary>
    private static List<string> Each(List<string> parts, Func<Text?, IEnumerable<string>> describe)
    {
        if (parts.Count <= 1)
            return [.. describe(null)];

        List<string> lines = [.. parts.Take(MostParts).SelectMany(part => describe(new Text(part, Command)).Append(""))];
        if (parts.Count > MostParts)
            lines.Add($"It also holds {Words.List(parts.Skip(MostParts), 200)}.");
        return lines;
    }
}
