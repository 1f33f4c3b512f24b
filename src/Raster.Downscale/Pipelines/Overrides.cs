using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Pipelines;

/// <summary>Applies <c>--set a.b.c=value</c> to a pipeline before it is checked.</summary>
internal static class Overrides
{
    private const int MostKeys = 16;

    public static YamlMap Apply(YamlMap root, string assignment)
    {
        var parts = assignment.Split('=', 2);
        var place = new Place($"--set {parts[0]}");
        var keys = parts[0].Split('.', StringSplitOptions.TrimEntries);
        if (parts.Length < 2 || keys.Contains("") || keys.Length > MostKeys)
        {
            throw place.Error(
                "Write a setting's keys with dots between them, then = and its value, as in tables.harvested.where.year=2023."
            );
        }

        // Only lists, blocks and quoted text are YAML; an expression or a path may hold what YAML would trip over.
        var text = parts[1].Trim();
        var value = text is [] or "null" or ['[', .., ']'] or ['{', .., '}'] or ['"', .., '"'] or ['\'', .., '\'']
            ? YamlReader.ReadValue(text, place)
            : new YamlScalar(text, place);
        return Set(root, keys, value, place);
    }

    private static YamlMap Set(YamlMap map, ReadOnlySpan<string> keys, YamlValue value, Place place)
    {
        if (keys.Length > 1)
        {
            value = map[keys[0]] switch
            {
                YamlMap inner => Set(inner, keys[1..], value, place),
                null or YamlNothing => Set(new YamlMap([], place), keys[1..], value, place),
                _ => throw place.Error(
                    $"'{keys[0]}' has a value of its own, not keys, so it has no '{keys[1]}'. Set '{keys[0]}' as a whole."
                ),
            };
        }

        var key = keys[0];
        if (value is not YamlNothing)
            return map.With(new Text(key, place), value);
        return map[key] is null
            ? throw place.Error(
                $"There is no '{key}' to remove. {Words.Suggest(key, map.Entries.Select(entry => entry.Key.Value), "keys")}"
            )
            : map with
            {
                Entries = [.. map.Entries.Where(entry => entry.Key.Value != key)],
            };
    }
}
