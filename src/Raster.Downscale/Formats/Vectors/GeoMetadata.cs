using System.Text.Json;
using System.Text.Json.Nodes;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Vectors;

/// <summary>What makes a Parquet file GeoParquet: the JSON that it holds under the key "geo".</summary>
/// <param name="Column">The column of shapes.</param>
/// <param name="Encoding">How they are stored.</param>
/// <param name="Crs">A definition that PROJ reads; null if the file says that it has none.</param>
/// <param name="HasOnlyPoints">Whether the file declares so.</param>
internal sealed record GeoMetadata(string Column, string Encoding, string? Crs, bool HasOnlyPoints)
{
    public const string Key = "geo";

    public static string OfPoints(string column, Crs crs) =>
        new JsonObject
        {
            ["version"] = "1.0.0",
            ["primary_column"] = column,
            ["columns"] = new JsonObject
            {
                [column] = new JsonObject
                {
                    ["encoding"] = "WKB",
                    ["geometry_types"] = new JsonArray("Point"),
                    ["crs"] = Projections.AsJson(crs) is { } json ? JsonNode.Parse(json) : null,
                },
            },
        }.ToJsonString();

    public static GeoMetadata Parse(string json)
    {
        var root = JsonElement.Parse(json);
        var name = root.GetProperty("primary_column").ToString();
        var column = root.GetProperty("columns").GetProperty(name);

        // By the standard, no 'crs' means longitudes and latitudes, and a null one means unknown.
        var crs = column.TryGetProperty("crs", out var given) ? given.ToString() : "EPSG:4326";
        List<string> types = column.TryGetProperty("geometry_types", out var listed)
            ? [.. listed.EnumerateArray().Select(type => type.ToString())]
            : [];
        var hasOnlyPoints = types.Count > 0 && types.TrueForAll(type => type.Contains("Point", StringComparison.Ordinal));
        return new GeoMetadata(name, column.GetProperty("encoding").ToString(), crs.Length == 0 ? null : crs, hasOnlyPoints);
    }
}
