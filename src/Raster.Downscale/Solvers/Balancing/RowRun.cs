using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>A row's or a pool's caps, one vector for each batch of a run.</summary>
/// <param name="Columns">The columns that it holds directly: for the row, those in no pool.</param>
/// <param name="Capacity">The most that it holds.</param>
/// <param name="LowestLambda">0 where it may stay below its capacity, minus infinity where it must be filled.</param>
/// <param name="SlackPrior">See <see cref="Slack"/>; null if there is none.</param>
/// <param name="MostSlack">Likewise.</param>
internal sealed record PackedCaps(
    int[] Columns,
    Vector<double>[] Capacity,
    Vector<double>[] LowestLambda,
    Vector<double>[]? SlackPrior,
    Vector<double>[]? MostSlack
)
{
    /// <summary>The last pass's multipliers, from which the next search starts.</summary>
    public Vector<double>[] Lambda { get; set; } = new Vector<double>[Capacity.Length];
}

/// <summary>
/// A run of one block's rows, packed for vector instructions. A batch is one vector's worth of rows; the entries of batch b
/// and column j are at [b * columns + j], so a pass reads memory once, front to back. Rows and columns that can hold
/// nothing are left out.
/// </summary>
internal sealed class RowRun
{
    /// <summary>Fixed, so that sums are formed in the same order on any number of threads.</summary>
    public const int Size = 2048;

    private readonly int[] _rows;

    // One for each batch where all columns have the same, and else one for each entry.
    private readonly Vector<double>[]? _coefficients;
    private Vector<double>[]? _logPrior;
    private Vector<double>[]? _logLimit;

    public RowRun(KernelProblem problem, Scales scales, int block, int firstRow, int[] columns)
    {
        Block = block;
        Columns = columns;
        var count = Math.Min(Size, problem.Margins.BlockStarts[block + 1] - firstRow);
        _rows = OpenRows(problem, firstRow, count);
        Batches = (_rows.Length + Lanes - 1) / Lanes;

        Prior = PackMatrix(problem.Prior);
        Limit = problem.Limit is null ? null : PackMatrix(problem.Limit);
        _coefficients = PackCoefficients(problem.Coefficients);
        PreparePrior(problem, scales);

        int[] Own(IEnumerable<int> wanted) => [.. wanted.Select(column => Array.IndexOf(columns, column)).Where(j => j >= 0)];
        var pools = problem.Pools.Where(pool => pool.Columns.Intersect(columns).Any()).ToList();
        Row = Pack(problem.Caps, Own(columns.Except(pools.SelectMany(pool => pool.Columns))));
        Pools = [.. pools.Select(pool => Pack(pool.Caps, Own(pool.Columns)))];
        foreach (var (pool, packed) in pools.Zip(Pools))
            CloseWhereNoRoom(pool.Caps, packed.Columns);
        if (scales.AreUniform)
            return;

        _logPrior = Prior;
        Prior = [];
        foreach (ref var entry in _logPrior.AsSpan())
            entry = Vector.Log(entry);
    }

    private static int Lanes => Vector<double>.Count;

    public int Block { get; }

    /// <summary>The problem's column behind each of the run's own.</summary>
    public int[] Columns { get; }

    public int Batches { get; }

    /// <summary>Empty where c or d is not 1, since only its logarithm is used then.</summary>
    public Vector<double>[] Prior { get; }

    public Vector<double>[]? Limit { get; }

    public Vector<double>[] LogPrior => _logPrior ??= Array.ConvertAll(Prior, Vector.Log);

    public Vector<double>[]? LogLimit => Limit is null ? null : _logLimit ??= Array.ConvertAll(Limit, Vector.Log);

    public PackedCaps Row { get; }

    public PackedCaps[] Pools { get; }

    /// <summary>Whether some prior is so far from 1 that products with it could overflow.</summary>
    public bool HasExtremePrior { get; private set; }

    /// <summary>A batch's d, which may be put in the spare array; empty where d is 1.</summary>
    public ReadOnlySpan<Vector<double>> CoefficientsOf(int batch, Vector<double>[] spare)
    {
        if (_coefficients is null)
            return [];
        if (_coefficients.Length != Batches)
            return _coefficients.AsSpan(batch * Columns.Length, Columns.Length);
        for (var j = 0; j < spare.Length; j++)
            spare[j] = _coefficients[batch];
        return spare;
    }

