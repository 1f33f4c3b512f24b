using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>
/// GDAL's C API, under its own names. Errors are kept per thread, so nothing may be awaited between a call and its check.
/// Strings that GDAL owns come back as pointers; read them with <see cref="Text"/>.
/// </summary>
internal static unsafe partial class Native
{
    public const string Library = "gdal";

    public const int Int32 = 5,
        Float32 = 6,
        Float64 = 7;
    public const int Read = 0,
        Write = 1;
    public const int OpenRaster = 0x02,
        OpenVector = 0x04,
        OpenMultiDimensional = 0x10,
        OpenVerbose = 0x40;
    public const int MaskAllValid = 0x01,
        MaskAlpha = 0x04,
        MaskNodata = 0x08;
    public const int Failure = 3;

    static Native() => GdalLibrary.Start();

    public static string Text(nint pointer) => Marshal.PtrToStringUTF8(pointer) ?? "";

    public static List<string> TextList(nint list)
    {
        var texts = new List<string>();
        for (var item = (nint*)list; item is not null && *item != 0; item++)
            texts.Add(Text(*item));
        return texts;
    }

    public static string LastError() => Text(CPLGetLastErrorMsg()).ReplaceLineEndings(" ").TrimEnd('.', ' ');

    [LibraryImport(Library)]
    public static partial void GDALAllRegister();

    [LibraryImport(Library)]
    public static partial int GDALGetDriverCount();

    [LibraryImport(Library)]
    public static partial nint GDALGetDriver(int index);

    [LibraryImport(Library)]
    public static partial nint GDALGetDriverShortName(nint driver);

    [LibraryImport(Library)]
    public static partial void GDALDeregisterDriver(nint driver);

    [LibraryImport(Library)]
    public static partial void GDALSetCacheMax64(long bytes);

    [LibraryImport(Library)]
    public static partial nint CPLSetErrorHandler(nint handler);

    [LibraryImport(Library)]
    public static partial void CPLErrorReset();

    [LibraryImport(Library)]
    public static partial void CPLHTTPSetFetchCallback(
        delegate* unmanaged<nint, nint, nint, nint, nint, nint, nint, nint> fetch,
        nint data
    );

    [LibraryImport(Library)]
    public static partial nint VSICalloc(nint count, nint size);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int VSIUnlink(string path);

    [LibraryImport(Library)]
    public static partial int CPLGetLastErrorType();

    [LibraryImport(Library)]
    public static partial nint CPLGetLastErrorMsg();

    [LibraryImport(Library)]
    public static partial void CSLDestroy(nint list);

    [LibraryImport(Library)]
    public static partial void VSIFree(nint pointer);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void CPLSetConfigOption(string key, string value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALVersionInfo(string request);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetDriverByName(string name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial Dataset GDALOpenEx(string path, int flags, string?[] drivers, string?[]? options, nint siblings);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial Dataset GDALCreate(nint driver, string path, int cols, int rows, int bands, int type, string?[] options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial Dataset GDALCreateCopy(
        nint driver,
        string path,
        Dataset source,
        int strict,
        string?[] options,
        nint progress,
        nint data
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetMetadata(Dataset dataset, string domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetMetadataItem(nint band, string name, string domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetProjection(Dataset dataset, string wkt);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void GDALSetDescription(nint band, string description);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetRasterUnitType(nint band, string unit);

    [LibraryImport(Library)]
    public static partial void GDALClose(nint dataset);

    [LibraryImport(Library)]
    public static partial nint GDALGetFileList(Dataset dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterXSize(Dataset dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterYSize(Dataset dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterCount(Dataset dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetGeoTransform(Dataset dataset, Span<double> transform);

    [LibraryImport(Library)]
    public static partial int GDALSetGeoTransform(Dataset dataset, ReadOnlySpan<double> transform);

    [LibraryImport(Library)]
    public static partial nint GDALGetSpatialRef(Dataset dataset);

    [LibraryImport(Library)]
    public static partial nint GDALGetRasterBand(Dataset dataset, int band);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterDataType(nint band);

    [LibraryImport(Library)]
    public static partial double GDALGetRasterNoDataValue(nint band, out int found);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterNoDataValue(nint band, double value);

    [LibraryImport(Library)]
    public static partial double GDALGetRasterScale(nint band, out int found);

    [LibraryImport(Library)]
    public static partial double GDALGetRasterOffset(nint band, out int found);

    [LibraryImport(Library)]
    public static partial int GDALGetMaskFlags(nint band);

    [LibraryImport(Library)]
    public static partial nint GDALGetMaskBand(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterBandXSize(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterBandYSize(nint band);

    [LibraryImport(Library)]
    public static partial int GDALRasterIO(
        nint band,
        int mode,
        int col,
        int row,
        int cols,
        int rows,
        void* buffer,
        int bufferCols,
        int bufferRows,
        int type,
        int pixelBytes,
        int lineBytes
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGroupOpenMDArrayFromFullname(nint group, string name, nint options);

    [LibraryImport(Library)]
    public static partial nint* GDALMDArrayGetDimensions(nint array, out nint count);

    [LibraryImport(Library)]
    public static partial nint GDALDimensionGetName(nint dimension);

    [LibraryImport(Library)]
    public static partial void GDALReleaseDimensions(nint* dimensions, nint count);

    [LibraryImport(Library)]
    public static partial nint GDALGetDatasetDriver(Dataset dataset);

    [LibraryImport(Library)]
    public static partial nint GDALGetDriverLongName(nint driver);

    [LibraryImport(Library)]
    public static partial nint GDALGetDataTypeName(int type);

    [LibraryImport(Library)]
    public static partial nint GDALGetRasterUnitType(nint band);

    [LibraryImport(Library)]
    public static partial nint GDALGetDescription(nint band);
}
