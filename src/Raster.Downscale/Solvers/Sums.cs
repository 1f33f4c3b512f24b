using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Solvers;

internal static class Sums
{
    /// <summary>A vectorised sum whose order, unlike that of the library's, does not depend on where the numbers lie in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(ReadOnlySpan<double> values)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        var at = 0;
        for (; at + 1 < vectors.Length; at += 2)
        {
            even += vectors[at];
            odd += vectors[at + 1];
        }
        var sum = Vector.Sum(even + odd);
        foreach (var value in values[(at * Vector<double>.Count)..])
            sum += value;
        return sum;
    }
}