    /// <summary>Writes one batch's entries to their rows of the solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Unpack(int batch, ReadOnlySpan<Vector<double>> entries, double[][] solution)
    {
        var rows = _rows.AsSpan(batch * Lanes, Math.Min(Lanes, _rows.Length - (batch * Lanes)));
        var values = MemoryMarshal.Cast<Vector<double>, double>(entries);
        for (var j = 0; j < entries.Length; j++)
        {
            var column = solution[Columns[j]];
            if (AreAdjacent(rows))
            {
                entries[j].CopyTo(column, rows[0]);
                continue;
            }
            for (var lane = 0; lane < rows.Length; lane++)
                column[rows[lane]] = values[(j * Lanes) + lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Unpack(int batch, ReadOnlySpan<Vector<double>> entries, double[,] matrix)
    {
        var values = MemoryMarshal.Cast<Vector<double>, double>(entries);
        var columns = Columns;
        var width = matrix.GetLength(1);
        for (var lane = 0; lane < Lanes && (batch * Lanes) + lane < _rows.Length; lane++)
        {
            var row = RowMajor.Flat(matrix).Slice(_rows[(batch * Lanes) + lane] * width, width);
            for (var j = 0; j < columns.Length; j++)
                row[columns[j]] = values[(j * Lanes) + lane];
        }
    }

    private static bool AreAdjacent(ReadOnlySpan<int> rows) => rows.Length == Lanes && rows[^1] - rows[0] == Lanes - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] OpenRows(KernelProblem problem, int first, int count)
    {
        var rows = new int[count];
        var found = 0;
        var priors = Array.ConvertAll(Columns, column => problem.Prior[column]);
        for (var row = first; row < first + count; row++)
        {
            if (!problem.Caps.HasRoom(row))
                continue;
            for (var j = 0; j < priors.Length; j++)
            {
                if (priors[j][row] > 0 && problem.IsOpen(Block, row, Columns[j]))
                {
                    rows[found++] = row;
                    break;
                }
            }
        }
        return found == count ? rows : rows[..found];
    }

    /// <summary>Scales the prior, and zeroes it in closed entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PreparePrior(KernelProblem problem, Scales scales)
    {
        var cells = Array.ConvertAll(Columns, column => (Block * problem.Columns) + column);
        var sums = Array.ConvertAll(cells, cell => scales.PriorSums[cell]);
        var targets = Array.ConvertAll(cells, cell => scales.PriorTargets[cell]);
        var mustAddNothing = Array.ConvertAll(cells, cell => _coefficients is not null && problem.MustAddNothing(cell));
        var priors = Prior;
        var limits = Limit;
        var zero = Vector<double>.Zero;
        var anyExtreme = Vector<long>.Zero;
        var at = 0;
        for (var batch = 0; batch < Batches; batch++)
        {
            for (var j = 0; j < cells.Length; j++, at++)
            {
                var open = Vector.GreaterThan(priors[at], zero);
                if (limits is not null)
                    open &= Vector.GreaterThan(limits[at], zero);
                if (mustAddNothing[j])
                    open &= Vector.Equals(_coefficients![_coefficients.Length == Batches ? batch : at], zero);

                var prior = Vector.MaxNative(priors[at] / sums[j] * targets[j], new Vector<double>(double.Epsilon));
                anyExtreme |=
                    open & (Vector.LessThan(prior, new Vector<double>(1e-60)) | Vector.GreaterThan(prior, new Vector<double>(1e60)));
                priors[at] = Vector.ConditionalSelect(open, prior, zero);
            }
        }
        HasExtremePrior = anyExtreme != Vector<long>.Zero;
    }

    private void CloseWhereNoRoom(RowCaps pool, int[] columns)
    {
        foreach (var (batch, open) in PackRows(row => pool.HasRoom(row) ? 1 : 0, 0).Index())
        {
            foreach (var j in columns)
                Prior[(batch * Columns.Length) + j] *= open;
        }
    }

    private Vector<double>[]? PackCoefficients(double[][]? d)
    {
        if (d is null)
            return null;
        var columnsShareOneArray = d.Length > 0 && Array.TrueForAll(d, column => column == d[0]);
        return columnsShareOneArray ? PackRows(row => d[0][row], 0) : PackMatrix(d);
    }

    private PackedCaps Pack(RowCaps caps, int[] columns) =>
        new(
            columns,
            PackRows(caps.CapacityOf, double.PositiveInfinity),
            PackRows(row => caps.IsFilled(row) ? double.NegativeInfinity : 0, 0),
            caps.Slack is null ? null : PackRows(row => caps.Slack.Prior[row], 0),
            caps.Slack is null ? null : PackRows(row => caps.Slack.Most[row], 0)
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double>[] PackMatrix(double[][] matrix)
    {
        const int BatchesInCache = 16;
        var width = Columns.Length;
        var packed = GC.AllocateUninitializedArray<Vector<double>>(Batches * width);
        var values = MemoryMarshal.Cast<Vector<double>, double>(packed.AsSpan());
        var isDense = _rows.Length > 0 && _rows[^1] - _rows[0] == _rows.Length - 1;
        for (var first = 0; first < Batches; first += BatchesInCache)
        {
            for (var j = 0; j < width; j++)
            {
                var column = matrix[Columns[j]];
                var end = Math.Min(Batches, first + BatchesInCache);

                // Whole batches of adjacent rows are loaded as vectors, and the rest lane by lane.
                var endOfWhole = isDense ? Math.Min(end, _rows.Length / Lanes) : 0;
                var batch = first;
                for (; batch < endOfWhole; batch++)
                    packed[(batch * width) + j] = new Vector<double>(column, _rows[0] + (batch * Lanes));
                for (; batch < end; batch++)
                {
                    for (int lane = 0, row = batch * Lanes; lane < Lanes; lane++, row++)
                        values[(((batch * width) + j) * Lanes) + lane] = row < _rows.Length ? column[_rows[row]] : 0;
                }
            }
        }
        return packed;
    }

    private Vector<double>[] PackRows(Func<int, double> valueOf, double padding)
    {
        var packed = new Vector<double>[Batches];
        var values = MemoryMarshal.Cast<Vector<double>, double>(packed.AsSpan());
        for (var r = 0; r < values.Length; r++)
            values[r] = r < _rows.Length ? valueOf(_rows[r]) : padding;
        return packed;
    }
}
