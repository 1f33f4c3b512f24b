using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Fitting;

/// <summary>The factor L of a dense positive definite matrix. Unlike the libraries' dense ones, it starts no threads of its own.</summary>
internal sealed class Cholesky
{
    private readonly double[] _lower;

    private Cholesky(double[] lower, int size)
    {
        _lower = lower;
        Size = size;
    }

    public int Size { get; }

    /// <summary>
    /// Overwrites a matrix, stored row by row, of which it reads the lower triangle. Null if it is not positive definite.
    /// </summary>
    public static Cholesky? Of(double[] matrix, int size)
    {
        for (var i = 0; i < size; i++)
        {
            var row = matrix.AsSpan(i * size, size);
            for (var j = 0; j < i; j++)
                row[j] = (row[j] - TensorPrimitives.Dot<double>(row[..j], matrix.AsSpan(j * size, j))) / matrix[(j * size) + j];
            row[i] = Math.Sqrt(row[i] - TensorPrimitives.SumOfSquares<double>(row[..i]));
            if (!(row[i] > 0))
                return null;
        }
        return new Cholesky(matrix, size);
    }

    /// <summary>Replaces b by the solution of L x = b.</summary>
    public void Whiten(Span<double> values)
    {
        for (var i = 0; i < Size; i++)
            values[i] = (values[i] - TensorPrimitives.Dot<double>(_lower.AsSpan(i * Size, i), values[..i])) / _lower[(i * Size) + i];
    }

    /// <summary>Replaces b by the solution of A x = b.</summary>
    public void Solve(Span<double> values)
    {
        Whiten(values);
        Unwind(values);
    }

    /// <summary>One row of the inverse of L.</summary>
    public double[] RowOfInverse(int row)
    {
        var values = new double[Size];
        values[row] = 1;
        Unwind(values);
        return values;
    }

    /// <summary>Replaces b by the solution of L' x = b.</summary>
    public void Unwind(Span<double> values)
    {
        for (var i = Size - 1; i >= 0; i--)
        {
            values[i] /= _lower[(i * Size) + i];
            TensorPrimitives.MultiplyAdd<double>(_lower.AsSpan(i * Size, i), -values[i], values[..i], values[..i]);
        }
    }
}
