namespace Raster.Downscale.Tests.Formats;

/// <summary>Synthetic Parquet files that DuckDB writes, and outputs that it reads.</summary>
public class GeoParquetTests : Sandbox
{
    private const string Areas = """
        grid: {crs: EPSG:6933, resolution: 100}
        zones: {z: {path: z.parquet, id: code, crs: EPSG:6933}}
        steps: {s: {aggregate: {layer: cell_area, zones: z}}}
        """;

    [Fact]
    public void Polygons_are_zones()
    {
        Execute(
            $"""
            copy (select code, shape::geometry geom from (values ('01', 'POLYGON((0 0, 100 0, 100 200, 0 200, 0 0))'),
            ('02', 'POLYGON((100 0, 200 0, 100 100, 100 0))')) t(code, shape)) to '{PathOf("z.parquet")}'
            """
        );
        Run(Areas).Succeeds();
        Expect.Close([2, 0.5], Values("s"), 1e-6);
        Assert.Contains("\n01,", File.ReadAllText(PathOf("out/s.csv")));
        Downscale("inspect", PathOf("z.parquet")).Succeeds().Says("zones:", "id: code");
    }

    [Fact]
    public void A_plain_table_is_refused_as_zones()
    {
        Execute($"copy (select 1 code) to '{PathOf("z.parquet")}'");
        Run(Areas).Fails(2, "no shapes");
    }

    [Theory]
    [InlineData("decimal(9, 2)")]
    [InlineData("decimal(18, 3)")]
    [InlineData("decimal(30, 2)")]
    public void Decimals_of_version_2_are_read(string type)
    {
        WriteZones("z", Plane, ("a", Box(0, 0, 100, 100)), ("b", Box(100, 0, 200, 100)));
        Execute(
            $"copy (select code, ha::{type} ha from (values ('a', 12.25), ('b', 1000.5)) t(code, ha)) "
                + $"to '{PathOf("t.parquet")}' (parquet_version v2)"
        );
        Run(
                """
                grid: {resolution: 100}
                zones: {z: {path: z.geojson, id: code}}
                tables: {t: {path: t.parquet, zones: z, id: code, value: ha}}
                steps: {m: {allocate: {totals: t, prior: cell_area}}}
                """
            )
            .Succeeds();
        Expect.Close([12.25, 1000.5], Query("select value from 'out/m.parquet' order by zone"));
    }

    [Fact]
    public void An_output_has_points_and_tells_unknown_from_zero()
    {
        WriteGrid("v", "5 0 -9999");
        Run(
                """
                grid: {like: v.asc, crs: EPSG:6933}
                layers: {v: {path: v.asc, crs: EPSG:6933, nodata: -9999}}
                steps: {m: {map: v}}
                output: {formats: [parquet, unknown]}
                """
            )
            .Succeeds();

        Expect.Close([0], Query("select col from 'out/m.parquet' where geometry::text = 'POINT (50 50)'"));
        Expect.Close([1], Query("select count(*) from 'out/m.parquet'"));
        Expect.Close([2], Query("select col from 'out/m.unknown.parquet'"));
    }

    [Fact]
    public void An_output_is_a_table_of_points_in_its_own_crs()
    {
        WriteZones("z", "EPSG:4326", ("a", Box(8, 47, 9, 48)), ("b", Box(9, 47, 11, 48)));
        const string Zones = "zones: {z: {path: z.geojson, id: code}}\n";
        Run(Zones + "grid: {crs: EPSG:3035, resolution: 1 km, bounds: [4200000, 2700000, 4202000, 2703000]}\nsteps: {m: {map: 7}}")
            .Succeeds();
        File.Move(PathOf("out/m.parquet"), PathOf("m.parquet"));

        Run(Zones + "grid: {resolution: 1}\ntables: {t: {path: m.parquet, each: 1}}\nsteps: {s: {aggregate: {layer: t, zones: z}}}")
            .Succeeds();
        Expect.Close([6, 0], Values("s"));
    }
}
