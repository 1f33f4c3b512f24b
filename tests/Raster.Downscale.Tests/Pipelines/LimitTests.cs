using System.IO.Compression;
using Raster.Downscale.Tests.Steps;

namespace Raster.Downscale.Tests.Pipelines;

/// <summary>Each limit that the manual states, just passed.</summary>
public class LimitTests : TwoZones
{
    [Theory]
    [InlineData("grid={crs: EPSG:4326, resolution: 0.00001, bounds: [0, 0, 9, 9]}", "the limit is 4,000,000,000")]
    [InlineData("grid.bounds=[0, 0, 100000100, 100]", "1,000,000 a side")]
    [InlineData("grid.resolution=0.01", "the limit is 250,000,000")]
    [InlineData("steps.area.allocate.prior=focal_mean(fit, 101)", "from 0 to 100")]
    public void A_setting_past_a_limit_is_refused(string setting, string says) => Run(Yaml(Allocate()), "--set", setting).Fails(2, says);

    [Fact]
    public void A_long_expression() => Run(Yaml(Allocate("prior: 1" + new string('0', 20_000)))).Fails(2, "20,000");

    [Fact]
    public void A_large_pipeline_file() => Run(Yaml(Allocate()) + "\n#" + new string(' ', 1 << 20)).Fails(2, "1 MB");

    [Theory]
    [InlineData(1, 10_001, "10,001 combinations")]
    [InlineData(20_001, 10_000, "200,000,000 values")]
    public void A_table_of_too_many_values(int zones, int crops, string says)
    {
        Write("t.csv", "id,crop,v\n" + Lines(Math.Max(zones, crops), row => $"{row % zones},c{row % crops},1"));
        Run(Yaml(Allocate(), tables: "t: {path: t.csv, id: id, by: crop, value: v}")).Fails(2, says);
    }

    [Fact]
    public void A_table_file_that_is_too_large()
    {
        using (var file = File.OpenWrite(PathOf("totals.csv")))
            file.SetLength(1001L << 20);
        Run(Yaml(Allocate())).Fails(2, "1,000 MB");
    }

    [Theory]
    [InlineData("t.csv")]
    [InlineData("xl/sheet.xml")]
    public void An_archive_that_would_unpack_to_too_much(string member)
    {
        Write("small", "code,crop,ha");
        using (var zip = ZipFile.Open(PathOf("t.zip"), ZipArchiveMode.Create))
            zip.CreateEntryFromFile(PathOf("small"), member);
        var bytes = File.ReadAllBytes(PathOf("t.zip"));
        BitConverter.GetBytes(1001 << 20).CopyTo(bytes, bytes.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24);
        File.WriteAllBytes(PathOf("t.zip"), bytes);

        Run(Yaml(Allocate()), "--set", "tables.totals.path=t.zip").Fails(2, "1,000 MB");
    }

    [Fact]
    public void A_parquet_file_of_too_many_cells()
    {
        Execute(
            $"copy (select {string.Join(", ", Enumerable.Range(0, 101).Select(column => $"null::boolean as c{column}"))} from "
                + $"range(1000000)) to '{PathOf("t.parquet")}'"
        );
        Run(Yaml(Allocate()), "--set", "tables.totals.path=t.parquet").Fails(2, "100,000,000 cells");
    }

    [Theory]
    [InlineData("-outsize 20000 20000", "250,000,000")]
    [InlineData("", "200,000 ids")]
    public void A_raster_of_too_many_ids_or_pixels(string size, string says)
    {
        WriteGrid("ids", string.Join(' ', Enumerable.Range(1, size.Length > 0 ? 1 : 200_001)), size: 1);
        Gdal("gdal_translate", $"-q -of VRT {size} ids.tif ids.vrt".Replace("  ", " "));
        Run(Yaml(Allocate(), zones: "ids: {path: ids.vrt}")).Fails(2, says);
    }

    [Theory]
    [InlineData(201, 1, "logit: {points: p, class: c, covariates: [fit]}", "200")]
    [InlineData(200, 26, "logit: {points: p, class: c, covariates: [COVARIATES]}", "5,000")]
    [InlineData(2, 601, "learn: {observed: totals, covariates: [COVARIATES]}", "600")]
    [InlineData(20_001, 1, "interpolate: {points: p, variables: [v]}", "20,000")]
    [InlineData(200, 61, "interpolate: {points: p, variables: [v], covariates: [COVARIATES]}", "60")]
    public void A_fit_that_is_too_large(int points, int covariates, string step, string says)
    {
        Write("p.csv", "east,north,c,v\n" + Lines(points, row => $"{1 + (row * 7 % 397)},{1 + (row / 397)},c{row},{row % 13}"));
        step = step.Replace(
            "COVARIATES",
            string.Join(", ", Enumerable.Range(1, covariates).Select(power => $"x ^ {1 + (power / 1000.0)}"))
        );
        Run(Yaml($"s: {{{step}}}", tables: $"p: {{path: p.csv, x: east, y: north, crs: {Plane}}}")).Fails(2, says);
    }

    private static string Lines(int count, Func<int, string> line) => string.Join('\n', Enumerable.Range(0, count).Select(line));
}
