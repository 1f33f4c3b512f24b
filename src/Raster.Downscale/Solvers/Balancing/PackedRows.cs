using System.Numerics;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>A problem's rows in runs. Runs are solved in parallel, and their sums added in a fixed order.</summary>
internal sealed class PackedRows
{
    // Beyond this, exp(mu) times a prior could leave the range of a double.
    private const double LargestScalingExponent = 100;

    private readonly Margins _margins;
    private readonly Scales _scales;
    private readonly Workers _workers;
    private readonly Chunks<PackedChunk> _chunks;

    // By chunk, then by each run's row and pools. A run that is packed anew must start its searches where the last one ended.
    private readonly Vector<double>[][]?[] _lambdas;

    /// <summary><paramref name="first"/> is any of the chunks, for what they all share.</summary>
    public PackedRows(Chunks<KernelProblem> chunks, KernelProblem first, Scales scales, Workers workers)
    {
        _margins = first.Margins;
        _scales = scales;
        _workers = workers;
        _lambdas = new Vector<double>[][]?[chunks.Count];
        int[][] columns = [.. Enumerable.Range(0, _margins.Blocks).Select(block => ColumnsThatCanHold(first, block))];
        Cells = [.. columns.Select((own, block) => Array.ConvertAll(own, column => (block * _margins.Columns) + column))];
        _chunks = chunks.Map((problem, chunk) => Pack(problem, chunk, columns));
    }

    /// <summary>For each block, the cells of the margins that its sums are about.</summary>
    public int[][] Cells { get; }

    /// <summary>Each block's sums, given a multiplier for each total. A first-order pass leaves the Hessian unfinished.</summary>
    public PassSums[] Pass(double[] multipliers, bool withHessian = true)
    {
        static IEnumerable<(int Block, PassSums Sums)> ByBlock(IEnumerable<(int Block, PassSums Sums)> parts) =>
            parts.GroupBy(
                part => part.Block,
                (block, own) => (block, own.Select(part => part.Sums).Aggregate((sum, next) => sum.Add(next)))
            );

        var byChunk = _chunks.Each(_workers, (chunk, _) =>
        {
            var byRun = _workers.Map(chunk.Runs.Length, index =>
            {
                var run = chunk.Runs[index];
                return (run.Block, SumsOf(run, SolverFor(chunk, run, multipliers), withHessian));
            });
            return ByBlock(byRun).ToList();
        });
        var sums = ByBlock(byChunk.SelectMany(parts => parts)).ToDictionary();
        return [.. Cells.Select((cells, block) => sums.GetValueOrDefault(block) ?? new PassSums(cells.Length))];
    }

    /// <summary>For each of a block's cells, the sum of the values of its totals.</summary>
    public double[] ByCell(int block, double[] byTotal) =>
        Array.ConvertAll(Cells[block], cell =>
        {
            var second = _margins.SecondOf(cell);
            return byTotal[_margins.First[cell]] + (second == Margins.None ? 0 : byTotal[second]);
        });

    /// <summary>One chunk's x, by column.</summary>
    public double[][] Solution(int chunk, double[] multipliers)
    {
        var packed = _chunks[chunk];
        var solution = _workers.Map(_margins.Columns, _ => new double[packed.Rows]);
        SolveAll(packed, multipliers, (run, batch, entries) => run.Unpack(batch, entries, solution));
        return solution;
    }

    /// <summary>The first chunk's x, by row.</summary>
    public void Fill(double[,] matrix, double[] multipliers) =>
        SolveAll(_chunks[0], multipliers, (run, batch, entries) => run.Unpack(batch, entries, matrix));

    private static PassSums SumsOf(RowRun run, RowSolver rows, bool withHessian) =>
        rows is ScalingRowSolver scaling && run is { Limit: null, Pools: [] }
            ? PassSums.OfScaling(run, scaling, withHessian)
            : PassSums.Of(run, rows, withHessian);

    private void SolveAll(PackedChunk chunk, double[] multipliers, Action<RowRun, int, Vector<double>[]> unpack) =>
        _workers.For(chunk.Runs.Length, index =>
        {
            var run = chunk.Runs[index];
            var rows = SolverFor(chunk, run, multipliers);
            for (var batch = 0; batch < run.Batches; batch++)
            {
                rows.Solve(batch);
                unpack(run, batch, rows.Entries);
            }
        });

    private PackedChunk Pack(KernelProblem problem, int chunk, int[][] columns)
    {
        var starts = problem.Margins.BlockStarts;
        var parts = Enumerable
            .Range(0, problem.Margins.Blocks)
            .SelectMany(block =>
                Enumerable
                    .Range(0, (starts[block + 1] - starts[block] + RowRun.Size - 1) / RowRun.Size)
                    .Select(part => (Block: block, First: starts[block] + (part * RowRun.Size)))
            )
            .ToList();
        var runs = _workers.Map(parts.Count, index => new RowRun(
            problem,
            _scales,
            parts[index].Block,
            parts[index].First,
            columns[parts[index].Block]
        ));
        RestoreLambdas(chunk, runs);
        return new PackedChunk(
            problem.Rows,
            runs,
            MayScale: _scales.AreUniform && problem.Pools.All(pool => pool.Caps is { Filled: null, Slack: null }),
            IsPlain: problem is { Limit: null, Pools: [], Caps.Slack: null } && _scales.Weights.All(weight => weight == 1)
        );
    }

    /// <summary>Gives the runs the multipliers of the chunk's first packing, or keeps theirs if this is the first.</summary>
    private void RestoreLambdas(int chunk, RowRun[] runs)
    {
        PackedCaps[] allCaps = [.. runs.SelectMany(run => run.Pools.Prepend(run.Row))];
        _lambdas[chunk] ??= Array.ConvertAll(allCaps, caps => caps.Lambda);
        foreach (var (caps, lambda) in allCaps.Zip(_lambdas[chunk]!))
            caps.Lambda = lambda;
    }

    private int[] ColumnsThatCanHold(KernelProblem problem, int block)
    {
        bool CanHold(int column)
        {
            // Under a total of 0, only entries with a coefficient of 0 can hold anything.
            var cell = (block * problem.Columns) + column;
            return _scales.PriorSums[cell] > 0 && (!problem.MustAddNothing(cell) || problem.Coefficients is not null);
        }

        return [.. Enumerable.Range(0, problem.Columns).Where(CanHold)];
    }

    /// <summary>The fastest solver that is valid for the run at these multipliers.</summary>
    private RowSolver SolverFor(PackedChunk chunk, RowRun run, double[] multipliers)
    {
        var mu = ByCell(run.Block, multipliers);
        if (chunk.MayScale && !run.HasExtremePrior && Array.TrueForAll(mu, value => Math.Abs(value) < LargestScalingExponent))
            return new ScalingRowSolver(run, Array.ConvertAll(mu, Math.Exp));
        if (chunk.IsPlain)
            return new SoftmaxRowSolver(run, mu);
        return new ExponentialRowSolver(run, _scales, mu);
    }

    private sealed record PackedChunk(int Rows, RowRun[] Runs, bool MayScale, bool IsPlain);
}
