namespace Raster.Downscale.Solvers.Balancing;

/// <summary>A problem's rows in chunks. Chunks are solved in parallel, and their sums added in a fixed order.</summary>
internal sealed class PackedRows
{
    // Beyond this, exp(mu) times a prior could leave the range of a double.
    private const double LargestScalingExponent = 100;

    private readonly KernelProblem _problem;
    private readonly Scales _scales;
    private readonly Workers _workers;
    private readonly RowChunk[] _chunks;
    private readonly bool _mayScale;
    private readonly bool _isPlain;

    public PackedRows(KernelProblem problem, Scales scales, Workers workers)
    {
        (_problem, _scales, _workers) = (problem, scales, workers);
        var starts = problem.Margins.BlockStarts;
        int[][] columns = [.. Enumerable.Range(0, problem.Margins.Blocks).Select(ColumnsThatCanHold)];
        Cells = [.. columns.Select((own, block) => Array.ConvertAll(own, column => (block * problem.Columns) + column))];

        var parts = Enumerable
            .Range(0, problem.Margins.Blocks)
            .SelectMany(block =>
                Enumerable
                    .Range(0, (starts[block + 1] - starts[block] + RowChunk.Size - 1) / RowChunk.Size)
                    .Select(part => (Block: block, First: starts[block] + (part * RowChunk.Size)))
            )
            .ToList();
        _chunks = workers.Map(parts.Count, index => new RowChunk(
            problem,
            scales,
            parts[index].Block,
            parts[index].First,
            columns[parts[index].Block]
        ));
        _isPlain = problem is { Limit: null, Pools: [], Caps.Stretch: null } && scales.Weights.All(weight => weight == 1);
        _mayScale = scales.AreUniform && problem.Pools.All(pool => pool.Caps is { Filled: null, Stretch: null });
    }

    /// <summary>For each block, the cells of the margins that its sums are about.</summary>
    public int[][] Cells { get; }

    /// <summary>Each block's sums, given a multiplier for each total.</summary>
    public PassSums[] Pass(double[] multipliers)
    {
        var sums = new PassSums?[Cells.Length];
        var parts = _workers.Map(_chunks.Length, index => PassSums.Of(_chunks[index], SolverFor(_chunks[index], multipliers)));
        foreach (var (chunk, part) in _chunks.Zip(parts))
        {
            sums[chunk.Block]?.Add(part);
            sums[chunk.Block] ??= part;
        }
        return [.. sums.Select((own, block) => own ?? new PassSums(Cells[block].Length))];
    }

    /// <summary>For each of a block's cells, the sum of the values of its totals.</summary>
    public double[] ByCell(int block, double[] byTotal) =>
        Array.ConvertAll(Cells[block], cell =>
            byTotal[_problem.Margins.First[cell]] + (_problem.Margins.Second?[cell] is >= 0 and var second ? byTotal[second] : 0)
        );

    /// <summary>x, by column.</summary>
    public double[][] Solution(double[] multipliers)
    {
        var solution = _workers.Map(_problem.Columns, _ => new double[_problem.Rows]);
        _workers.For(_chunks.Length, index =>
        {
            var chunk = _chunks[index];
            var rows = SolverFor(chunk, multipliers);
            for (var batch = 0; batch < chunk.Batches; batch++)
            {
                rows.Solve(batch);
                chunk.Unpack(batch, rows.Entries, solution);
            }
        });
        return solution;
    }

    private int[] ColumnsThatCanHold(int block) =>
        [
            .. Enumerable
                .Range(0, _problem.Columns)
                .Where(column =>
                    (block * _problem.Columns) + column is var cell
                    && _scales.PriorSums[cell] > 0
                    && (!_problem.MustAddNothing(cell) || _problem.Coefficients is not null)
                ),
        ];

    private RowSolver SolverFor(RowChunk chunk, double[] multipliers)
    {
        var mu = ByCell(chunk.Block, multipliers);
        return _mayScale && !chunk.HasExtremePrior && Array.TrueForAll(mu, value => Math.Abs(value) < LargestScalingExponent)
                ? new ScalingRowSolver(chunk, Array.ConvertAll(mu, Math.Exp))
            : _isPlain ? new SoftmaxRowSolver(chunk, mu)
            : new ExponentialRowSolver(chunk, _scales, mu);
    }
}
