using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Reports;

/// <summary>run.json. It holds no time and no thread count, so the same run gives the same bytes.</summary>
internal sealed record RunRecord
{
    public const string FileName = "run.json";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
        NewLine = "\n",
    };

    public static string ThisVersion { get; } = typeof(RunRecord).Assembly.GetName().Version!.ToString(3);

    /// <summary>The layout of this file. Adding a field does not raise it.</summary>
    public int FormatVersion { get; } = 1;

    public string Version { get; } = ThisVersion;

    public required string? Gdal { get; init; }

    public required string? Title { get; init; }

    public required InputRecord Pipeline { get; init; }

    public required IReadOnlyList<string> Overrides { get; init; }

    public required GridRecord? Grid { get; init; }

    public required IReadOnlyList<InputRecord> Inputs { get; init; }

    public required IReadOnlyList<string> Files { get; init; }

    public required IReadOnlyList<Note> Notes { get; init; }

    public IReadOnlyList<PartitionOutcome>? Partitions { get; init; }

    public required IReadOnlyList<ZoneOutcome> Zones { get; init; }

    /// <summary>The files that the run.json in a folder lists; none if there is no such record.</summary>
    public static List<string> FilesListedIn(string folder)
    {
        try
        {
            using var record = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(folder, FileName)));
            return record.RootElement.TryGetProperty("format_version", out _)
                ? [.. record.RootElement.GetProperty("files").EnumerateArray().Select(file => file.GetString()).OfType<string>()]
                : [];
        }
        catch (Exception error) when (error is IOException or JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return [];
        }
    }

    public void Write(string path) => File.WriteAllText(path, JsonSerializer.Serialize(this, Json) + "\n");
}

internal sealed record GridRecord(string Crs, double[] Bounds, double[] Resolution, int Cols, int Rows)
{
    /// <summary>In words, for the report.</summary>
    [JsonIgnore]
    public string CellSize { get; init; } = "";

    public static GridRecord Of(Grid grid) =>
        new(grid.Crs.Name, grid.Bounds, [grid.CellWidth, grid.CellHeight], grid.Cols, grid.Rows)
        {
            CellSize =
                !grid.Crs.IsGeographic ? $"{Words.Number(grid.CellMetres)} m"
                : grid.CellWidth * 60 > 0.999 ? $"{Words.Number(grid.CellWidth * 60)} arcmin"
                : $"{Words.Number(grid.CellWidth * 3600)} arcsec",
        };
}
