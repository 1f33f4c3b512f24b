using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Solvers;

/// <summary>Between the matrices of the public API and the kernel's columns.</summary>
internal static class RowMajor
{
    private const int RowsInPart = 4096,
        RowsInCache = 64;

    public static Span<double> Flat(double[,] matrix) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);

    /// <summary>The columns, and whether every entry is from 0 to the most that is given.</summary>
    public static (double[][] Columns, bool AreInRange) Split(double[,] matrix, double most, Workers workers)
    {
        var (rows, width) = (matrix.GetLength(0), matrix.GetLength(1));
        var columns = workers.Map(width, _ => GC.AllocateUninitializedArray<double>(rows));
        var inRange = workers.Map((rows + RowsInPart - 1) / RowsInPart, part =>
            Copy(Flat(matrix), columns, part * RowsInPart, Math.Min(rows, (part + 1) * RowsInPart), most)
        );
        return (columns, !inRange.Contains(false));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Copy(ReadOnlySpan<double> flat, double[][] columns, int start, int end, double most)
    {
        var inRange = true;
        for (var first = start; columns.Length > 0 && first < end; first += RowsInCache)
        {
            var count = Math.Min(RowsInCache, end - first);
            var block = flat.Slice(first * columns.Length, count * columns.Length);

            // Both are NaN if any entry is.
            inRange &= TensorPrimitives.Min(block) >= 0 && TensorPrimitives.Max(block) <= most;
            for (var j = 0; j < columns.Length; j++)
            {
                ref var source = ref Unsafe.AsRef(in block[j]);
                var own = columns[j].AsSpan(first, count);
                for (var row = 0; row < own.Length; row++)
                    own[row] = Unsafe.Add(ref source, row * columns.Length);
            }
        }
        return inRange;
    }
}
