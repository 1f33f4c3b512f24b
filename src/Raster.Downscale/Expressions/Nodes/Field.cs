using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>
/// An expression with every name looked up and every key fixed. Values are per whole cell, and NaN is missing.
/// Equal parts of different expressions are one object, so that they are computed once.
/// </summary>
internal abstract class Field(Quantity quantity, params Field[] operands)
{
    public Quantity Quantity { get; } = quantity;

    public IReadOnlyList<Field> Operands { get; } = operands;

    /// <summary>How many cells away a value may depend on.</summary>
    public int Reach { get; init; } = operands.Select(operand => operand.Reach).DefaultIfEmpty(0).Max();

    /// <summary>Whether its values were stored as float32, to which a number that it is compared with is then rounded.</summary>
    public virtual bool IsFloat32 => false;

    /// <summary>The relative error that storing its rasters may have left in it.</summary>
    public virtual double Rounding { get; } = operands.Select(operand => operand.Rounding).DefaultIfEmpty(0).Max();

    /// <summary>The share of each cell that its value stands for, by which a mean weighs it; null if that is the whole cell.</summary>
    public virtual Field? KnownShare => null;

    /// <summary>One value for each site. The array may be shared, so callers leave it as it is.</summary>
    public abstract double[] Evaluate(Sites sites);

    /// <summary>Gets ready to be evaluated on a level's pieces. Call while planning.</summary>
    public virtual void Connect(ZoneLevel target, Workers workers, Notes notes) { }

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
