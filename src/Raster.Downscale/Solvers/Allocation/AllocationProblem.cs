using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>What to do when the totals do not fit.</summary>
internal enum WhenInfeasible
{
    Fail,
    Relax,
    Shortfall,
    Intensify,
}

/// <summary>Columns that together may take only so much of each row.</summary>
internal sealed record PoolCap(int[] Columns, double[] Capacity);

/// <summary>The totals and pieces of one zone and those within it. Matrices are indexed [column][row]; a null cap is no cap.</summary>
/// <param name="Totals">What must be placed.</param>
/// <param name="Prior">Where each column would go if nothing stood in its way.</param>
/// <param name="Areas">The rows' sizes, which stand in for a prior where there is none.</param>
internal sealed record AllocationProblem(double[] Totals, double[][] Prior, double[] Areas)
{
    public int Rows => Margins.Rows;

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

    /// <summary>For each total, how deep its zone lies among nested ones; null if all are alike.</summary>
    public int[]? Depths { get; init; }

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
            Coefficients = Intensity is null ? null : [.. Enumerable.Range(0, Columns).Select(IntensityByRow)],
        };

    public double[] BlockAreas() => [.. Margins.BlockStarts.Zip(Margins.BlockStarts.Skip(1), (first, end) => Areas[first..end].Sum())];

    /// <summary>The same with every array of rows replaced. Columns that share one still do.</summary>
    public AllocationProblem WithRows(int[] blockStarts, Func<double[], double[]> replace)
    {
        var replaced = new Dictionary<double[], double[]>();
        double[] Once(double[] values)
        {
            if (!replaced.TryGetValue(values, out var replacement))
            {
                replacement = replace(values);
                replaced[values] = replacement;
            }
            return replacement;
        }

        return this with
        {
            Margins = Margins with { BlockStarts = blockStarts },
            Prior = Array.ConvertAll(Prior, Once),
            Areas = Once(Areas),
            Capacity = Capacity is null ? null : Once(Capacity),
            Ceiling = Ceiling is null ? null : Once(Ceiling),
            Limit = Limit is null ? null : Array.ConvertAll(Limit, Once),
            Pools = Array.ConvertAll(Pools, pool => pool with { Capacity = Once(pool.Capacity) }),
        };
    }

    /// <summary>
    /// Rows that take the shortfall: one for each block, with the block's area, no caps and a prior of 0. Minimising what goes into
    /// them maximises what is placed in the real rows.
    /// </summary>
    public AllocationProblem SpillRows(double[] blockAreas) =>
        WithRows([.. Enumerable.Range(0, Margins.Blocks + 1)], _ => Array.ConvertAll(blockAreas, _ => double.PositiveInfinity)) with
        {
            Prior = Array.ConvertAll(Prior, _ => new double[blockAreas.Length]),
            Areas = Array.ConvertAll(blockAreas, area => area > 0 ? area : 1),
        };

    /// <summary>The rows of several problems with the same blocks, block by block.</summary>
    public static AllocationProblem Joined(AllocationProblem[] parts)
    {
        var first = parts[0];
        var runs = Enumerable
            .Range(0, first.Margins.Blocks)
            .SelectMany(block =>
                parts.Select(part => (Part: part, Rows: part.Margins.BlockStarts[block]..part.Margins.BlockStarts[block + 1]))
            )
            .Where(run => run.Rows.Start.Value < run.Rows.End.Value)
            .ToList();
        int[] starts = [.. first.Margins.BlockStarts.Select((_, block) => parts.Sum(part => part.Margins.BlockStarts[block]))];
        double[] Join(Func<AllocationProblem, double[]?> valuesOf)
        {
            var joined = new double[starts[^1]];
            var at = 0;
            foreach (var (part, rows) in runs)
            {
                var own = joined.AsSpan(at, rows.End.Value - rows.Start.Value);
                at += own.Length;
                if (valuesOf(part) is { } values)
                    values.AsSpan(rows).CopyTo(own);
                else
                    own.Fill(double.PositiveInfinity);
            }
            return joined;
        }

        return first with
        {
            Margins = first.Margins with { BlockStarts = starts },
            Prior = [.. first.Prior.Select((_, column) => Join(part => part.Prior[column]))],
            Areas = Join(part => part.Areas),
            Capacity = first.Capacity is null ? null : Join(part => part.Capacity),
            Ceiling = first.Ceiling is null ? null : Join(part => part.Ceiling),
            Limit = first.Limit?.Select((_, column) => Join(part => part.Limit?[column])).ToArray(),
            Pools = [.. first.Pools.Select((pool, p) => pool with { Capacity = Join(part => part.Pools[p].Capacity) })],
        };
    }

    private double[] IntensityByRow(int column)
    {
        var byRow = new double[Rows];
        var starts = Margins.BlockStarts;
        for (var block = 0; block < Margins.Blocks; block++)
            byRow.AsSpan(starts[block]..starts[block + 1]).Fill(Intensity![(block * Columns) + column]);
        return byRow;
    }
}
