using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>What to do when the totals do not fit.</summary>
internal enum WhenInfeasible
{
    Fail,
    Relax,
    Shortfall,
}

/// <summary>Columns that together may take only so much of each row.</summary>
internal sealed record PoolCap(int[] Columns, double[] Capacity);

/// <summary>The totals and pieces of one zone and those within it. Matrices are indexed [column][row]; a null cap is no cap.</summary>
/// <param name="Totals">What must be placed.</param>
/// <param name="Prior">Where each column would go if nothing stood in its way.</param>
/// <param name="Areas">The rows' sizes, which stand in for a prior where there is none.</param>
internal sealed record AllocationProblem(double[] Totals, double[][] Prior, double[] Areas)
{
    public int Rows => Areas.Length;

    public int Columns => Prior.Length;

    /// <summary>Which totals the entries count towards; by default, each column has its own.</summary>
    public Margins Margins { get; init; } = Margins.ByColumn(Areas.Length, Prior.Length);

    /// <summary>What a unit of land adds to its totals, for each cell of the margins; null for 1.</summary>
    public double[]? Intensity { get; init; }

    public double[]? Capacity { get; init; }

    /// <summary>No column may be in two.</summary>
    public PoolCap[] Pools { get; init; } = [];

    public double[][]? Limit { get; init; }

    /// <summary>A cap on each row that not even <see cref="WhenInfeasible.Relax"/> passes.</summary>
    public double[]? Ceiling { get; init; }

    /// <summary>The kernel's c for each column: null for area weighting, and the columns' sizes for shares.</summary>
    public double[]? Weights { get; init; }

    public double CeilingOf(int row) => Ceiling?[row] ?? double.PositiveInfinity;

    /// <summary>What the row holds without breaking a cap.</summary>
    public double RoomOf(int row) => Math.Min(Capacity?[row] ?? double.PositiveInfinity, CeilingOf(row));

    public double LimitOf(int row, int column) => Limit?[column][row] ?? double.PositiveInfinity;

    /// <summary>The column's pool, or -1.</summary>
    public int PoolOf(int column) => Array.FindIndex(Pools, pool => pool.Columns.Contains(column));

    /// <summary>The cells of the margins that may hold anything.</summary>
    public IEnumerable<int> OpenCells() =>
        Enumerable
            .Range(0, Margins.First.Length)
            .Where(cell =>
                Margins.First[cell] != Margins.None && Margins.Layers.All(layer => layer[cell] == Margins.None || Totals[layer[cell]] > 0)
            );

    /// <summary>What amounts of land by cell come to in each total.</summary>
    public double[] AddUp(double[] landByCell) =>
        Margins.AddUp([.. landByCell.Select((land, cell) => land * (Intensity?[cell] ?? 1))], Totals.Length);

    public KernelProblem ToKernel() =>
        new(Margins, Totals, Prior)
        {
            Caps = new RowCaps([.. Enumerable.Range(0, Rows).Select(RoomOf)]),
            Pools = Array.ConvertAll(Pools, pool => new Pool(pool.Columns, new RowCaps(pool.Capacity))),
            Limit = Limit,
            Weights = Weights,
            Coefficients = Intensity is null
                ? null
                :
                [
                    .. Enumerable
                        .Range(0, Columns)
                        .Select(column =>
                            Enumerable
                                .Range(0, Margins.Blocks)
                                .SelectMany(block =>
                                    Enumerable.Repeat(
                                        Intensity[(block * Columns) + column],
                                        Margins.BlockStarts[block + 1] - Margins.BlockStarts[block]
                                    )
                                )
                                .ToArray()
                        ),
                ],
        };

    /// <summary>
    /// The same with one more row at the end of each block, as large as the block, with no caps and a prior of 0. The least
    /// use of those rows is the most placed in the real ones.
    /// </summary>
    public AllocationProblem WithSpillRows()
    {
        var starts = Margins.BlockStarts;
        double[] Widen(double[] values, Func<double[], double> spill) =>
            [
                .. Enumerable
                    .Range(0, Margins.Blocks)
                    .Select(block => values[starts[block]..starts[block + 1]])
                    .SelectMany(own => own.Append(spill(own))),
            ];
        double[]? Unbounded(double[]? caps) => caps is null ? null : Widen(caps, _ => double.PositiveInfinity);
        return this with
        {
            Margins = Margins with { BlockStarts = [.. starts.Select((start, block) => start + block)] },
            Prior = Array.ConvertAll(Prior, column => Widen(column, _ => 0)),
            Areas = Widen(Areas, own => own.DefaultIfEmpty(1).Sum()),
            Capacity = Unbounded(Capacity),
            Ceiling = Unbounded(Ceiling),
            Limit = Limit?.Select(column => Unbounded(column)!).ToArray(),
            Pools = Array.ConvertAll(Pools, pool => pool with { Capacity = Unbounded(pool.Capacity)! }),
        };
    }
}
