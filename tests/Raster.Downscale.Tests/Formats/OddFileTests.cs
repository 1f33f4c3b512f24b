using System.Net;
using System.Net.Sockets;

namespace Raster.Downscale.Tests.Formats;

/// <summary>Synthetic polygons and rasters that GDAL's defaults would misread.</summary>
public class OddFileTests : Sandbox
{
    private const string Degrees = "EPSG:4326";

    [Theory]
    [InlineData("[[[179,0],[-179,0],[-179,1],[179,1],[179,0]]]", "[[[179,0],[181,0],[181,1],[179,1],[179,0]]]")]
    [InlineData("[[[-179,1],[179,1],[179,0],[180,0],[-180,0],[-179,0],[-179,1]]]", "[[[179,0],[181,0],[181,1],[179,1],[179,0]]]")]
    [InlineData(
        "[[[178,0],[-178,0],[-178,3],[178,3],[178,0]],[[-179.5,1],[-179,1],[-179,2],[-179.5,2],[-179.5,1]]]",
        "[[[178,0],[182,0],[182,3],[178,3],[178,0]],[[180.5,1],[181,1],[181,2],[180.5,2],[180.5,1]]]"
    )]
    [InlineData("[[[-175,80],[-60,80],[60,80],[175,80],[-175,80]]]", "[[[-180,80],[180,80],[180,90],[-180,90],[-180,80]]]")]
    [InlineData("[[[-180,0],[180,0],[180,2],[-180,2],[-180,0]]]", "[[[0,0],[180,0],[180,4],[0,4],[0,0]]]")]
    [InlineData(
        "[[[-179,-20],[179,-20],[179,20],[-179,20],[-179,-20]]]",
        "[[[-179,-20],[0,-20],[179,-20],[179,20],[0,20],[-179,20],[-179,-20]]]"
    )]
    public void An_outline_across_180_degrees_has_the_land_of_its_plain_form(string written, string plain)
    {
        double LandOf(string outline)
        {
            WriteZones("z", Degrees, ("a", outline));
            Run("grid: {resolution: 1}\nzones: {z: {path: z.geojson, id: code}}\nsteps: {s: {aggregate: {layer: cell_area, zones: z}}}")
                .Succeeds();
            return Values("s")[0];
        }

        Expect.Close(LandOf(plain), LandOf(written), 1e-3);
    }

    [Theory]
    [InlineData("\"id\": 9007199254740993, \"properties\": {}", "9007199254740993")]
    [InlineData("\"properties\": {\"id\": \"02-01-01\"}", "02-01-01")]
    public void A_geojsons_id_stays_as_written(string members, string id)
    {
        var feature = $$"""{"type": "Feature", {{members}}, "geometry": {"type": "Polygon", "coordinates": {{Box(0, 0, 1, 1)}} } }""";
        Write("z.geojson", $$"""{"type": "FeatureCollection", "features": [{{feature}}]}""");
        Run("grid: {resolution: 1}\nzones: {z: {path: z.geojson, id: id}}\nsteps: {s: {aggregate: {layer: cell_area, zones: z}}}")
            .Succeeds();
        Assert.Contains($"\n{id},", File.ReadAllText(PathOf("out/s.csv")));
    }

    [Fact]
    public void Topojson_is_read()
    {
        Write(
            "z.topojson",
            """
            {"type": "Topology", "arcs": [[[0, 0], [100, 0], [100, 200], [0, 200], [0, 0]]], "objects": {"z": {"type": "GeometryCollection",
             "geometries": [{"type": "Polygon", "id": "a", "arcs": [[0]]}]}}}
            """
        );
        Run(
                $$"""
                grid: {resolution: 100}
                zones: {z: {path: z.topojson, id: id, crs: {{Plane}} } }
                steps: {s: {aggregate: {layer: cell_area, zones: z} } }
                """
            )
            .Succeeds();
        Expect.Close([2], Values("s"), 1e-6);
    }

    [Theory]
    [InlineData("0.7 0.9", "-ot Float32", "", "v >= 0.7", 1, 1)]
    [InlineData("0.7 0.6999", "-ot Float32", "", "coalesce(v, 0) >= 0.7", 1, 0)]
    [InlineData("0.7 0.7", "-ot Float32", "", "zone_max(v) >= 0.7", 1, 1)]
    [InlineData("0.7 0.6999", "-ot Float32", ", scale: 100", "v >= 70", 1, 0)]
    [InlineData("70 71", "-ot Byte -a_nodata none -a_scale 0.01", "", "v <= 0.7", 1, 0)]
    [InlineData("0.7 0.9", "-ot Float32", "", "share(v, 0.9)", 0, 1)]
    [InlineData("-999.9000244 5", "-a_nodata -999.9", "", "v", Missing, 5)]
    [InlineData("-0.00005 1.00005", "-ot Float32", ", kind: fraction", "v", 0, 1)]
    [InlineData("3000000000 1", "-of AAIGrid -co DECIMAL_PRECISION=0 -ot UInt32 -a_nodata none", "", "v / 1000", 3e6, 0.001)]
    public void Values_mean_what_was_stored(
        string pixels,
        string translation,
        string options,
        string expression,
        double first,
        double second
    )
    {
        WriteGrid("plain", pixels);
        Gdal("gdal_translate", $"-q {(translation.Contains("-of") ? "" : "-of GTiff ")}{translation} plain.tif in.dat");
        Run($"grid: {{like: plain.tif}}\nlayers: {{v: {{path: in.dat, crs: {Plane}{options}}} }}\nsteps: {{m: {{map: '{expression}'}} }}")
            .Succeeds();
        Expect.Close([first, second], Cells("m"), 1e-6);
    }

