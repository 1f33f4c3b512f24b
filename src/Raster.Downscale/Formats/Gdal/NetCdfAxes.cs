namespace Raster.Downscale.Formats.Gdal;

/// <summary>What GDAL's bands do not tell of a NetCDF variable's dimensions.</summary>
internal static class NetCdfAxes
{
    private const int OpenMultiDimensional = 0x10;

    /// <summary>GDAL takes the last dimension for east whatever it is, and would give such a map mirrored in its diagonal.</summary>
    public static unsafe void RefuseSwapped(InputFile file, string variable)
    {
        using var dataset = Native.GDALOpenEx(file.FullPath, OpenMultiDimensional, ["netCDF", null], 0, 0);
        var root = dataset.IsInvalid ? 0 : Native.GDALDatasetGetRootGroup(dataset);
        var array = root == 0 ? 0 : Native.GDALGroupOpenMDArrayFromFullname(root, "/" + variable.TrimStart('/'), 0);
        var names = new List<string>();
        if (array != 0)
        {
            var dimensions = Native.GDALMDArrayGetDimensions(array, out var count);
            for (var index = 0; index < count; index++)
                names.Add(Native.Text(Native.GDALDimensionGetName(dimensions[index])).ToLowerInvariant());
            Native.GDALReleaseDimensions(dimensions, count);
            Native.GDALMDArrayRelease(array);
        }
        if (root != 0)
            Native.GDALGroupRelease(root);

        if (names is [.., ("x" or "lon" or "longitude") and var east, ("y" or "lat" or "latitude") and var north])
        {
            throw file.Error(
                $"stores '{variable}' by {east} and then {north}, which cannot be read as a map. "
                    + $"Swap them, with ncpdq -a {north},{east} or xarray's transpose(..., '{north}', '{east}')."
            );
        }
    }

    /// <summary>What the bands stand for, as in "time = 0, 365 (days since 2021-01-01)"; empty if the file does not say.</summary>
    public static string OfBands(Dataset dataset)
    {
        var entries = Native.TextList(Native.GDALGetMetadata(dataset, ""));
        string? Entry(string key) =>
            entries.Find(entry => entry.StartsWith(key + "=", StringComparison.Ordinal))?[(key.Length + 1)..].Trim('{', '}');
        string Describe(string dimension)
        {
            var values = Words.List(Entry($"NETCDF_DIM_{dimension}_VALUES")?.Split(',') ?? []);
            var unit = Entry(dimension + "#units");
            return unit is null ? $"{dimension} = {values}" : $"{dimension} = {values} ({unit})";
        }

        var dimensions = Entry("NETCDF_DIM_EXTRA")?.Split(',') ?? [];
        return string.Join("; ", dimensions.Select(Describe));
    }
}
