using System.Text.RegularExpressions;

namespace Raster.Downscale.Common;

/// <summary>Writes values as a pipeline file needs them, so that advice can be pasted in. No list is cut short.</summary>
internal static partial class YamlText
{
    public static string Quote(string value)
    {
        if (Plain().IsMatch(value) && value is not ("null" or "Null" or "NULL"))
            return value;
        var escaped = value.Replace("\\", "\\\\").Replace("\"", "\\\"");
        return $"\"{Control().Replace(escaped, letter => $"\\u{(int)letter.Value[0]:X4}")}\"";
    }

    public static string List(IEnumerable<string> values) => $"[{string.Join(", ", values.Select(Quote))}]";

    public static string OneOrList(IReadOnlyList<string> values) => values is [var only] ? Quote(only) : List(values);

    /// <summary>As in {Year: 2021, Item: [Rice, Maize]}.</summary>
    public static string Map(IEnumerable<(string Name, IReadOnlyList<string> Values)> entries) =>
        $"{{{string.Join(", ", entries.Select(entry => $"{Quote(entry.Name)}: {OneOrList(entry.Values)}"))}}}";

    [GeneratedRegex(@"^(-(?=[0-9]))?[\p{L}\p{N}_./]([\p{L}\p{N}_./() -]*[\p{L}\p{N}_.)])?\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"\p{Cc}")]
    private static partial Regex Control();
}
