using System.Collections.Immutable;

namespace Raster.Downscale.Model;

/// <summary>
/// The keys of a table or a result, and the combinations of their values that it has. With no keys there is one, empty,
/// combination.
/// </summary>
internal sealed class KeySpace
{
    public const int MostCombinations = 10_000;

    private readonly Dictionary<KeyChoice, int> _index;
    private readonly NameIndex[] _spellings;
    private readonly string[][] _values;

    public KeySpace(string[] names, IEnumerable<string[]> combinations)
    {
        Names = names;
        Combinations = [.. combinations.DistinctBy(values => KeyChoice.None.With(names, values))];
        _index = Enumerable.Range(0, Count).ToDictionary(Choice);
        _values = [.. names.Select((_, k) => Combinations.Select(values => values[k]).Distinct().ToArray())];
        _spellings = Array.ConvertAll(_values, values => new NameIndex(values));
    }

    public static KeySpace None { get; } =
        new(
            [],
            [
                [],
            ]
        );

    public string[] Names { get; }

    public string[][] Combinations { get; }

    public int Count => Combinations.Length;

    public KeyChoice Choice(int combination) => KeyChoice.None.With(Names, Combinations[combination]);

    /// <summary>"maize irrigated"; empty where there are no keys.</summary>
    public string Label(int combination) => string.Join(' ', Combinations[combination]);

    public string[] ValuesOf(string key) => _values[Array.IndexOf(Names, key)];

    /// <summary>This space's own spelling of a key's value; null if it has no such value.</summary>
    public string? Spelling(string key, string value) =>
        _spellings[Array.IndexOf(Names, key)].Find(value) is >= 0 and var found ? ValuesOf(key)[found] : null;

    /// <summary>The combination that a choice of at least these keys comes to; -1 if there is none.</summary>
    public int Find(KeyChoice choice) =>
        _index.GetValueOrDefault(KeyChoice.None.With(Names, Names.Select(key => Spelling(key, choice[key]) ?? choice[key])), -1);

    /// <summary>The combinations of the other keys that go with one value of a key; all of them if it has no such value.</summary>
    public KeySpace Where(string key, string value) =>
        Names.Contains(key) && Spelling(key, value) is { } own
            ? new KeySpace(Names, Combinations.Where(values => values[Array.IndexOf(Names, key)] == own)).Only(Names.Except([key]))
            : this;

    /// <summary>For each combination, those of a space with at least these keys that belong to it.</summary>
    public int[][] MembersIn(KeySpace space)
    {
        var members = Enumerable.Range(0, space.Count).ToLookup(combination => Find(space.Choice(combination)));
        return [.. Enumerable.Range(0, Count).Select(own => members[own].ToArray())];
    }

    /// <summary>These combinations, and then those that only another space with the same keys has, in this one's spelling.</summary>
    public KeySpace Union(KeySpace other) =>
        new(
            Names,
            Combinations.Concat(
                Enumerable
                    .Range(0, other.Count)
                    .Select(other.Choice)
                    .Select(choice => Array.ConvertAll(Names, key => Spelling(key, choice[key]) ?? choice[key]))
            )
        );

    /// <summary>The combinations of only some of the keys.</summary>
    public KeySpace Only(IEnumerable<string> keys)
    {
        string[] kept = [.. Names.Intersect(keys)];
        return new KeySpace(kept, Enumerable.Range(0, Count).Select(Choice).Select(choice => Array.ConvertAll(kept, key => choice[key])));
    }
}
