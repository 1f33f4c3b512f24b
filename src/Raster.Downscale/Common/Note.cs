using System.Text.Json;
using System.Text.Json.Serialization;

namespace Raster.Downscale.Common;

internal enum Severity
{
    /// <summary>Something was dropped, filled, converted or moved.</summary>
    Information,

    /// <summary>The maps may well be wrong or incomplete.</summary>
    Warning,
}

/// <summary>One thing that a run tells its user. Files hold it as the line that <see cref="ToString"/> gives.</summary>
/// <param name="Subject">What it is about, such as "table harvested".</param>
/// <param name="Text">The sentence that follows the subject.</param>
/// <param name="Severity">How much it matters.</param>
[JsonConverter(typeof(LineConverter))]
internal sealed record Note(string Subject, string Text, Severity Severity = Severity.Information)
{
    private const string Separator = ": ";
    private const string WarningSeparator = ": warning: ";

    public bool IsWarning => Severity == Severity.Warning;

    public override string ToString() => Subject + (IsWarning ? WarningSeparator : Separator) + Text;

    private static Note Parse(string line)
    {
        var isWarning = line.Contains(WarningSeparator, StringComparison.Ordinal);
        var parts = line.Split(isWarning ? WarningSeparator : Separator, 2);
        return new Note(parts[0], parts.ElementAtOrDefault(1) ?? "", isWarning ? Severity.Warning : Severity.Information);
    }

    internal sealed class LineConverter : JsonConverter<Note>
    {
        public override Note Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Parse(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, Note value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
