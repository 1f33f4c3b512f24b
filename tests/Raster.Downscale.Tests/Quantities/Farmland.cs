namespace Raster.Downscale.Tests.Quantities;

/// <summary>
/// A synthetic state of four cells of one hectare in a row. Its district a has the first cell, and b the other three. The markets u
/// and v, which are nested in nothing, have two cells each.
/// </summary>
public abstract class Farmland : Sandbox
{
    private readonly List<string> _tables = [];
    private readonly List<string> _layers = [];

    protected Farmland()
    {
        WriteZones("state", Plane, ("s", Box(0, 0, 400, 100)));
        WriteZones("district", Plane, ("a", Box(0, 0, 100, 100)), ("b", Box(100, 0, 400, 100)));
        WriteZones("market", Plane, ("u", Box(0, 0, 200, 100)), ("v", Box(200, 0, 400, 100)));
    }

    /// <summary>Declares a table from rows such as "a 1 / b 2".</summary>
    protected void Table(string name, string level, string rows, string settings = "")
    {
        Write($"{name}.csv", "code,value\n" + rows.Replace(" / ", "\n").Replace(' ', ','));
        _tables.Add($"{name}: {{path: {name}.csv, zones: {level}, id: code, value: value, {settings}}}");
    }

    protected void Raster(string name, string cells, string settings = "")
    {
        WriteGrid(name, cells);
        Layer(name, $"{{path: {name}.tif, {settings}}}");
    }

    protected void Layer(string name, string definition) => _layers.Add($"{name}: {definition}");

    protected string Yaml(params string[] steps) =>
        $$"""
            grid: {crs: {{Plane}}, resolution: 100 m}
            zones:
              state: {path: state.geojson, id: code}
              district: {path: district.geojson, id: code, within: state}
              market: {path: market.geojson, id: code}
            layers: { {{string.Join(", ", _layers)}} }
            tables: { {{string.Join(", ", _tables)}} }
            steps: { {{string.Join(", ", steps)}} }
            output: {report: false}
            """;

    /// <summary>Runs the steps, which must give no warning.</summary>
    protected Ended RunCalmly(params string[] steps)
    {
        var ended = Run(Yaml(steps)).Succeeds();
        Assert.DoesNotContain("warning", ended.Output);
        return ended;
    }

    protected static string Sum(string layer, string zones = "state", string settings = "") =>
        $"sums: {{aggregate: {{layer: '{layer}', zones: {zones}, {settings}}}}}";

    /// <summary>The unit that a GeoTIFF states, as GDAL reads it.</summary>
    protected string UnitOf(string map)
    {
        var band = System.Text.Json.JsonElement.Parse(Gdal("gdalinfo", $"-json out/{map}.tif")).GetProperty("bands")[0];
        return band.TryGetProperty("unit", out var unit) ? unit.GetString() : "";
    }
}
