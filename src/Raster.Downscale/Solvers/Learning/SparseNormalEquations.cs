using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>One row of a sparse matrix.</summary>
internal readonly record struct SparseRow(int[] Columns, float[] Values);

/// <summary>The system (J'WJ + P) x = b, with a sparse J and diagonal W and P, solved by conjugate gradients.</summary>
internal sealed class SparseNormalEquations
{
    private const int MostSteps = 300;

    private readonly SparseRow[] _rows;
    private readonly double[] _weights;
    private readonly double[] _penalties;
    private readonly double[] _diagonal;

    public SparseNormalEquations(SparseRow[] rows, double[] weights, double[] penalties)
    {
        _rows = rows;
        _weights = weights;
        _penalties = penalties;
        _diagonal = [.. penalties];
        foreach (var ((columns, values), weight) in rows.Zip(weights))
        {
            for (var entry = 0; entry < columns.Length; entry++)
                _diagonal[columns[entry]] += weight * values[entry] * values[entry];
        }
    }

    /// <summary>J' times one number for each row.</summary>
    public double[] Transposed(double[] byRow)
    {
        var product = new double[_penalties.Length];
        for (var row = 0; row < _rows.Length; row++)
            AddRow(_rows[row], byRow[row], product);
        return product;
    }

    /// <summary>Stops once the residual, scaled by the diagonal, has fallen to a share of where it started.</summary>
    public double[] Solve(double[] right, double share)
    {
        var solution = new double[right.Length];
        var scaled = new double[right.Length];
        var product = new double[right.Length];
        double[] residual = [.. right];
        TensorPrimitives.Divide<double>(residual, _diagonal, scaled);
        double[] direction = [.. scaled];
        var size = TensorPrimitives.Dot<double>(residual, scaled);
        var goal = size * share * share;
        for (var step = 0; step < MostSteps && size > goal; step++)
        {
            Multiply(direction, product);
            var length = size / TensorPrimitives.Dot<double>(direction, product);
            TensorPrimitives.MultiplyAdd<double>(direction, length, solution, solution);
            TensorPrimitives.MultiplyAdd<double>(product, -length, residual, residual);
            TensorPrimitives.Divide<double>(residual, _diagonal, scaled);
            var next = TensorPrimitives.Dot<double>(residual, scaled);
            TensorPrimitives.MultiplyAdd<double>(direction, next / size, scaled, direction);
            size = next;
        }
        return solution;
    }

    private static void AddRow(SparseRow row, double times, double[] sums)
    {
        var (columns, values) = row;
        for (var entry = 0; entry < columns.Length; entry++)
            sums[columns[entry]] += times * values[entry];
    }

    private void Multiply(double[] vector, double[] product)
    {
        TensorPrimitives.Multiply<double>(vector, _penalties, product);
        for (var row = 0; row < _rows.Length; row++)
        {
            var (columns, values) = _rows[row];
            var sum = 0.0;
            for (var entry = 0; entry < columns.Length; entry++)
                sum += values[entry] * vector[columns[entry]];
            AddRow(_rows[row], _weights[row] * sum, product);
        }
    }
}
