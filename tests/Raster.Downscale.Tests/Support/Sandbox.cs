using System.Globalization;
using DuckDB.NET.Data;
using Raster.Downscale.Cli;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Rasters;

namespace Raster.Downscale.Tests.Support;

public sealed record Ended(int Status, string Output, string Errors)
{
    public Ended Succeeds()
    {
        Assert.True(Status == 0, Errors);
        return this;
    }

    public Ended Says(params string[] parts)
    {
        Assert.All(parts, part => Assert.True(Output.Contains(part, StringComparison.Ordinal), $"'{part}' is not in: {Output}"));
        return this;
    }

    public void Fails(int status, params string[] parts)
    {
        Assert.True(Status == status, $"Exit status {Status}: {Output}{Errors}");
        Assert.All(parts, part => Assert.True(Errors.Contains(part, StringComparison.Ordinal), $"'{part}' is not in: {Errors}"));
        Assert.DoesNotContain("   at ", Errors);
    }
}

/// <summary>A temporary folder in which a test writes tiny inputs, runs the command, and reads the outputs.</summary>
public abstract class Sandbox : IDisposable
{
    protected const double Missing = double.NaN;

    /// <summary>Equal-area and in metres, so that a cell of 100 m is exactly one hectare.</summary>
    protected const string Plane = "EPSG:6933";

    protected string Folder { get; } = Directory.CreateTempSubdirectory("downscale-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Ended Downscale(params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        var status = new Commands(output, errors, isTerminal: false).Run(arguments);
        return new Ended(status, output.ToString(), errors.ToString());
    }

    internal static string Box(double west, double south, double east, double north) =>
        $"[[[{west},{south}],[{east},{south}],[{east},{north}],[{west},{north}],[{west},{south}]]]";

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllText(PathOf(name), text);
    }

    /// <summary>An ASCII grid from rows such as "1 2 / 3 x", in which x is no data.</summary>
    protected void WriteGrid(string name, string rows, double size = 100, double west = 0, double south = 0, string crs = Plane)
    {
        var lines = rows.Replace("x", "-32000").Split('/', StringSplitOptions.TrimEntries);
        Write(
            name + ".asc",
            $"ncols {lines[0].Split(' ').Length}\nnrows {lines.Length}\nxllcorner {west}\nyllcorner {south}\ncellsize {size}\n"
                + $"NODATA_value -32000\n{string.Join('\n', lines)}\n"
        );
        Gdal("gdal_translate", $"-q -oo DATATYPE=Float64 -a_srs {crs} {name}.asc {name}.tif");
    }

    protected void WriteZones(string name, string crs, params (string Id, string Coordinates)[] zones) =>
        Write(name + ".geojson", GeoJson(crs, zones));

    /// <summary>GeoJSON from ids and the coordinates of polygons or multipolygons.</summary>
    internal static string GeoJson(string crs, params (string Id, string Coordinates)[] zones) =>
        $$$"""
        {"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "{{{crs}}}"}}, "features": [{{{string.Join(",\n", zones.Select(zone => $$$"""
            {"type": "Feature", "properties": {"code": "{{{zone.Id}}}", "group": "{{{zone.Id[..1]}}}"},
             "geometry": {"type": "{{{(zone.Coordinates.StartsWith("[[[[", StringComparison.Ordinal) ? "MultiPolygon" : "Polygon")}}}", "coordinates": {{{zone.Coordinates}}}}}
            """))}}}]}
        """;

    protected string Gdal(string program, string arguments) => Checkout.Tool(Folder, program, arguments.Split(' '));

    protected Ended Run(string yaml, params string[] options) => Do("run", yaml, options);

    protected Ended Do(string command, string yaml, params string[] options)
    {
        Write("pipeline.yaml", yaml);
        return Downscale([command, PathOf("pipeline.yaml"), "--out", PathOf("out"), .. options]);
    }

    /// <summary>An output GeoTIFF's cells, row by row.</summary>
    protected double[] Cells(string name)
    {
        using var raster = new RasterFile(new InputFile(PathOf($"out/{name}.tif"), name, default));
        var values = new double[raster.Layout.Cols * raster.Layout.Rows];
        raster.Read(new(0, 0, raster.Layout.Cols, raster.Layout.Rows), values);
        return values;
    }

    /// <summary>The first column of a DuckDB query, in which file names start from the sandbox. NULL is NaN.</summary>
    protected double[] Query(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText =
            $"set autoinstall_known_extensions = false; set file_search_path = '{Folder}'; select #1::double from ({sql})";
        using var reader = command.ExecuteReader();
        var values = new List<double>();
        while (reader.Read())
            values.Add(reader.IsDBNull(0) ? double.NaN : reader.GetDouble(0));
        return [.. values];
    }

    protected static void Execute(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = "set autoinstall_known_extensions = false; " + sql;
        command.ExecuteNonQuery();
    }

    /// <summary>The last column of an output CSV.</summary>
    protected double[] Values(string name) =>
        [
            .. File.ReadLines(PathOf($"out/{name}.csv"))
                .Skip(1)
                .Select(line => line.Split(',')[^1])
                .Select(cell => cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)),
        ];

    /// <summary>Every file below a folder, hidden ones too, with its bytes.</summary>
    protected SortedDictionary<string, string> Snapshot(string folder = "out") =>
        new(
            Directory
                .GetFiles(PathOf(folder), "*", SearchOption.AllDirectories)
                .ToDictionary(
                    file => Path.GetRelativePath(PathOf(folder), file),
                    file => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(file)))
                ),
            StringComparer.Ordinal
        );

    /// <summary>The maps and tables that a user sees in a folder.</summary>
    protected SortedDictionary<string, string> Maps(string folder = "out") =>
        new(
            Snapshot(folder)
                .Where(file => file.Key[0] != '.' && Path.GetExtension(file.Key) is ".tif" or ".parquet" or ".csv")
                .ToDictionary(),
            StringComparer.Ordinal
        );

    protected System.Text.Json.JsonElement RunJson() => System.Text.Json.JsonElement.Parse(File.ReadAllText(PathOf("out/run.json")));
}
