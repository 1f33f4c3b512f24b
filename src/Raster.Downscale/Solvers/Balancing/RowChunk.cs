using System.Numerics;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// A run of rows packed for vector instructions. A block is one vector's worth of rows; the entries of block b and
/// column j are at [b * columns + j], so a pass reads memory once, front to back. Rows that can hold nothing are left out.
/// </summary>
internal sealed class RowChunk
{
    /// <summary>Fixed, so that sums are formed in the same order on any number of threads.</summary>
    public const int Size = 2048;

    private static readonly int Lanes = Vector<double>.Count;

    private readonly int[] _rows;
    private readonly ActiveColumns _columns;
    private Vector<double>[]? _logPrior;
    private Vector<double>[]? _logLimit;

    public RowChunk(KernelProblem problem, ActiveColumns columns, int index)
    {
        _columns = columns;
        var first = index * Size;
        _rows = [.. Enumerable.Range(first, Math.Min(Size, problem.Rows - first)).Where(row => CanHold(problem, row))];
        Blocks = (_rows.Length + Lanes - 1) / Lanes;

        Prior = PackMatrix(problem.Prior);
        Limit = problem.Limit is null ? null : PackMatrix(problem.Limit);
        Coefficients = problem.Coefficients is null ? null : PackMatrix(problem.Coefficients);
        PreparePrior(problem);

        Capacity = PackRows(problem.CapacityOf, double.PositiveInfinity);
        LowestLambda = PackRows(row => problem.IsFilled(row) ? double.NegativeInfinity : 0, 0);
        StretchPrior = problem.Stretch is null ? null : PackRows(row => problem.Stretch.Prior[row], 0);
        StretchMost = problem.Stretch is null ? null : PackRows(row => problem.Stretch.Most[row], 0);
        Lambda = new Vector<double>[Blocks];
    }

    public int Blocks { get; }

    public Vector<double>[] Prior { get; }

    public Vector<double>[]? Limit { get; }

    public Vector<double>[]? Coefficients { get; }

    public Vector<double>[] LogPrior => _logPrior ??= Array.ConvertAll(Prior, Vector.Log);

    public Vector<double>[]? LogLimit => Limit is null ? null : _logLimit ??= Array.ConvertAll(Limit, Vector.Log);

    public Vector<double>[] Capacity { get; }

    /// <summary>0 for a row that may stay below its capacity, minus infinity for one that must be filled.</summary>
    public Vector<double>[] LowestLambda { get; }

    public Vector<double>[]? StretchPrior { get; }

    public Vector<double>[]? StretchMost { get; }

    /// <summary>The last pass's multipliers, from which the next search starts.</summary>
    public Vector<double>[] Lambda { get; }

    /// <summary>Whether some prior is so far from 1 that products with it could overflow.</summary>
    public bool HasExtremePrior { get; private set; }

    /// <summary>Writes one block's entries to their rows of the solution.</summary>
    public void Unpack(int block, ReadOnlySpan<Vector<double>> entries, double[][] solution)
    {
        var rows = _rows.AsSpan(block * Lanes, Math.Min(Lanes, _rows.Length - (block * Lanes)));
        var values = MemoryMarshal.Cast<Vector<double>, double>(entries);
        for (var j = 0; j < entries.Length; j++)
        {
            var column = solution[_columns.Source[j]];
            for (var lane = 0; lane < rows.Length; lane++)
                column[rows[lane]] = values[(j * Lanes) + lane];
        }
    }

    private bool CanHold(KernelProblem problem, int row)
    {
        if (problem.CapacityOf(row) <= 0 && !(problem.Stretch?.Prior[row] > 0))
            return false;
        foreach (var column in _columns.Source)
        {
            if (problem.IsOpen(row, column))
                return true;
        }
        return false;
    }

    /// <summary>Zeroes closed entries. Where d is 1 a column's scale is free, so it starts at its total.</summary>
    private void PreparePrior(KernelProblem problem)
    {
        var zero = Vector<double>.Zero;
        for (var at = 0; at < Prior.Length; at++)
        {
            var j = at % _columns.Count;
            var prior = Prior[at];
            var open = Vector.GreaterThan(prior, zero);
            if (Limit is not null)
                open &= Vector.GreaterThan(Limit[at], zero);
            if (problem.Coefficients is null)
                prior = Vector.Max(prior / _columns.PriorSums[j] * _columns.Totals[j], new Vector<double>(double.Epsilon));
            else if (_columns.Totals[j] == 0)
                open &= Vector.Equals(Coefficients![at], zero);

            var extreme = Vector.LessThan(prior, new Vector<double>(1e-60)) | Vector.GreaterThan(prior, new Vector<double>(1e60));
            HasExtremePrior |= (open & extreme) != Vector<long>.Zero;
            Prior[at] = Vector.ConditionalSelect(open, prior, zero);
        }
    }

    private Vector<double>[] PackMatrix(double[][] matrix)
    {
        var packed = new Vector<double>[Blocks * _columns.Count];
        var values = MemoryMarshal.Cast<Vector<double>, double>(packed.AsSpan());
        for (var j = 0; j < _columns.Count; j++)
        {
            var column = matrix[_columns.Source[j]];
            for (var r = 0; r < _rows.Length; r++)
                values[(((r / Lanes * _columns.Count) + j) * Lanes) + (r % Lanes)] = column[_rows[r]];
        }
        return packed;
    }

    private Vector<double>[] PackRows(Func<int, double> valueOf, double padding)
    {
        var packed = new Vector<double>[Blocks];
        var values = MemoryMarshal.Cast<Vector<double>, double>(packed.AsSpan());
        for (var r = 0; r < values.Length; r++)
            values[r] = r < _rows.Length ? valueOf(_rows[r]) : padding;
        return packed;
    }
}
