namespace Raster.Downscale.Formats;

internal enum FileKind
{
    Table,
    Raster,
    Vector,
}

/// <summary>Tells kinds of file apart by their names, and an archive by what it holds.</summary>
internal static class FileKinds
{
    public static IReadOnlyList<string> RasterExtensions { get; } = [".tif", ".tiff", ".nc", ".nc4", ".asc", ".img", ".bil", ".flt"];

    public static IReadOnlyList<string> VectorExtensions { get; } = [".gpkg", ".shp", ".geojson", ".json", ".fgb"];

    public static FileKind Of(InputFile file)
    {
        var names = Archives.IsZip(file.FullPath)
            ? Archives.Members(file).ConvertAll(member => member.Name)
            : [Archives.IsGzip(file.FullPath) ? file.FullPath[..^3] : file.FullPath];
        bool HasAny(IEnumerable<string> extensions) => names.Exists(name => Archives.HasExtension(name, extensions));

        // Rasters come before the other vector formats, since a .json beside one may be only its metadata.
        if (HasAny([".shp", ".gpkg"]))
            return FileKind.Vector;
        if (HasAny([.. RasterExtensions, ".vrt"]))
            return FileKind.Raster;
        return HasAny(VectorExtensions) ? FileKind.Vector : FileKind.Table;
    }
}
