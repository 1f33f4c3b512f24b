using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// exp for exponents of at most 0, good to a few units in the last place, and 0 near underflow. It leaves out the special cases that the
/// runtime's has to test for. Both widths do the same arithmetic, and so give the same bits.
/// </summary>
internal static class Exponentials
{
    private const double Floor = -700,
        Log2E = 1.4426950408889634,
        Ln2High = 0.6931471803691238,
        Ln2Low = 1.9082149292705877e-10;

    // Adding this rounds to a whole number, and leaves that in the lowest bits.
    private const double Rounder = 6755399441055744;

    /// <summary>exp(x) is 2^n exp(r), with r within half of ln 2, where twelve terms of the series are enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> x)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector<double> Next(Vector<double> sum, Vector<double> r, double term) =>
            Vector.MultiplyAddEstimate(sum, r, new Vector<double>(term));

        var shifted = Next(x, new Vector<double>(Log2E), Rounder);
        var n = shifted - new Vector<double>(Rounder);
        var r = Vector.MultiplyAddEstimate(n, new Vector<double>(-Ln2Low), Vector.MultiplyAddEstimate(n, new Vector<double>(-Ln2High), x));
        var sum = Next(
            Next(Next(Next(new Vector<double>(1.0 / 479001600), r, 1.0 / 39916800), r, 1.0 / 3628800), r, 1.0 / 362880),
            r,
            1.0 / 40320
        );
        sum = Next(Next(Next(Next(sum, r, 1.0 / 5040), r, 1.0 / 720), r, 1.0 / 120), r, 1.0 / 24);
        sum = Next(Next(Next(Next(sum, r, 1.0 / 6), r, 0.5), r, 1), r, 1);
        return Vector.AsVectorDouble(
            (Vector.AsVectorInt64(sum) + (Vector.AsVectorInt64(shifted) << 52)) & Vector.GreaterThan(x, new Vector<double>(Floor))
        );
    }

    /// <summary>Replaces each x by exp(x - peak), two vectors at a time where the processor has AVX-512.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InPlace(Span<Vector<double>> exponents, Vector<double> peak)
    {
        var done = 0;
        if (Avx512F.IsSupported && Vector<double>.Count == Vector256<double>.Count)
        {
            var peaks = Vector512.Create(peak.AsVector256(), peak.AsVector256());
            foreach (ref var pair in MemoryMarshal.Cast<Vector<double>, Vector512<double>>(exponents))
                pair = Of(pair - peaks);
            done = exponents.Length / 2 * 2;
        }
        foreach (ref var exponent in exponents[done..])
            exponent = Of(exponent - peak);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Of(Vector512<double> x)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<double> Next(Vector512<double> sum, Vector512<double> r, double term) =>
            Avx512F.FusedMultiplyAdd(sum, r, Vector512.Create(term));

        var shifted = Next(x, Vector512.Create(Log2E), Rounder);
        var n = shifted - Vector512.Create(Rounder);
        var r = Avx512F.FusedMultiplyAdd(n, Vector512.Create(-Ln2Low), Avx512F.FusedMultiplyAdd(n, Vector512.Create(-Ln2High), x));
        var sum = Next(
            Next(Next(Next(Vector512.Create(1.0 / 479001600), r, 1.0 / 39916800), r, 1.0 / 3628800), r, 1.0 / 362880),
            r,
            1.0 / 40320
        );
        sum = Next(Next(Next(Next(sum, r, 1.0 / 5040), r, 1.0 / 720), r, 1.0 / 120), r, 1.0 / 24);
        sum = Next(Next(Next(Next(sum, r, 1.0 / 6), r, 0.5), r, 1), r, 1);
        return (sum.AsInt64() + (shifted.AsInt64() << 52)).AsDouble() & Vector512.GreaterThan(x, Vector512.Create(Floor));
    }
}
