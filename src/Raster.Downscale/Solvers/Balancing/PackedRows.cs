namespace Raster.Downscale.Solvers.Balancing;

/// <summary>A problem's rows in chunks. Chunks are solved in parallel, and their sums added in a fixed order.</summary>
internal sealed class PackedRows
{
    // Beyond this, exp(mu) times a prior could leave the range of a double.
    private const double LargestScalingExponent = 100;

    private readonly KernelProblem _problem;
    private readonly ActiveColumns _columns;
    private readonly Workers _workers;
    private readonly RowChunk[] _chunks;

    public PackedRows(KernelProblem problem, ActiveColumns columns, Workers workers)
    {
        (_problem, _columns, _workers) = (problem, columns, workers);
        _chunks = workers.Map((problem.Rows + RowChunk.Size - 1) / RowChunk.Size, index => new RowChunk(problem, columns, index));
    }

    public PassSums Pass(double[] mu)
    {
        var sums = new PassSums(_columns.Count);
        foreach (var part in _workers.Map(_chunks.Length, index => PassSums.Of(_chunks[index], SolverFor(_chunks[index], mu))))
            sums.Add(part);
        return sums;
    }

    /// <summary>x, by column.</summary>
    public double[][] Solution(double[] mu)
    {
        var solution = _workers.Map(_problem.Columns, _ => new double[_problem.Rows]);
        _workers.For(_chunks.Length, index =>
        {
            var chunk = _chunks[index];
            var rows = SolverFor(chunk, mu);
            for (var block = 0; block < chunk.Blocks; block++)
            {
                rows.Solve(block);
                chunk.Unpack(block, rows.Entries, solution);
            }
        });
        return solution;
    }

    private RowSolver SolverFor(RowChunk chunk, double[] mu) =>
        _columns.AreUniform && !chunk.HasExtremePrior && Array.TrueForAll(mu, value => Math.Abs(value) < LargestScalingExponent)
            ? new ScalingRowSolver(chunk, Array.ConvertAll(mu, Math.Exp))
            : new ExponentialRowSolver(chunk, _columns, mu);
}
