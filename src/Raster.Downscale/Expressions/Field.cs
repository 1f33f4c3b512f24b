using Raster.Downscale.Grids;

namespace Raster.Downscale.Expressions;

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

internal sealed class ConstantField(double value) : Field
{
    public double Value => value;

    public override double[] Evaluate(Sites sites) => sites.Filled(value);
}

/// <summary>A field that has one value in each cell, whichever zone a piece belongs to. Its tiles are cached.</summary>
internal sealed class CellField(TileCache cache, Func<Tile, double[]> compute, params Field[] operands) : Field(operands)
{
    public double[] In(Tile tile) => cache.Get(this, tile, Tile.Cells * sizeof(double), () => compute(tile));

    /// <summary>Any window, put together from the tiles that it touches.</summary>
    public double[] In(Window window)
    {
        var values = new double[window.Count];
        foreach (var tile in Tile.Over(window))
            tile.Window.CopyTo<double>(In(tile), window, values);
        return values;
    }

    public override double[] Evaluate(Sites sites) => sites.Gather(In(sites.Segment.Tile));
}
