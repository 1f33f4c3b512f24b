using System.Globalization;
using System.Text.Json;
using CsvHelper;

namespace Raster.Downscale.Tests.Inputs;

/// <summary>Reads one table against zones of one hectare each, which lie in a row.</summary>
public abstract class TableSandbox : Sandbox
{
    protected string ZoneId { get; set; } = "code";

    /// <summary>Rows of cells that are set apart by |, the first with the headings.</summary>
    protected void Zones(params IEnumerable<string> rows)
    {
        var cells = rows.Select(row => row.Split('|')).ToList();
        var features = cells
            .Skip(1)
            .Select(
                (values, index) =>
                {
                    var properties = JsonSerializer.Serialize(cells[0].Zip(values).ToDictionary());
                    var geometry = $$"""{"type": "Polygon", "coordinates": {{Box(100 * index, 0, 100 * (index + 1), 100)}}}""";
                    return $$"""{"type": "Feature", "properties": {{properties}}, "geometry": {{geometry}}}""";
                }
            );
        var crs = $$$"""{"type": "name", "properties": {"name": "{{{Plane}}}"}}""";
        Write("zones.geojson", $$"""{"type": "FeatureCollection", "crs": {{crs}}, "features": [{{string.Join(",\n", features)}}]}""");
    }

    protected Ended Read(string text, string options)
    {
        Write("t.csv", text);
        return ReadFile("t.csv", options);
    }

    protected Ended ReadFile(string path, string options) =>
        RunTable($"zones: {{z: {{path: zones.geojson, id: {ZoneId}}} }}\ntables: {{t: {{path: {path}, zones: z, {options} }} }}", "t", "z");

    /// <summary>Runs what inspect suggests for a table and the zones, with nothing changed.</summary>
    protected Ended RunSuggestion(string path, string sheet = "")
    {
        var output = Downscale("inspect", PathOf(path), PathOf("zones.geojson")).Succeeds().Output;
        var yaml = output.Split("pipeline's folder.\n").Skip(1).Select(part => part.Split("\n\n")[0]).First(part => part.Contains(sheet));
        var table = yaml.Split("tables:\n")[1].Split(':')[0].Trim();
        return RunTable(yaml, table, "zones");
    }

    /// <summary>The table's figures by zone and keys, as in "01 rice 2020". NaN is unknown.</summary>
    protected Dictionary<string, double> Figures(string name = "result")
    {
        using var parser = new CsvParser(new StreamReader(PathOf($"out/{name}.csv")), CultureInfo.InvariantCulture);
        var figures = new Dictionary<string, double>();
        parser.Read();
        while (parser.Read())
        {
            figures.Add(
                string.Join(' ', parser.Record[..^1]),
                parser.Record[^1] is "" ? double.NaN : double.Parse(parser.Record[^1], CultureInfo.InvariantCulture)
            );
        }

        return figures;
    }

    /// <summary>Checks all known figures, given as "01 rice=5; 02 rice=7".</summary>
    protected void Gives(string expected)
    {
        var wanted = expected.Split("; ").Select(pair => pair.Split('=')).OrderBy(pair => pair[0], StringComparer.Ordinal).ToList();
        var known = Figures().Where(figure => !double.IsNaN(figure.Value)).OrderBy(figure => figure.Key, StringComparer.Ordinal).ToList();
        Assert.Equal(wanted.Select(pair => pair[0]), known.Select(figure => figure.Key));
        Expect.Close(
            wanted.Select(pair => double.Parse(pair[1], CultureInfo.InvariantCulture)),
            known.Select(figure => figure.Value),
            1e-6
        );
    }

    /// <summary>The setting that a message advises, with its brackets.</summary>
    protected static string Advised(string message, string setting)
    {
        var start = message.IndexOf(setting + ": ", StringComparison.Ordinal);
        Assert.True(start >= 0, $"'{setting}' is not advised in: {message}");
        var depth = 0;
        var end = start + setting.Length + 2;
        do
        {
            depth +=
                message[end] is '{' or '[' ? 1
                : message[end] is '}' or ']' ? -1
                : 0;
            end++;
        } while (depth > 0);
        return message[start..end];
    }

    protected Ended RunTable(string sections, string table, string level) =>
        Run(
            $"grid: {{resolution: 100}}\n{sections}\noutput: {{report: false}}\n"
                + $"steps: {{result: {{aggregate: {{layer: {table}, zones: {level}}} }} }}"
        );
}
