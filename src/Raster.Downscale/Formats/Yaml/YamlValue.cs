namespace Raster.Downscale.Formats.Yaml;

/// <summary>A value in a YAML file. Scalars stay text, so that NO, 007 and 1.10 are never turned into something else.</summary>
internal abstract record YamlValue(SourceLocation Location)
{
    /// <summary>The value as one line, with no regard to layout, comments or location. Stored partitions hash this form.</summary>
    public static string Canonical(YamlValue? value) =>
        value switch
        {
            YamlScalar scalar => $"{scalar.Value.Length}:{scalar.Value}",
            YamlList list => $"[{string.Concat(list.Items.Select(Canonical))}]",
            YamlMap map =>
                $"{{{string.Concat(map.Entries.Select(entry => $"{entry.Key.Value.Length}:{entry.Key}{Canonical(entry.Value)}"))}}}",
            _ => "~",
        };
}

internal sealed record YamlNothing(SourceLocation Location) : YamlValue(Location);

internal sealed record YamlScalar(string Value, SourceLocation Location) : YamlValue(Location);

internal sealed record YamlList(IReadOnlyList<YamlValue> Items, SourceLocation Location) : YamlValue(Location);

internal sealed record YamlMap(IReadOnlyList<(Text Key, YamlValue Value)> Entries, SourceLocation Location) : YamlValue(Location)
{
    public YamlValue? this[string key] => Entries.FirstOrDefault(entry => entry.Key.Value == key).Value;

    /// <summary>A copy with one entry replaced where it stands, or added at the end.</summary>
    public YamlMap With(Text key, YamlValue value) =>
        this with
        {
            Entries = this[key.Value] is null
                ? [.. Entries, (key, value)]
                : [.. Entries.Select(entry => entry.Key.Value == key.Value ? (entry.Key, value) : entry)],
        };
}
