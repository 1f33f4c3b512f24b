namespace Raster.Downscale.Formats.Gdal;

/// <summary>Describes the dimensions that GDAL makes a NetCDF variable's bands of.</summary>
internal static class NetCdfAxes
{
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
