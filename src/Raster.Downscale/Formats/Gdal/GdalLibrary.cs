using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>Finds the system's GDAL and sets it up to read local files of known formats, and nothing else.</summary>
internal static class GdalLibrary
{
    public const string PathVariable = "DOWNSCALE_GDAL";

    // 30 is GDAL 3.4, the oldest with every call that the binding makes.
    private const int OldestAbi = 30,
        NewestAbi = 50;

    private static readonly Lazy<nint> Handle = new(Load);

    public static string[] RasterDrivers { get; } = ["GTiff", "netCDF", "AAIGrid", "VRT", "HFA", "EHdr"];

    public static string[] VectorDrivers { get; } = ["GPKG", "ESRI Shapefile", "GeoJSON", "TopoJSON", "FlatGeobuf"];

    public static string Version
    {
        get
        {
            Require();
            return Native.Text(Native.GDALVersionInfo("RELEASE_NAME"));
        }
    }

    /// <summary>Call before the first use of <see cref="Native"/>, so that a missing library is an error that says what to do.</summary>
    public static void Require() => _ = Handle.Value;

    /// <summary>Conda's GDAL has this driver in a package of its own.</summary>
    public static void RequireNetCdf(SourceLocation location)
    {
        Require();
        if (Native.GDALGetDriverByName("netCDF") == 0)
            throw location.Error("This GDAL has no driver for NetCDF. With conda, install libgdal-netcdf, and activate its environment.");
    }

    public static unsafe void Start()
    {
        NativeLibrary.SetDllImportResolver(typeof(GdalLibrary).Assembly, (name, _, _) => name == Native.Library ? Handle.Value : 0);
        Native.CPLSetErrorHandler(NativeLibrary.GetExport(Handle.Value, "CPLQuietErrorHandler"));
        Native.CPLSetConfigOption("GDAL_VRT_ENABLE_PYTHON", "NO");
        Native.CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
        Native.CPLHTTPSetFetchCallback(&RefuseFetch, 0);
        Native.OSRSetPROJEnableNetwork(0);
        Native.GDALSetCacheMax64(128L << 20);

        // A program that had GDAL running before keeps its drivers.
        var startedHere = Native.GDALGetDriverCount() == 0;
        Native.GDALAllRegister();
        string[] kept = [.. RasterDrivers, .. VectorDrivers, "COG", "PNG", "MEM", "Memory", "SQLite"];
        for (var index = Native.GDALGetDriverCount() - 1; startedHere && index >= 0; index--)
        {
            var driver = Native.GDALGetDriver(index);
            if (!kept.Contains(Native.Text(Native.GDALGetDriverShortName(driver))))
                Native.GDALDeregisterDriver(driver);
        }
    }

    /// <summary>Answers any request, such as for a GeoJSON's linked CRS, with an empty CPLHTTPResult whose status is a failure.</summary>
    [UnmanagedCallersOnly]
    private static nint RefuseFetch(nint address, nint options, nint progress, nint progressData, nint write, nint writeData, nint data)
    {
        const int BytesToSpare = 256;
        var result = Native.VSICalloc(1, BytesToSpare);
        Marshal.WriteInt32(result, 1);
        return result;
    }

    private static nint Load()
    {
        if (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } chosen)
        {
            if (NativeLibrary.TryLoad(chosen, out var library) && NativeLibrary.TryGetExport(library, "OSRSetPROJEnableNetwork", out _))
                return library;
            throw new SourceLocation(PathVariable).Error(
                $"'{chosen}' cannot be loaded as GDAL 3.4 or later. Correct the variable, or unset it."
            );
        }

        foreach (var name in UsualNames())
        {
            if (NativeLibrary.TryLoad(name, out var library))
                return library;
        }
        throw new SourceLocation("GDAL").Error(
            $"GDAL 3.4 or later was not found. Install it with {HowToInstall()}, or set {PathVariable} to the library's path."
        );
    }

    private static string HowToInstall()
    {
        if (OperatingSystem.IsMacOS())
            return "'brew install gdal'";
        if (OperatingSystem.IsWindows())
            return "OSGeo4W or 'conda install gdal', and put its bin folder on PATH";
        return "'sudo apt-get install gdal-bin' (Debian, Ubuntu) or 'sudo dnf install gdal-libs' (Fedora)";
    }

    private static IEnumerable<string> UsualNames()
    {
        if (OperatingSystem.IsWindows())
            return Enumerable.Range(304, 20).Reverse().Select(version => $"gdal{version}.dll").Prepend("gdal.dll");
        if (OperatingSystem.IsMacOS())
            return ["libgdal.dylib", "/opt/homebrew/lib/libgdal.dylib", "/usr/local/lib/libgdal.dylib", "/opt/local/lib/libgdal.dylib"];
        return Enumerable.Range(OldestAbi, NewestAbi - OldestAbi).Reverse().Select(abi => $"libgdal.so.{abi}").Append("libgdal.so");
    }
}
