using System.Collections.Immutable;

namespace Raster.Downscale.Model;

/// <summary>A choice of one value for each of some keys, such as crop = maize.</summary>
internal sealed record KeyChoice(ImmutableSortedDictionary<string, string> Values)
{
    public static KeyChoice None { get; } = new(ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal));

    public string this[string key] => Values[key];

    public KeyChoice With(IEnumerable<string> keys, IEnumerable<string> values) =>
        new(Values.SetItems(keys.Zip(values, KeyValuePair.Create)));

    public KeyChoice Only(IEnumerable<string> keys) => None.With(keys, keys.Select(key => this[key]));

    public bool Equals(KeyChoice? other) => other is not null && Values.SequenceEqual(other.Values);

    public override int GetHashCode() => Values.Values.Aggregate(0, HashCode.Combine);

    public override string ToString() => string.Join(", ", Values.Select(entry => $"{entry.Key} '{entry.Value}'"));
}
