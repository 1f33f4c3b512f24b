using System.Numerics;
using System.Runtime.CompilerServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// Subtracts v v' from the part of a Hessian that some ascending columns span. Vectors wait in a queue that fits the first-level cache,
/// so the matrix is touched once a queue, not once a row.
/// </summary>
internal sealed class OuterProducts(int[] columns, double[] hessian)
{
    private const int QueueLength = 32;
    private const int Block = 4;

    // Indexed [block of columns][place in the queue][column of the block]. Columns beyond the last stay 0.
    private Vector<double>[]? _queue;
    private int _waiting;

    /// <summary>Queues v = factor x d x slopes / sqrt(rate), which is taken as 0 in lanes whose rate is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(ReadOnlySpan<Vector<double>> slopes, ReadOnlySpan<Vector<double>> d, Vector<double> rate, Vector<double> factor)
    {
        var full = Vector.GreaterThan(rate, Vector<double>.Zero);
        if (full == Vector<long>.Zero)
            return;

        _queue ??= new Vector<double>[(columns.Length + Block - 1) / Block * Block * QueueLength];
        var queue = _queue.AsSpan(_waiting * Block);
        var weight = Vector.ConditionalSelect(full, factor / Vector.SquareRoot(rate), Vector<double>.Zero);
        var own = columns;
        for (var k = 0; k < own.Length; k++)
            queue[((k & -Block) * QueueLength) + (k & (Block - 1))] = slopes[own[k]] * (d.IsEmpty ? weight : d[own[k]] * weight);
        _waiting++;
        if (_waiting == QueueLength)
            Flush();
    }

    /// <summary>Works on two rows and four columns of the matrix at a time, whose sums stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flush()
    {
        for (var j = 0; _waiting > 0 && j < columns.Length; j += 2)
        {
            for (var k = 0; k <= j; k += Block)
            {
                ref var left = ref _queue![((j & -Block) * QueueLength) + (j & (Block - 1))];
                ref var right = ref _queue[k * QueueLength];
                Vector<double> a0 = default,
                    a1 = default,
                    a2 = default,
                    a3 = default,
                    b0 = default,
                    b1 = default,
                    b2 = default,
                    b3 = default;
                for (nint at = 0, end = _waiting * Block; at < end; at += Block)
                {
                    Vector<double> a = Unsafe.Add(ref left, at),
                        b = Unsafe.Add(ref left, at + 1);
                    Vector<double> r0 = Unsafe.Add(ref right, at),
                        r1 = Unsafe.Add(ref right, at + 1),
                        r2 = Unsafe.Add(ref right, at + 2),
                        r3 = Unsafe.Add(ref right, at + 3);
                    a0 = Vector.MultiplyAddEstimate(a, r0, a0);
                    a1 = Vector.MultiplyAddEstimate(a, r1, a1);
                    a2 = Vector.MultiplyAddEstimate(a, r2, a2);
                    a3 = Vector.MultiplyAddEstimate(a, r3, a3);
                    b0 = Vector.MultiplyAddEstimate(b, r0, b0);
                    b1 = Vector.MultiplyAddEstimate(b, r1, b1);
                    b2 = Vector.MultiplyAddEstimate(b, r2, b2);
                    b3 = Vector.MultiplyAddEstimate(b, r3, b3);
                }
                SubtractBlock(
                    j,
                    k,
                    [
                        Vector.Sum(a0),
                        Vector.Sum(a1),
                        Vector.Sum(a2),
                        Vector.Sum(a3),
                        Vector.Sum(b0),
                        Vector.Sum(b1),
                        Vector.Sum(b2),
                        Vector.Sum(b3),
                    ]
                );
            }
        }
        _waiting = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractBlock(int j, int k, ReadOnlySpan<double> sums)
    {
        for (var row = j; row < Math.Min(j + 2, columns.Length); row++)
        {
            var line = hessian.AsSpan(PassSums.At(columns[row], 0));
            for (var column = k; column < k + Block && column <= row; column++)
                line[columns[column]] -= sums[((row - j) * Block) + column - k];
        }
    }
}
