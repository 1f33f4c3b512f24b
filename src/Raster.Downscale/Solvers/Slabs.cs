using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers;

/// <summary>
/// A problem's rows in parts that are small enough to hold. Where the cuts fall never depends on the memory at hand, so neither does a
/// result. Only the shelf does: unless it is memory, what is worked out from a slab is not kept, but worked out again.
/// </summary>
internal sealed class Slabs<T>(int count, Func<int, T> get, Shelf shelf)
{
    public int Count => count;

    public Shelf Shelf => shelf;

    public T this[int slab] => get(slab);

    public Slabs<TResult> Map<TResult>(Func<T, int, TResult> make)
    {
        var kept =
            shelf == Shelf.InMemory
                ? Enumerable.Range(0, count).Select(slab => new Lazy<TResult>(() => make(get(slab), slab))).ToArray()
                : null;
        return new Slabs<TResult>(count, slab => kept is null ? make(get(slab), slab) : kept[slab].Value, shelf);
    }

    public Slabs<T> Append(T last) => new(count + 1, slab => slab < count ? get(slab) : last, shelf);

    /// <summary>Something small from each slab, in their order.</summary>
    public TResult[] Each<TResult>(Workers workers, Func<T, int, TResult> measure) => workers.Map(count, slab => measure(get(slab), slab));

    /// <summary>Adds up arrays of one length, one from each slab, in their order.</summary>
    public double[] Sum(Workers workers, Func<T, int, double[]> measure) => Slabs.Sum(Each(workers, measure));
}

internal static class Slabs
{
    public static Slabs<T> One<T>(T whole) => new(1, _ => whole, Shelf.InMemory);

    public static double[] Sum(IEnumerable<double[]> parts)
    {
        double[]? sums = null;
        foreach (var part in parts)
            TensorPrimitives.Add<double>(sums ??= new double[part.Length], part, sums);
        return sums ?? [];
    }
}