    [Theory]
    [InlineData("UInt16", "65535")]
    [InlineData("Int32", "-2147483648")]
    public void The_end_of_an_integer_type_is_suspected(string type, string mark)
    {
        WriteGrid("plain", mark + " 3");
        Gdal("gdal_translate", $"-q -ot {type} -a_nodata none plain.tif in.tif");
        Run("grid: {like: in.tif}\nlayers: {v: {path: in.tif}}\nsteps: {m: {map: v}}").Fails(2, "nodata: " + mark);
    }

    [Theory]
    [InlineData("0 30", 0, "masks nothing")]
    [InlineData("0 255", Missing, "its alpha band")]
    public void A_fourth_band_masks_only_if_it_looks_like_a_mask(string pixels, double first, string note)
    {
        WriteGrid("plain", pixels);
        Gdal("gdal_translate", "-q -ot Byte -a_nodata none -b 1 -b 1 -b 1 -b 1 -colorinterp red,green,blue,alpha plain.tif in.tif");
        Run("grid: {like: in.tif}\nlayers: {v: {path: in.tif, band: 1}}\nsteps: {m: {map: v}}").Succeeds().Says(note);
        Assert.Equal(first, Cells("m")[0]);
    }

    [Fact]
    public void A_zones_mean_weighs_only_the_pixels_that_have_a_value()
    {
        WriteGrid("v", "10 10 60 x / 10 10 x x", size: 50);
        WriteZones("z", Plane, ("a", Box(0, 0, 200, 100)));
        Run(
                """
                grid: {resolution: 100}
                zones: {z: {path: z.geojson, id: code}}
                layers: {v: {path: v.tif}}
                steps:
                  s: {aggregate: {layer: v, zones: z, statistic: mean}}
                  m: {map: zone_mean(v)}
                  e: {aggregate: {layer: 2 * v + 1, zones: z, statistic: mean}}
                """
            )
            .Succeeds()
            .Says("38%");
        Expect.Close([20, 20, 41], [Values("s")[0], Cells("m")[0], Values("e")[0]], 1e-6);
    }

    [Theory]
    [InlineData("1 NA\n3 4", "'NA' in line 6")]
    [InlineData("1,5 1,234.5\n3 4", "'1,234.5' in line 6")]
    [InlineData("1 2\n3", "has 3 cells")]
    [InlineData("1 2 3\n4 5 6", "has 6 cells")]
    public void An_ascii_grid_with_bad_cells_is_refused(string cells, string error)
    {
        Write("v.asc", $"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 100\n{cells}\n");
        Run("grid: {like: v.asc, crs: EPSG:6933}\nsteps: {m: {map: 1}}").Fails(2, error);
    }

    [Fact]
    public void Longitude_counts_from_greenwich_on_a_grid_that_counts_from_ferro()
    {
        WriteZones("z", Degrees, ("a", Box(15, 47, 16, 48)));
        Run(
                """
                grid: {crs: EPSG:31283, resolution: 2 km}
                zones: {z: {path: z.geojson, id: code}}
                steps: {s: {aggregate: {layer: lon, zones: z, statistic: mean}}}
                """
            )
            .Succeeds();
        Expect.Close([15.5], Values("s"), 1e-3);
    }

    [Fact]
    public void An_edge_that_may_be_meant_to_cross_180_degrees_is_noted()
    {
        WriteZones("z", Degrees, ("a", Box(-170, 0, 170, 10)));
        Run("grid: {resolution: 1}\nzones: {z: {path: z.geojson, id: code}}\nsteps: {m: {map: 1}}").Succeeds().Says("cut it there");
    }

    [Fact]
    public void No_file_causes_a_request()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        var address = $"http://{server.LocalEndpoint}/x";
        var calls = 0;
        _ = Task.Run(async () =>
        {
            while (true)
            {
                using var caller = await server.AcceptTcpClientAsync();
                Interlocked.Increment(ref calls);
            }
        });

        var link = $$$"""{"type": "link", "properties": {"href": "{{{address}}}", "type": "proj4"}}""";
        var feature =
            $$"""{"type": "Feature", "properties": {"id": 1}, "geometry": {"type": "Polygon", "coordinates": {{Box(0, 0, 1, 1)}} } }""";
        Write("z.geojson", $$"""{"type": "FeatureCollection", "crs": {{link}}, "features": [{{feature}}]}""");
        Downscale("inspect", PathOf("z.geojson")).Succeeds();

        static string Vrt(string source) =>
            $"""
                <VRTDataset rasterXSize="1" rasterYSize="1"><SRS>EPSG:4326</SRS><GeoTransform>0, 1, 0, 1, 0, -1</GeoTransform>
                <VRTRasterBand dataType="Byte" band="1">
                <SimpleSource><SourceFilename relativeToVRT="0">{source}</SourceFilename></SimpleSource>
                </VRTRasterBand></VRTDataset>
                """;
        Write("inner.vrt", Vrt("/vsicurl_streaming/" + address));
        Write("a/b/c/d/e/outer.vrt", Vrt(Path.GetRelativePath(Environment.CurrentDirectory, PathOf("inner.vrt"))));
        Downscale("inspect", PathOf("a/b/c/d/e/outer.vrt")).Fails(2, "Only local files");
        Assert.Equal(0, calls);
    }
}
