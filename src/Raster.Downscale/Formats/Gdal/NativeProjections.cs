using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>The calls on coordinate systems and the transformations between them.</summary>
internal static partial class Native
{
    [LibraryImport(Library)]
    public static partial void OSRSetPROJEnableNetwork(int enabled);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int OSRSetFromUserInput(SpatialReference reference, string definition);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int OSRExportToWktEx(SpatialReference reference, out nint wkt, string?[] options);

    [LibraryImport(Library)]
    public static partial int OSRExportToPROJJSON(SpatialReference reference, out nint json, nint options);

    [LibraryImport(Library)]
    public static partial double OSRGetPrimeMeridian(SpatialReference reference, nint name);

    [LibraryImport(Library)]
    public static partial SpatialReference OSRNewSpatialReference(nint wkt);

    [LibraryImport(Library)]
    public static partial SpatialReference OSRClone(nint reference);

    [LibraryImport(Library)]
    public static partial SpatialReference OSRCloneGeogCS(SpatialReference reference);

    [LibraryImport(Library)]
    public static partial void OSRRelease(nint reference);

    [LibraryImport(Library)]
    public static partial void OSRSetAxisMappingStrategy(SpatialReference reference, int strategy);

    [LibraryImport(Library)]
    public static partial nint OSRGetName(SpatialReference reference);

    [LibraryImport(Library)]
    public static partial int OSRIsGeographic(SpatialReference reference);

    [LibraryImport(Library)]
    public static partial int OSRIsDerivedGeographic(SpatialReference reference);

    [LibraryImport(Library)]
    public static partial int OSRIsProjected(SpatialReference reference);

    [LibraryImport(Library)]
    public static partial int OSRIsSame(SpatialReference first, SpatialReference second);

    [LibraryImport(Library)]
    public static partial double OSRGetLinearUnits(SpatialReference reference, nint name);

    [LibraryImport(Library)]
    public static partial double OSRGetAngularUnits(SpatialReference reference, nint name);

    [LibraryImport(Library)]
    public static partial double OSRGetSemiMajor(SpatialReference reference, nint error);

    [LibraryImport(Library)]
    public static partial double OSRGetSemiMinor(SpatialReference reference, nint error);

    [LibraryImport(Library)]
    public static partial Transformation OCTNewCoordinateTransformation(SpatialReference from, SpatialReference to);

    [LibraryImport(Library)]
    public static partial void OCTDestroyCoordinateTransformation(nint transformation);

    [LibraryImport(Library)]
    public static partial int OCTTransformEx(
        Transformation transformation,
        int count,
        Span<double> x,
        Span<double> y,
        nint z,
        Span<int> succeeded
    );
}
