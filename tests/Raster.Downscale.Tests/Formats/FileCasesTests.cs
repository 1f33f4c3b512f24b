namespace Raster.Downscale.Tests.Formats;

/// <summary>The folders of cases/faults/files, each with the figures of its expected.md.</summary>
public class FileCasesTests : Sandbox
{
    [CasesTheory]
    [InlineData("antimeridian-uncut-polygon", "land", 2_362_958.14)]
    [InlineData("ascii-grid-read-as-int32", "gap_mean", 3)]
    [InlineData("ascii-grid-read-as-int32", "large_mean", 3e9)]
    [InlineData("four-crop-bands-alpha", "maize_sum", 30)]
    [InlineData("netcdf-axes-not-found", "bare_xy_mean time_last_mean", 2.5)]
    [InlineData("netcdf-missing-value-ignored", "rain_mean two_marks_mean", 3.5)]
    [InlineData("netcdf-plain-cf-refused", "rain_mean", 2.5)]
    [InlineData("netcdf-rotated-pole", "rain_mean", 50.9935)]
    [InlineData("netcdf-stale-geotransform", "rain_mean", 1)]
    [InlineData("netcdf-valid-range-unpacked", "rain_mean", 2.5)]
    [InlineData("nodata-widened-from-float32", "rain_mean", 50)]
    [InlineData("zone-mean-with-gaps", "yield_mean", 10.891)]
    public void The_figure_is_right(string folder, string results, double expected)
    {
        RunCase(folder).Succeeds();
        Assert.All(results.Split(' '), result => Expect.Close([expected], Values(result), 1e-5));
    }

    [CasesTheory]
    [InlineData("figures-in-the-polygons", "area", 5, 5)]
    [InlineData("float32-codes-and-thresholds", "suitable", 1, 1)]
    [InlineData("float32-codes-and-thresholds", "by_share by_equality", 1, 0)]
    [InlineData("geojson-feature-level-id", "area", 7, 3)]
    [InlineData("geojson-ids-become-dates", "area", 7, 3)]
    public void The_map_is_right(string folder, string results, double first, double second)
    {
        RunCase(folder).Succeeds();
        Assert.All(results.Split(' '), result => Expect.Close([first, second], Cells(result), 1e-6));
    }

    [CasesTheory]
    [InlineData("int64-zone-ids", "15 digits")]
    [InlineData("netcdf-uneven-rows", "unevenly spaced values of 'lat'")]
    [InlineData("undeclared-integer-nodata", "nodata: -2147483648")]
    public void The_file_is_refused(string folder, string cause) => RunCase(folder).Fails(2, cause);

    [CasesFact]
    public void A_rotated_pole_can_be_the_grid()
    {
        RunCase("netcdf-rotated-pole", "like.yaml").Succeeds();
        Assert.Equal(50.99, Values("rain_mean")[0], 0.02);
        RunCase("netcdf-rotated-pole", "latitude.yaml").Succeeds();
        Expect.Close(Cells("stored"), Cells("latitude"), 1e-6);
    }

    [CasesFact]
    public void Equal_earth_is_kept()
    {
        RunCase("equal-earth-loses-crs").Succeeds();
        Assert.Contains("Equal Earth", Gdal("gdalinfo", "out/land.tif"));
    }

    private Ended RunCase(string folder, string pipeline = "pipeline.yaml") =>
        Downscale("run", $"{Checkout.Cases}/faults/files/{folder}/{pipeline}", "--out", PathOf("out"));
}
