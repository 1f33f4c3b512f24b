using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Inputs;

/// <summary>
/// Writes a <c>where</c> or <c>except</c> for a message. It holds what is there already, so that it can be pasted over it.
/// </summary>
internal static class FilterAdvice
{
    /// <summary>With more values for a column.</summary>
    public static string Except(Entries<Text[]>? present, string column, IEnumerable<string> values)
    {
        var own = Plain(present).Where(entry => IsSame(entry.Name, column)).SelectMany(entry => entry.Values);
        return "except: " + With(present, [(column, [.. own.Concat(values).Distinct()])]);
    }

    /// <summary>With other values for some columns.</summary>
    public static string Where(Entries<Text[]>? present, params IReadOnlyList<(string Name, IReadOnlyList<string> Values)> entries) =>
        "where: " + With(present, entries);

    private static string With(Entries<Text[]>? present, IReadOnlyList<(string Name, IReadOnlyList<string> Values)> entries) =>
        YamlText.Map([.. Plain(present).Where(old => !entries.Any(entry => IsSame(entry.Name, old.Name))), .. entries]);

    private static IEnumerable<(string Name, IReadOnlyList<string> Values)> Plain(Entries<Text[]>? entries) =>
        (entries ?? []).Select(entry => (entry.Name.Value, (IReadOnlyList<string>)Array.ConvertAll(entry.Value, value => value.Value)));

    private static bool IsSame(string first, string second) => NameIndex.Fold(first) == NameIndex.Fold(second);
}
