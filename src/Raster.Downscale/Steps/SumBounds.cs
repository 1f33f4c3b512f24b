using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;

namespace Raster.Downscale.Steps;

/// <summary>The bounds of zones' sums of an allocation that has an interval.</summary>
internal sealed class SumBounds
{
    private readonly IDraws _draws;

    // The allocation's combination behind each field.
    private readonly int[] _combinations;

    private SumBounds(IDraws draws, int[] combinations)
    {
        _draws = draws;
        _combinations = combinations;
    }

    public double Probability => _draws.Probability;

    /// <summary>Null unless each field is such an allocation, or that times a number. Says so if they only use one.</summary>
    public static SumBounds? Of(Field[] fields, Text source, Action<string> note, Action<string> warn)
    {
        var used = FieldLevels.PieceFieldsOf(fields).OfType<ResultField>().Select(field => field.Result).ToList();
        if (used.Find(result => result.BoundOf is not null) is { } bound)
        {
            warn(
                $"the sum of '{bound.Name}' is no bound of a zone's sum, since its cells do not all stray together. "
                    + $"An aggregate of '{bound.BoundOf!.Name}' has the columns low and high."
            );
        }

        var results = Array.ConvertAll(fields, ResultField.Behind);
        if (results[0]?.Result is { Draws: { } draws } first && results.All(field => field?.Result == first))
            return new SumBounds(draws, Array.ConvertAll(results, field => field!.Combination));
        if (used.Find(result => result.Draws is not null) is { } drawn)
            note($"'{source}' has no bounds. They are given for '{drawn.Name}' alone, or times a number.");
        return null;
    }

    /// <summary>For each set of fields, the bounds of their sum in each zone.</summary>
    public BoundRatios[][] In(ZoneLevel target, IEnumerable<IEnumerable<int>> sets) =>
        _draws.BoundsOfSums(target, [.. sets.Select(set => set.Select(field => _combinations[field]).ToArray())]);
}
