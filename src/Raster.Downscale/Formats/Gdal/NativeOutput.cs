using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>The calls that only the writers make. Those on arrays of many dimensions return 0 when they fail, unlike the rest.</summary>
internal static unsafe partial class Native
{
    public const int Byte = 1,
        RgbPalette = 1;

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALAddBand(Dataset dataset, int type, string?[] options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALBuildOverviews(
        Dataset dataset,
        string method,
        int count,
        ReadOnlySpan<int> factors,
        int bandCount,
        nint bands,
        nint progress,
        nint progressData
    );

    [LibraryImport(Library)]
    public static partial nint GDALGetOverview(nint band, int level);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterStatistics(nint band, double min, double max, double mean, double deviation);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetMetadataItem(nint band, string name, string value, string domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void CPLSetThreadLocalConfigOption(string key, string? value);

    [LibraryImport(Library)]
    public static partial nint GDALCreateColorTable(int kind);

    [LibraryImport(Library)]
    public static partial void GDALSetColorEntry(nint table, int index, ReadOnlySpan<short> colour);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterColorTable(nint band, nint table);

    [LibraryImport(Library)]
    public static partial void GDALDestroyColorTable(nint table);

    [LibraryImport(Library)]
    public static partial int GDALDatasetStartTransaction(Dataset dataset, int force);

    [LibraryImport(Library)]
    public static partial int GDALDatasetCommitTransaction(Dataset dataset);

    [LibraryImport(Library)]
    public static partial nint OGR_F_Create(nint definition);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void OGR_F_SetFieldString(nint feature, int index, string value);

    [LibraryImport(Library)]
    public static partial void OGR_F_SetFieldDouble(nint feature, int index, double value);

    [LibraryImport(Library)]
    public static partial int OGR_F_SetGeometryDirectly(nint feature, nint geometry);

    [LibraryImport(Library)]
    public static partial int OGR_G_CreateFromWkb(ReadOnlySpan<byte> wkb, nint reference, out nint geometry, int length);

    [LibraryImport(Library)]
    public static partial int OGR_L_CreateFeature(nint layer, nint feature);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial Dataset GDALCreateMultiDimensional(nint driver, string path, string?[] groupOptions, string?[] options);

    [LibraryImport(Library)]
    public static partial nint GDALDatasetGetRootGroup(Dataset dataset);

    [LibraryImport(Library)]
    public static partial nint GDALExtendedDataTypeCreate(int type);

    [LibraryImport(Library)]
    public static partial nint GDALExtendedDataTypeCreateString(nint mostLetters);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGroupCreateDimension(nint group, string name, string? kind, string? direction, long size, nint options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGroupCreateMDArray(
        nint group,
        string name,
        nint rank,
        ReadOnlySpan<nint> dimensions,
        nint type,
        string?[] options
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALMDArrayCreateAttribute(nint array, string name, nint rank, nint sizes, nint type, nint options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALAttributeWriteString(nint attribute, string value);

    [LibraryImport(Library)]
    public static partial int GDALMDArraySetNoDataValueAsDouble(nint array, double value);

    [LibraryImport(Library)]
    public static partial int GDALMDArraySetSpatialRef(nint array, SpatialReference reference);

    [LibraryImport(Library)]
    public static partial int GDALMDArrayWrite(
        nint array,
        ReadOnlySpan<long> start,
        ReadOnlySpan<nint> count,
        nint steps,
        ReadOnlySpan<nint> strides,
        nint type,
        void* buffer,
        nint bufferStart,
        nint bufferSize
    );

    [LibraryImport(Library)]
    public static partial void GDALGroupRelease(nint group);

    [LibraryImport(Library)]
    public static partial void GDALDimensionRelease(nint dimension);

    [LibraryImport(Library)]
    public static partial void GDALMDArrayRelease(nint array);

    [LibraryImport(Library)]
    public static partial void GDALAttributeRelease(nint attribute);

    [LibraryImport(Library)]
    public static partial void GDALExtendedDataTypeRelease(nint type);
}
