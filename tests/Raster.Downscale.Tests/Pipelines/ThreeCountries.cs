namespace Raster.Downscale.Tests.Pipelines;

/// <summary>
/// Six cells of one hectare in a row, with a prior of 1 to 6. Country a has one and a half, b the next two and a half,
/// and c two.
/// </summary>
public abstract class ThreeCountries : Sandbox
{
    protected ThreeCountries()
    {
        WriteCountries(end: 600);
        WriteGrid("fit", "1 2 3 4 5 6");
        WriteTotals();
    }

    protected static string Yaml(
        string steps = "",
        string zones = "",
        string layers = "",
        string tables = "",
        string allocate = "prior: fit"
    ) =>
        $$"""
            partition: country
            grid: {crs: {{Plane}}, resolution: 100 m, bounds: [0, 0, 600, 100]}
            zones: {country: {path: countries.geojson, id: code}, {{zones}} }
            layers: {fit: {path: fit.tif}, {{layers}} }
            tables: {totals: {path: totals.csv, zones: country, id: code, by: [crop], value: ha}, {{tables}} }
            steps:
              area: {allocate: {totals: totals, {{allocate}} } }
              {{steps.Replace("\n", "\n  ")}}

            """;

    protected void WriteCountries(double end) =>
        WriteZones("countries", Plane, ("a", Box(0, 0, 150, 100)), ("b", Box(150, 0, 400, 100)), ("c", Box(400, 0, end, 100)));

    protected void WriteTotals(double a = 1, double b = 1.6, double c = 1.1) =>
        Write("totals.csv", $"code,crop,ha\na,rice,{a}\nb,rice,{b}\nc,rice,{c}\n");

    /// <summary>The ids of the partitions that have a status in run.json.</summary>
    protected string With(string status) =>
        string.Concat(
            RunJson()
                .GetProperty("partitions")
                .EnumerateArray()
                .Where(part => part.GetProperty("status").GetString() == status)
                .Select(part => part.GetProperty("id").GetString())
        );
}
