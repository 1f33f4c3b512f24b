namespace Raster.Downscale.Tests.Formats;

public class RasterFileTests : Sandbox
{
    [Theory]
    [InlineData("100 255", "-ot Byte -a_nodata 255 -a_scale 0.004 -a_offset -0.08", "", new[] { 0.32, Missing })]
    [InlineData("1 -3.4e38", "-ot Float32 -a_nodata none", ", nodata: -3.4e38", new[] { 1, Missing })]
    [InlineData("5 0", "-ot Byte -a_nodata none -b 1 -mask 1", "", new[] { 5, Missing })]
    [InlineData("1 2", "-b 1 -b 1 -scale_2 0 1 0 10", ", band: 2", new[] { 10.0, 20 })]
    [InlineData("1 2", "-a_ullr 200 100 0 0", "", new[] { 2.0, 1 })]
    [InlineData("1 2", "-a_ullr 0 0 200 100", "", new[] { 1.0, 2 })]
    [InlineData("1 2", "-a_srs EPSG:32633", ", crs: EPSG:6933", new[] { 1.0, 2 })]
    [InlineData("1 2", "-of VRT", "", new[] { 1.0, 2 })]
    public void Reads_what_the_file_means(string pixels, string translation, string options, double[] expected)
    {
        WriteGrid("plain", pixels);
        Gdal("gdal_translate", $"-q {translation} plain.tif in.tif");
        Map($"in.tif{options}").Succeeds();
        Expect.Close(expected, Cells("result"), 1e-7);
    }

    [Fact]
    public void Reads_a_netcdf_variable()
    {
        WriteGrid("plain", "1 2 / 3 4");
        Gdal("gdal_translate", "-q -of netCDF -b 1 -b 1 -scale_2 0 1 0 10 plain.tif in.nc");
        Map("in.nc").Fails(2, "Band1, Band2", "'variable'");
        Map("in.nc, variable: Band2").Succeeds();
        Expect.Close([30, 40], Cells("result"));
    }

    [Fact]
    public void Overviews_are_not_read_in_place_of_the_pixels()
    {
        WriteGrid("in", "8 0 0 0 / 0 0 0 4", size: 50);
        Gdal("gdaladdo", "-q -r nearest in.tif 2");
        Map("in.tif").Succeeds();
        Expect.Close([2, 1], Cells("result"));
    }

    [Fact]
    public void An_undeclared_marker_is_refused_where_it_is_used_and_only_there()
    {
        WriteGrid("in", "1 2 -9999");
        Map("in.tif").Succeeds();
        WriteGrid("in", "1 -9999");
        Map("in.tif").Fails(2, "pipeline.yaml:2:", "in.tif holds -9999", "'layer'", "nodata: -9999");
    }

    [Fact]
    public void A_fraction_in_per_cent_is_refused()
    {
        WriteGrid("in", "0 45");
        Map("in.tif, kind: fraction").Fails(2, "45", "scale: 0.01");
    }

    [Fact]
    public void A_missing_or_impossible_crs_is_refused()
    {
        WriteGrid("in", "1 2", west: 500_000, crs: "EPSG:4326");
        Map("in.asc").Fails(2, "in.asc does not say which CRS", "'crs'");
        Map("in.tif").Fails(2, "in.tif is said to be in degrees", "'crs'");
    }

    [Fact]
    public void A_truncated_file_is_an_error()
    {
        Gdal("gdal_create", $"-q -outsize 400 200 -burn 1 -ot Float32 -a_srs {Plane} -a_ullr 0 100 200 0 whole.tif");
        Gdal("gdal_translate", "-q whole.tif in.tif");
        File.WriteAllBytes(PathOf("in.tif"), File.ReadAllBytes(PathOf("in.tif"))[..100_000]);
        Map("in.tif").Fails(2, "in.tif cannot be read");
    }

    [Fact]
    public void A_vrt_whose_source_is_gone_is_an_error()
    {
        WriteGrid("part", "1 2");
        Gdal("gdalbuildvrt", "-q in.vrt part.tif");
        File.Delete(PathOf("part.tif"));
        Map("in.vrt").Fails(2, "in.vrt cannot be read");
    }

    [Fact]
    public void Nothing_leads_to_the_network()
    {
        using var server = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        server.Start();
        var url = $"http://{server.LocalEndpoint}/a.tif";
        WriteGrid("part", "1 2");
        Gdal("gdalbuildvrt", "-q inner.vrt part.tif");
        Gdal("gdalbuildvrt", "-q in.tif inner.vrt");
        Write("inner.vrt", File.ReadAllText(PathOf("inner.vrt")).Replace("part.tif", $"/vsicurl/{url}"));

        Map("in.tif").Fails(2, "Only local files");
        Map($"'{url}'").Fails(2, "Only local files");
        Map($"part.tif, crs: '{url}'").Fails(2, "is not a known");
        Assert.False(server.Pending());
    }

    private Ended Map(string layer) =>
        Run(
            $"grid: {{crs: {Plane}, resolution: 100, bounds: [0, 0, 200, 100]}}\nlayers: {{layer: {{path: {layer}}}}}\n"
                + $"steps: {{result: {{map: layer}}}}"
        );
}
