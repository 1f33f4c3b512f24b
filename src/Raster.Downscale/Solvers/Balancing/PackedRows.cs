using System.Numerics;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>A problem's rows in chunks. Chunks are solved in parallel, and their sums added in a fixed order.</summary>
internal sealed class PackedRows
{
    // Beyond this, exp(mu) times a prior could leave the range of a double.
    private const double LargestScalingExponent = 100;

    private readonly Margins _margins;
    private readonly Scales _scales;
    private readonly Workers _workers;
    private readonly Slabs<PackedSlab> _slabs;

    // Indexed [slab][chunk][row or pool]. A chunk that is packed anew must start its searches where the last one ended.
    private readonly Vector<double>[][][]?[] _lambdas;

    /// <summary><paramref name="first"/> is any of the slabs, for what they all share.</summary>
    public PackedRows(Slabs<KernelProblem> slabs, KernelProblem first, Scales scales, Workers workers)
    {
        (_margins, _scales, _workers, _lambdas) = (first.Margins, scales, workers, new Vector<double>[][][]?[slabs.Count]);
        int[][] columns = [.. Enumerable.Range(0, _margins.Blocks).Select(block => ColumnsThatCanHold(first, block))];
        Cells = [.. columns.Select((own, block) => Array.ConvertAll(own, column => (block * _margins.Columns) + column))];
        _slabs = slabs.Map((problem, slab) => Pack(problem, slab, columns));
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

        var bySlab = _slabs.Each(_workers, (slab, _) =>
            ByBlock(
                    _workers.Map(slab.Chunks.Length, index =>
                        slab.Chunks[index] is var chunk
                            ? (chunk.Block, SumsOf(chunk, SolverFor(slab, chunk, multipliers), withHessian))
                            : default
                    )
                )
                .ToList()
        );
        var sums = ByBlock(bySlab.SelectMany(parts => parts)).ToDictionary();
        return [.. Cells.Select((cells, block) => sums.GetValueOrDefault(block) ?? new PassSums(cells.Length))];
    }

    /// <summary>For each of a block's cells, the sum of the values of its totals.</summary>
    public double[] ByCell(int block, double[] byTotal) =>
        Array.ConvertAll(Cells[block], cell =>
            byTotal[_margins.First[cell]] + (_margins.Second?[cell] is >= 0 and var second ? byTotal[second] : 0)
        );

    /// <summary>One slab's x, by column.</summary>
    public double[][] Solution(int slab, double[] multipliers)
    {
        var packed = _slabs[slab];
        var solution = _workers.Map(_margins.Columns, _ => new double[packed.Rows]);
        SolveAll(packed, multipliers, (chunk, batch, entries) => chunk.Unpack(batch, entries, solution));
        return solution;
    }

    /// <summary>The first slab's x, by row.</summary>
    public void Fill(double[,] matrix, double[] multipliers) =>
        SolveAll(_slabs[0], multipliers, (chunk, batch, entries) => chunk.Unpack(batch, entries, matrix));

    private static PassSums SumsOf(RowChunk chunk, RowSolver rows, bool withHessian) =>
        rows is ScalingRowSolver scaling && chunk is { Limit: null, Pools: [] }
            ? PassSums.OfScaling(chunk, scaling, withHessian)
            : PassSums.Of(chunk, rows, withHessian);

    private void SolveAll(PackedSlab slab, double[] multipliers, Action<RowChunk, int, Vector<double>[]> unpack) =>
        _workers.For(slab.Chunks.Length, index =>
        {
            var chunk = slab.Chunks[index];
            var rows = SolverFor(slab, chunk, multipliers);
            for (var batch = 0; batch < chunk.Batches; batch++)
            {
                rows.Solve(batch);
                unpack(chunk, batch, rows.Entries);
            }
        });

    private PackedSlab Pack(KernelProblem problem, int slab, int[][] columns)
    {
        var starts = problem.Margins.BlockStarts;
        var parts = Enumerable
            .Range(0, problem.Margins.Blocks)
            .SelectMany(block =>
                Enumerable
                    .Range(0, (starts[block + 1] - starts[block] + RowChunk.Size - 1) / RowChunk.Size)
                    .Select(part => (Block: block, First: starts[block] + (part * RowChunk.Size)))
            )
            .ToList();
        var chunks = _workers.Map(parts.Count, index => new RowChunk(
            problem,
            _scales,
            parts[index].Block,
            parts[index].First,
            columns[parts[index].Block]
        ));
        var lambdas = _lambdas[slab] ??= Array.ConvertAll(chunks, chunk =>
            chunk.Pools.Prepend(chunk.Row).Select(caps => caps.Lambda).ToArray()
        );
        foreach (var (caps, lambda) in chunks.Zip(lambdas).SelectMany(own => own.First.Pools.Prepend(own.First.Row).Zip(own.Second)))
            caps.Lambda = lambda;
        return new PackedSlab(
            problem.Rows,
            chunks,
            MayScale: _scales.AreUniform && problem.Pools.All(pool => pool.Caps is { Filled: null, Stretch: null }),
            IsPlain: problem is { Limit: null, Pools: [], Caps.Stretch: null } && _scales.Weights.All(weight => weight == 1)
        );
    }

    private int[] ColumnsThatCanHold(KernelProblem problem, int block) =>
        [
            .. Enumerable
                .Range(0, problem.Columns)
                .Where(column =>
                    (block * problem.Columns) + column is var cell
                    && _scales.PriorSums[cell] > 0
                    && (!problem.MustAddNothing(cell) || problem.Coefficients is not null)
                ),
        ];

    private RowSolver SolverFor(PackedSlab slab, RowChunk chunk, double[] multipliers)
    {
        var mu = ByCell(chunk.Block, multipliers);
        return slab.MayScale && !chunk.HasExtremePrior && Array.TrueForAll(mu, value => Math.Abs(value) < LargestScalingExponent)
                ? new ScalingRowSolver(chunk, Array.ConvertAll(mu, Math.Exp))
            : slab.IsPlain ? new SoftmaxRowSolver(chunk, mu)
            : new ExponentialRowSolver(chunk, _scales, mu);
    }

    private sealed record PackedSlab(int Rows, RowChunk[] Chunks, bool MayScale, bool IsPlain);
}
