using System.Text.Json;
using System.Xml.Linq;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids;
using Raster.Downscale.Reports.Maps;
using Raster.Downscale.Tests.Steps;

namespace Raster.Downscale.Tests.Reports;

/// <summary>Rice is 0.5, 0.7, 0.6 and 0.8 ha in the four cells. GDAL's own tools read the files.</summary>
public class GisOutputTests : TwoZones
{
    [Fact]
    public void A_geotiff_holds_its_statistics_and_has_a_style_that_covers_its_values()
    {
        Run(Yaml(Allocate())).Succeeds();

        var band = JsonElement.Parse(Gdal("gdalinfo", "-json out/area/rice.tif")).GetProperty("bands")[0];
        Expect.Close(
            [0.5, 0.8, 0.65, Math.Sqrt(0.0125)],
            "minimum maximum mean stdDev".Split(' ').Select(name => band.GetProperty(name).GetDouble()),
            1e-3
        );
        var items = XDocument.Load(PathOf("out/area/rice.qml")).Descendants("item").ToList();
        Assert.Equal("inf", items[^1].Attribute("value").Value);
        Assert.All(items, item => Assert.EndsWith(" ha", item.Attribute("label").Value));
    }

    [Theory]
    [InlineData("a,rice,1\nb,rice,1.6", "good", "Every total is met.")]
    [InlineData("a,rice,1", "mixed", "lacks figures for all or part of 1 zone")]
    [InlineData("a,rice,9\nb,rice,1", "mixed", "more hectares were placed than there is land")]
    public void The_report_is_green_only_where_nothing_calls_for_a_warning(string rows, string tone, string says)
    {
        Write("totals.csv", "code,crop,ha\n" + rows);
        Run(Yaml(Allocate())).Succeeds();

        Assert.Matches($"(?s)id=\"verdict\" class=\"{tone}\".*{says}.*<noscript>", File.ReadAllText(PathOf("out/report.html")));
    }

    [Theory]
    [InlineData(1100)]
    [InlineData(6000)]
    public void Overviews_are_means_of_the_known_cells_whether_the_draft_is_in_memory_or_not(int cells)
    {
        // The zones end at x = 400 m, so the fourth pixel of the first overview has only its first column.
        Run(Yaml("m: {map: x}"), "--set", $"grid={{crs: {Plane}, resolution: 60, bounds: [0, {120 - (60 * cells)}, {60 * cells}, 120]}}")
            .Succeeds();

        Gdal("gdal_translate", "-q -oo OVERVIEW_LEVEL=0 -srcwin 0 0 5 1 out/m.tif out/half.tif");
        Gdal("gdal_translate", "-q -oo OVERVIEW_LEVEL=1 -srcwin 0 0 3 1 out/m.tif out/quarter.tif");

        Expect.Close([60, 180, 300, 390, Missing], Cells("half"));
        Expect.Close([120, 345, Missing], Cells("quarter"));
    }

    [Fact]
    public void An_aggregate_is_a_geopackage_too_and_the_same_bytes_each_time()
    {
        var yaml = Yaml(Allocate() + "\nsums: {aggregate: {layer: area, zones: state}}");
        Run(yaml).Succeeds();
        var first = Snapshot();

        Checkout.Tool(Folder, "ogr2ogr", "back.csv", "out/sums.gpkg", "-sql", "select rice, ST_MaxX(geom) as east from sums order by zone");

        Expect.Close([1, 1.6, 150, 400], [.. Query("select rice from 'back.csv'"), .. Query("select east from 'back.csv'")], 1e-6);
        Run(yaml).Succeeds();
        Assert.Equal(first, Snapshot());
    }

    [Fact]
    public void Netcdf_has_a_dimension_for_each_key_and_can_be_read_again_as_a_layer()
    {
        Write("totals.csv", "code,crop,year,ha\na,rice,2023,1\nb,rice,2023,1.6\na,rice,2024,2\nb,rice,2024,3.2\n");
        Run(Yaml(Allocate(), by: "crop, year"), "--set", "output.formats=netcdf", "--set", "grid.bounds=[0, 0, 400, 200]").Succeeds();

        var file = JsonElement.Parse(Gdal("gdalmdiminfo", "-detailed out/area.nc"));
        Assert.Contains("CF-1.8", file.GetProperty("attributes").ToString());
        var arrays = file.GetProperty("arrays");
        Assert.Equal(["/crop", "/year", "/y", "/x"], arrays.GetProperty("area").GetProperty("dimensions").Deserialize<string[]>());
        Assert.Equal([2023, 2024], arrays.GetProperty("year").GetProperty("values").Deserialize<int[]>());

        File.Move(PathOf("out/area.nc"), PathOf("area.nc"));
        Run(Yaml("m: {map: again}", layers: "again: {path: area.nc, band: 2}", by: "crop, year")).Succeeds();
        Expect.Close([1, 1.4, 1.2, 1.6], Cells("m"), 1e-6);
    }

    [Fact]
    public void A_picture_is_placed_clear_outside_the_zones_and_darker_where_there_is_more()
    {
        Run(Yaml(Allocate()), "--set", "output.formats=png", "--set", "grid.bounds=[0, 0, 500, 100]").Succeeds();

        Gdal("gdal_translate", "-q -expand rgba out/area/rice.png colours.tif");
        int[] At(int x) =>
            [
                .. Gdal("gdallocationinfo", $"-valonly -geoloc colours.tif {x} 50")
                    .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(int.Parse),
            ];

        Assert.Equal([350, 150, 250, 50], Enumerable.Range(0, 4).Select(cell => 50 + (100 * cell)).OrderBy(x => At(x).Sum()));
        Assert.Equal(0, At(450)[3]);
    }

    [Theory]
    [InlineData("skewed", "0|up to 2|2 – 5|5 – 10|10 – 20|20 – 50|50 – 100|100 – 200|over 200")]
    [InlineData("even", "0|up to 20|20 – 40|40 – 60|60 – 80|over 80")]
    [InlineData("difference", "-20 to 0|0|0 to 20|20 to 40|40 to 60|over 60")]
    public void Classes_suit_the_values(string kind, string labels)
    {
        var map = new MapStatistics();
        map.Add([
            0,
            .. Enumerable
                .Range(1, 1000)
                .Select(rank =>
                    kind switch
                    {
                        "skewed" => Math.Pow(10, (rank / 250.0) - 1.3),
                        "even" => rank / 10.0,
                        _ => (rank / 11.0) - 15,
                    }
                ),
        ]);

        Assert.Equal(labels.Split('|'), ColourScale.For(map).Classes.Select(own => own.Label));
    }

    [Fact]
    public void A_preview_of_noise_keeps_within_its_bytes_and_keeps_the_mean()
    {
        var (random, map, picture) = (new Random(1), new MapStatistics(), new Thumbnail(default(Tile).Window, 1, isCategory: false));
        double[] cells = [.. Enumerable.Range(0, Tile.Cells).Select(_ => Math.Exp(9 * random.NextDouble()))];
        map.Add(cells);
        picture.Add(default, cells);

        var preview = MapPreview.Of([], map, ColourScale.For(map), picture, mostBytes: 2000);

        Assert.InRange(preview.Pixels.Length, 200, 2000);
        Expect.Close(cells.Sum(), preview.Figures[3], 1e-6);
        Expect.Close((cells[0] + cells[1] + cells[Tile.Size] + cells[Tile.Size + 1]) / 4, picture.Halved()[0], 1e-6);
    }
}
