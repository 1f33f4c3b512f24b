using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>An expression whose names have been looked up: it gives a field for any choice of its keys.</summary>
internal sealed class KeyedExpression(IEnumerable<string> keys, Func<KeyChoice, Field> bind, params IEnumerable<KeyedExpression> parts)
{
    private readonly Dictionary<KeyChoice, Field?> _fields = [];

    public string[] Keys { get; } = [.. keys.Distinct()];

    /// <summary>What its parts know of their keys' values.</summary>
    public IReadOnlyList<KeySource> Sources { get; init; } = [.. parts.SelectMany(part => part.Sources).Distinct()];

    public int Depth { get; } = 1 + parts.Select(part => part.Depth).DefaultIfEmpty(0).Max();

    /// <summary>The field for a choice that has at least these keys.</summary>
    public Field For(KeyChoice choice)
    {
        var own = choice.Only(Keys);
        if (_fields.TryGetValue(own, out var field))
            return field ?? throw PipelineException.AlreadyReported();
        // Stays null if binding fails, so that a broken part is tried once however often it is used.
        _fields[own] = null;
        return _fields[own] = bind(own);
    }

    /// <summary>Throws if the expression varies by a key that its user, the <paramref name="owner"/>, does not have.</summary>
    public void RequireKeysIn(KeySpace space, Text source, string owner)
    {
        if (Keys.Except(space.Names).FirstOrDefault() is { } extra)
        {
            throw source.Location.Error(
                $"'{source}' differs by {extra}, but {owner} does not. Pick one {extra} with layer[...], or add them up with total(layer)."
            );
        }
    }

    /// <summary>The field for every combination of a space that has at least these keys, with the problems of all at once.</summary>
    public Field[] ForAll(KeySpace space)
    {
        var problems = new ProblemList();
        Field?[] fields = [.. Enumerable.Range(0, space.Count).Select(combination => problems.Try(() => For(space.Choice(combination))))];
        problems.ThrowIfAny();
        return [.. fields.OfType<Field>()];
    }
}
