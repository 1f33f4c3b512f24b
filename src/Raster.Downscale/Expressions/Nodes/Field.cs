namespace Raster.Downscale.Expressions.Nodes;

/// <summary>
/// An expression with every name looked up and every key fixed. Values are per whole cell, and NaN is missing.
/// Equal parts of different expressions are one object, so that they are computed once.
/// </summary>
internal abstract class Field(params Field[] operands)
{
    public IReadOnlyList<Field> Operands { get; } = operands;

    /// <summary>The power of the cell's size that values grow with: 1 for hectares or persons, 0 for a slope or a density.</summary>
    public double SizePower { get; init; }

    /// <summary>How many cells away a value may depend on.</summary>
    public int Reach { get; init; } = operands.Select(operand => operand.Reach).DefaultIfEmpty(0).Max();

    /// <summary>The unit, where it is known.</summary>
    public string? Unit { get; init; }

    /// <summary>Whether values are codes, such as land cover classes, whose size means nothing.</summary>
    public bool IsCategory { get; init; }

    /// <summary>Whether pieces hold their covered fraction of the value, and add up to their cell.</summary>
    public bool IsAmount => SizePower == 1;

    /// <summary>One value for each site. The array may be shared, so callers leave it as it is.</summary>
    public abstract double[] Evaluate(Sites sites);

    /// <summary>This field and all that it is made of, each once.</summary>
    public IEnumerable<Field> Parts()
    {
        var seen = new HashSet<Field> { this };
        var waiting = new Queue<Field>(seen);
        while (waiting.TryDequeue(out var part))
        {
            yield return part;
            foreach (var operand in part.Operands.Where(seen.Add))
                waiting.Enqueue(operand);
        }
    }
}
