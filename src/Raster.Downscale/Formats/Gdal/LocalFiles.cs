using System.Text;
using System.Xml;
using System.Xml.Linq;
using Raster.Downscale.Formats.Rasters;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>Opens files through the allowed drivers, having made sure that they lead to no other computer.</summary>
internal static class LocalFiles
{
    private static readonly string[] LocalPrefixes = ["/vsizip/", "/vsigzip/", "/vsitar/"];

    // Each is for one driver, and the @ keeps the others from warning of it. Left to itself, GDAL reads a GeoJSON's 02-01-01 as a
    // date, and applies a NetCDF's valid range in the wrong units.
    private static readonly string[] Options = ["@DATE_AS_STRING=YES", "@HONOUR_VALID_RANGE=NO"];

    public static Dataset OpenRaster(InputFile file, string? variable = null)
    {
        RefuseRemoteSources(file, file.FullPath, []);
        if (ClassicNetCdf.IsCutShort(file.FullPath))
            throw file.Error("is shorter than its header says; it was cut short or damaged. Get a new copy.");
        if (FileKinds.IsNetCdf(file.FullPath))
            GdalLibrary.RequireNetCdf(file.NamedAt);
        var packed = Packed(file, FileKinds.RasterExtensions, "raster");
        var name = variable is null ? packed ?? file.FullPath : $"NETCDF:\"{packed ?? file.FullPath}\":{variable}";

        // The sources of a packed VRT could not be looked at first.
        string[] drivers = [.. GdalLibrary.RasterDrivers.Where(driver => packed is null || driver != "VRT")];
        const string Wanted = "a raster (GeoTIFF, NetCDF, ASCII grid, VRT, IMG or BIL)";
        var dataset = Open(file, name, Native.OpenRaster, drivers, Wanted);
        if (!IsAsciiReadAsIntegers(dataset))
            return dataset;
        dataset.Dispose();
        return Open(file, name, Native.OpenRaster, drivers, Wanted, "DATATYPE=Float64");
    }

    public static Dataset OpenVector(InputFile file) =>
        Open(
            file,
            Packed(file, FileKinds.VectorExtensions, "shapefile or other file of shapes") ?? file.FullPath,
            Native.OpenVector,
            GdalLibrary.VectorDrivers,
            "polygons (GeoPackage, shapefile, GeoJSON, TopoJSON, FlatGeobuf or GeoParquet)"
        );

    /// <summary>A VRT and its sources at any depth, of which GDAL lists only the first.</summary>
    public static HashSet<string> Sources(InputFile file)
    {
        var seen = new HashSet<string>();
        RefuseRemoteSources(file, file.FullPath, seen);
        return seen;
    }

    /// <summary>The error for a read that GDAL has just reported as failed.</summary>
    public static PipelineException Damaged(InputFile file) =>
        file.Error($"cannot be read to its end; it may be cut short or damaged. Get a new copy. GDAL says: {Native.LastError()}.");

    /// <summary>GDAL's name for what an archive holds; null if the file is none. The shapefiles of one folder are its layers.</summary>
    private static string? Packed(InputFile file, IReadOnlyList<string> extensions, string kind)
    {
        if (!Archives.IsZip(file.FullPath))
            return Archives.IsGzip(file.FullPath) ? "/vsigzip/" + file.FullPath : null;
        var names = Archives
            .Members(file)
            .Select(member => member.Name.Replace('\\', '/'))
            .Where(name => Archives.HasExtension(name, extensions))
            .ToList();
        var folders = names
            .Where(name => Archives.HasExtension(name, [".shp"]))
            .Select(name => name[..(name.LastIndexOf('/') + 1)])
            .Distinct()
            .ToList();
        var member = names.Count > 1 && folders.Count == 1 ? folders[0] : Archives.Only(file, names, kind);
        return $"/vsizip/{file.FullPath}/{member}".TrimEnd('/');
    }

    /// <summary>GDAL takes a grid with no decimal point for Int32, which has no nan and wraps large numbers.</summary>
    private static bool IsAsciiReadAsIntegers(Dataset dataset) =>
        dataset.Driver == "AAIGrid" && Native.GDALGetRasterDataType(Native.GDALGetRasterBand(dataset, 1)) == Native.Int32;

    private static Dataset Open(InputFile file, string name, int kind, string[] drivers, string wanted, string? option = null)
    {
        GdalLibrary.Require();
        Native.CPLErrorReset();
        var dataset = Native.GDALOpenEx(name, kind | Native.OpenVerbose, [.. drivers, null], [.. Options, option, null], 0);
        if (dataset.IsInvalid)
            throw file.Error($"cannot be read as {wanted}. GDAL says: {Native.LastError()}.");
        return dataset;
    }

    /// <summary>The file behind a name such as NETCDF:"a.nc":rain or /vsizip/a.zip/b.tif.</summary>
    private static string FileBehind(string source)
    {
        var path = source.Split('"') is [_, var quoted, _] ? quoted : source.Replace("/vsizip/", "", StringComparison.Ordinal);
        var zip = path.IndexOf(".zip/", StringComparison.OrdinalIgnoreCase);
        return zip > 0 ? path[..(zip + ".zip".Length)] : path;
    }

    /// <summary>A file is a VRT by its content, whatever its name, and its sources may be VRTs in turn.</summary>
    private static void RefuseRemoteSources(InputFile file, string path, HashSet<string> seen)
    {
        if (!seen.Add(path) || !File.Exists(path))
            return;
        try
        {
            using var stream = File.OpenRead(path);
            var start = new byte[1024];
            var length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            if (!Encoding.Latin1.GetString(start, 0, length).Contains("<VRTDataset", StringComparison.Ordinal))
                return;

            stream.Position = 0;
            using var reader = XmlReader.Create(stream);
            var sources = XDocument
                .Load(reader)
                .Descendants()
                .Where(element => element.Name.LocalName.ToUpperInvariant() is "SOURCEFILENAME" or "SOURCEDATASET");
            foreach (var source in sources.Select(element => element.Value.Trim()))
            {
                var bare = LocalPrefixes.Aggregate(source, (rest, prefix) => rest.Replace(prefix, "/", StringComparison.Ordinal));
                if (bare.Contains("://", StringComparison.Ordinal) || bare.Contains("/vsi", StringComparison.Ordinal))
                    throw file.Error($"is a VRT that reads from '{source}'. Only local files are read: download the data first.");

                // A source that is not marked as relative to the VRT starts from the working folder.
                RefuseRemoteSources(file, Path.GetFullPath(FileBehind(source), Path.GetDirectoryName(path)!), seen);
                if (File.Exists(FileBehind(source)))
                    RefuseRemoteSources(file, Path.GetFullPath(FileBehind(source)), seen);
            }
        }
        catch (Exception error) when (error is XmlException or IOException or UnauthorizedAccessException)
        {
            throw file.Error($"cannot be read: {error.Message}");
        }
    }
}
