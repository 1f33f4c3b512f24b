using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>Where a key's values may come from, the most binding first.</summary>
internal enum KeyOrigin
{
    /// <summary>A result in the expression, or the <c>keys</c> of one of its layers.</summary>
    Own,
    StepTotals,
    PipelineKeys,

    /// <summary>A table in the expression, which may well list more crops than were allocated.</summary>
    Table,
    EarlierTotals,
    Cases,
    AnyTable,
}

internal sealed record KeySource(KeyOrigin Origin, KeySpace Space)
{
    /// <summary>One source for each key under a <c>keys</c> setting.</summary>
    public static IEnumerable<KeySource> Listed(IEnumerable<(Text Name, Text[] Value)>? keys, KeyOrigin origin) =>
        (keys ?? []).Select(key => new KeySource(origin, new KeySpace([key.Name.Value], key.Value.Select(value => new[] { value.Value }))));

    /// <summary>
    /// The combinations of some keys' values, each from the most binding source that has it. Keys that none has are left out.
    /// </summary>
    public static KeySpace Combine(string[] keys, IEnumerable<KeySource> sources, SourceLocation location)
    {
        List<string> names = [];
        List<string[]> combinations = [Array.Empty<string>()];
        foreach (var source in sources.OrderBy(source => source.Origin))
        {
            var part = source.Space.Only(keys.Except(names));
            if (part.Names.Length == 0 || part.Count == 0)
                continue;
            if ((long)combinations.Count * part.Count > KeySpace.MostCombinations)
            {
                throw location.Error(
                    $"This has more than {Words.Number(KeySpace.MostCombinations)} combinations of keys. Pick some, as in layer[maize]."
                );
            }

            names.AddRange(part.Names);
            combinations = [.. combinations.SelectMany(left => part.Combinations.Select(right => (string[])[.. left, .. right]))];
        }
        return new KeySpace([.. names], combinations);
    }
}
