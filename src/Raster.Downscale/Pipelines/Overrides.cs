using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Pipelines;

/// <summary>Applies <c>--set a.b.c=value</c> to a pipeline before it is checked.</summary>
internal static class Overrides
{
    private const int MostKeys = 16;

    public static YamlMap Apply(YamlMap root, string assignment)
    {
        var parts = assignment.Split('=', 2);
        var location = new SourceLocation($"--set {parts[0]}");
        var keys = parts[0].Split('.', StringSplitOptions.TrimEntries);
        if (parts.Length < 2 || keys.Contains("") || keys.Length > MostKeys)
        {
            throw location.Error(
                "Write a setting's keys with dots between them, then = and its value, as in tables.harvested.where.year=2023."
            );
        }

        // Only lists, blocks and quoted text are YAML; an expression or a path may hold what YAML would trip over.
        var text = parts[1].Trim();
        var value = text is [] or "null" or ['[', .., ']'] or ['{', .., '}'] or ['"', .., '"'] or ['\'', .., '\'']
            ? YamlReader.ReadValue(text, location)
            : new YamlScalar(text, location);
        return Set(root, keys, value, location);
    }

    private static YamlMap Set(YamlMap map, ReadOnlySpan<string> keys, YamlValue value, SourceLocation location)
    {
        if (keys.Length > 1)
        {
            value = map[keys[0]] switch
            {
                YamlMap inner => Set(inner, keys[1..], value, location),
                null or YamlNothing => Set(new YamlMap([], location), keys[1..], value, location),
                _ => throw location.Error(
                    $"'{keys[0]}' has a value of its own, not keys, so it has no '{keys[1]}'. Set '{keys[0]}' as a whole."
                ),
            };
        }

        var key = keys[0];
        if (value is not YamlNothing)
            return map.With(new Text(key, location), value);
        return map[key] is null
            ? throw location.Error(
                $"There is no '{key}' to remove. {Words.Suggest(key, map.Entries.Select(entry => entry.Key.Value), "keys")}"
            )
            : map with
            {
                Entries = [.. map.Entries.Where(entry => entry.Key.Value != key)],
            };
    }
}
