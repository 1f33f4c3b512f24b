namespace Raster.Downscale.Formats;

internal enum FileKind
{
    Table,
    Raster,
    Vector,
}

/// <summary>Tells kinds of file apart by their names, and a NetCDF file or an archive by what it holds.</summary>
internal static class FileKinds
{
    public static IReadOnlyList<string> RasterExtensions { get; } = [".tif", ".tiff", ".nc", ".nc4", ".asc", ".img", ".bil", ".flt"];

    public static IReadOnlyList<string> VectorExtensions { get; } = [".gpkg", ".shp", ".geojson", ".topojson", ".json", ".fgb"];

    /// <summary>By its first bytes, which for NetCDF-4 are HDF5's.</summary>
    public static bool IsNetCdf(string path) =>
        FirstBytes(path) is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5] or [0x89, (byte)'H', (byte)'D', (byte)'F'];

    /// <summary>The first four; none if the file cannot be read.</summary>
    public static byte[] FirstBytes(string path)
    {
        var start = new byte[4];
        try
        {
            using var stream = File.OpenRead(path);
            stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
        return start;
    }

    public static FileKind Of(InputFile file)
    {
        if (IsNetCdf(file.FullPath))
            return FileKind.Raster;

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
