namespace Raster.Downscale.Formats.Gdal;

/// <summary>A NetCDF file's arrays as they are stored, without what GDAL's bands make of them. For one thread at a time.</summary>
internal sealed unsafe class NetCdfArrays : IDisposable
{
    private readonly Dataset _dataset;
    private readonly nint _root;
    private readonly nint _double;
    private readonly Dictionary<string, nint> _arrays = [];

    public NetCdfArrays(string path)
    {
        _dataset = Native.GDALOpenEx(path, Native.OpenMultiDimensional, ["netCDF", null], null, 0);
        _root = _dataset.IsInvalid ? 0 : Native.GDALDatasetGetRootGroup(_dataset);
        _double = Native.GDALExtendedDataTypeCreate(Native.Float64);
    }

    /// <summary>Full names, which are also those of their coordinates. Empty if there is no such array.</summary>
    public List<(string Name, int Size)> DimensionsOf(string array)
    {
        var found = new List<(string, int)>();
        if (Open(array) is not (not 0 and var handle))
            return found;
        var dimensions = Native.GDALMDArrayGetDimensions(handle, out var count);
        for (var index = 0; index < count; index++)
        {
            found.Add(
                (Native.Text(Native.GDALDimensionGetFullName(dimensions[index])), (int)Native.GDALDimensionGetSize(dimensions[index]))
            );
        }

        Native.GDALReleaseDimensions(dimensions, count);
        return found;
    }

    /// <summary>GDAL's number for an array's type; 0 for text.</summary>
    public int TypeOf(string array) => Open(array) is not 0 and var handle ? Numeric(Native.GDALMDArrayGetDataType(handle)) : 0;

    public int TypeOf(string array, string attribute) => With(array, attribute, own => Numeric(Native.GDALAttributeGetDataType(own)), 0);

    public string Text(string array, string attribute) =>
        With(array, attribute, own => Native.Text(Native.GDALAttributeReadAsString(own)), "");

    public double[] Numbers(string array, string attribute) => TypeOf(array, attribute) == 0 ? [] : With(array, attribute, NumbersOf, []);

    /// <summary>A block in the file's own order. False if it cannot be read.</summary>
    public bool Read(string array, long[] start, nint[] count, Span<double> values)
    {
        fixed (double* buffer = values)
            return Open(array) is not 0 and var handle && Native.GDALMDArrayRead(handle, start, count, 0, 0, _double, buffer, 0, 0) != 0;
    }

    /// <summary>The labels in an array of text with one dimension; empty if it is none.</summary>
    public string[] Texts(string array)
    {
        if (DimensionsOf(array) is not [var (_, size)] || TypeOf(array) != 0)
            return [];

        var pointers = new nint[size];
        var text = Native.GDALExtendedDataTypeCreateString(0);
        fixed (nint* buffer = pointers)
            _ = Native.GDALMDArrayRead(Open(array), [0], [size], 0, 0, text, buffer, 0, 0);
        Native.GDALExtendedDataTypeRelease(text);
        var labels = Array.ConvertAll(pointers, pointer => Native.Text(pointer).Trim());
        Array.ForEach(pointers, Native.VSIFree);
        return labels;
    }

    public void Dispose()
    {
        foreach (var array in _arrays.Values.Where(array => array != 0))
            Native.GDALMDArrayRelease(array);
        Native.GDALExtendedDataTypeRelease(_double);
        if (_root != 0)
            Native.GDALGroupRelease(_root);
        _dataset.Dispose();
    }

    private static double[] NumbersOf(nint attribute)
    {
        var numbers = Native.GDALAttributeReadAsDoubleArray(attribute, out var count);
        var copy = new ReadOnlySpan<double>(numbers, numbers is null ? 0 : (int)count).ToArray();
        Native.VSIFree((nint)numbers);
        return copy;
    }

    private static int Numeric(nint type)
    {
        var number = Native.GDALExtendedDataTypeGetNumericDataType(type);
        Native.GDALExtendedDataTypeRelease(type);
        return number;
    }

    private nint Open(string array)
    {
        var name = "/" + array.TrimStart('/');
        if (!_arrays.TryGetValue(name, out var handle))
            handle = _arrays[name] = _root == 0 ? 0 : Native.GDALGroupOpenMDArrayFromFullname(_root, name, 0);
        return handle;
    }

    private T With<T>(string array, string name, Func<nint, T> read, T otherwise)
    {
        var attribute = Open(array) is not 0 and var handle ? Native.GDALMDArrayGetAttribute(handle, name) : 0;
        if (attribute == 0)
            return otherwise;
        var value = read(attribute);
        Native.GDALAttributeRelease(attribute);
        return value;
    }
}
