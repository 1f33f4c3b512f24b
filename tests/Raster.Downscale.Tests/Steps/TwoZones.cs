namespace Raster.Downscale.Tests.Steps;

/// <summary>Four cells of one hectare in a row. Zone a has the first one and a half, and zone b the rest.</summary>
public abstract class TwoZones : Sandbox
{
    protected TwoZones()
    {
        WriteZones("zones", Plane, ("a", Box(0, 0, 150, 100)), ("b", Box(150, 0, 400, 100)));
        WriteGrid("fit", "1 2 3 4");
        Write("totals.csv", "code,crop,ha\na,rice,1\nb,rice,1.6\n");
    }

    /// <summary>The steps start on line 7.</summary>
    protected static string Yaml(string steps, string zones = "", string layers = "", string tables = "", string by = "crop") =>
        $$"""
            version: 1
            grid: {crs: {{Plane}}, resolution: 100 m}
            zones: {state: {path: zones.geojson, id: code}, {{zones}} }
            layers: {fit: {path: fit.tif}, {{layers}} }
            tables: {totals: {path: totals.csv, zones: state, id: code, by: [{{by}}], value: ha}, {{tables}} }
            steps:
              {{steps.Replace("\n", "\n  ")}}
            """;

    protected static string Allocate(string settings = "prior: fit") => $"area: {{allocate: {{totals: totals, {settings}}}}}";
}
