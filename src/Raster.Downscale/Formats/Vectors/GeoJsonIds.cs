using System.Text.Json;

namespace Raster.Downscale.Formats.Vectors;

/// <summary>GDAL numbers a GeoJSON's features itself where they have no ids, and does not say which it did.</summary>
internal static class GeoJsonIds
{
    private const int FeatureDepth = 3;
    private const int MostBytes = 16 << 20;

    /// <summary>Whether the first feature has a number as its own "id".</summary>
    public static bool AreIn(InputFile file)
    {
        using var stream = File.OpenRead(file.FullPath);
        var start = new byte[Math.Min(stream.Length, MostBytes)];
        stream.ReadExactly(start);
        var reader = new Utf8JsonReader(start.AsSpan(start is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0), isFinalBlock: false, default);
        var isInFeatures = false;
        try
        {
            while (reader.Read())
            {
                if (reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 })
                {
                    isInFeatures = reader.ValueTextEquals("features");
                }
                else if (isInFeatures && reader is { TokenType: JsonTokenType.EndObject, CurrentDepth: FeatureDepth - 1 })
                {
                    return false;
                }
                else if (
                    isInFeatures
                    && reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: FeatureDepth }
                    && reader.ValueTextEquals("id")
                )
                {
                    return reader.Read() && reader.TokenType == JsonTokenType.Number;
                }
            }
            return false;
        }
        catch (JsonException)
        {
            // It is packed, or looser than JSON allows.
            return false;
        }
    }
}
