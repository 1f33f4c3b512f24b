using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>The calls that read NetCDF's arrays and attributes as they are stored.</summary>
internal static unsafe partial class Native
{
    [LibraryImport(Library)]
    public static partial int GDALMDArrayRead(
        nint array,
        long[] start,
        nint[] count,
        nint step,
        nint stride,
        nint type,
        void* buffer,
        nint allocation,
        nint allocated
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALMDArrayGetAttribute(nint array, string name);

    [LibraryImport(Library)]
    public static partial nint GDALMDArrayGetDataType(nint array);

    [LibraryImport(Library)]
    public static partial nint GDALAttributeGetDataType(nint attribute);

    [LibraryImport(Library)]
    public static partial int GDALExtendedDataTypeGetNumericDataType(nint type);

    [LibraryImport(Library)]
    public static partial nint GDALAttributeReadAsString(nint attribute);

    [LibraryImport(Library)]
    public static partial double* GDALAttributeReadAsDoubleArray(nint attribute, out nint count);

    [LibraryImport(Library)]
    public static partial long GDALDimensionGetSize(nint dimension);

    [LibraryImport(Library)]
    public static partial nint GDALDimensionGetFullName(nint dimension);
}
