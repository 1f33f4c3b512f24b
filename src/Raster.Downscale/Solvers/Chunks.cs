using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers;

/// <summary>
/// A problem's rows in parts that are small enough to hold. Where the cuts fall never depends on the memory at hand, so neither does a
/// result. Only the store does: unless it is in memory, what is mapped from a chunk is not kept, but worked out again on each use.
/// </summary>
internal sealed class Chunks<T>(int count, Func<int, T> get, ArrayStore store)
{
    public int Count => count;

    public ArrayStore ArrayStore => store;

    public T this[int chunk] => get(chunk);

    public Chunks<TResult> Map<TResult>(Func<T, int, TResult> make)
    {
        if (store != ArrayStore.InMemory)
            return new Chunks<TResult>(count, chunk => make(get(chunk), chunk), store);
        var kept = Enumerable.Range(0, count).Select(chunk => new Lazy<TResult>(() => make(get(chunk), chunk))).ToArray();
        return new Chunks<TResult>(count, chunk => kept[chunk].Value, store);
    }

    public Chunks<T> Append(T last) => new(count + 1, chunk => chunk < count ? get(chunk) : last, store);

    /// <summary>Something small from each chunk, in their order.</summary>
    public TResult[] Each<TResult>(Workers workers, Func<T, int, TResult> measure) =>
        workers.Map(count, chunk => measure(get(chunk), chunk));

    /// <summary>Adds up arrays of one length, one from each chunk, in their order.</summary>
    public double[] Sum(Workers workers, Func<T, int, double[]> measure) => Chunks.Sum(Each(workers, measure));
}

internal static class Chunks
{
    public static Chunks<T> One<T>(T whole) => new(1, _ => whole, ArrayStore.InMemory);

    public static double[] Sum(IEnumerable<double[]> parts)
    {
        double[]? sums = null;
        foreach (var part in parts)
        {
            sums ??= new double[part.Length];
            TensorPrimitives.Add<double>(sums, part, sums);
        }
        return sums ?? [];
    }
}
