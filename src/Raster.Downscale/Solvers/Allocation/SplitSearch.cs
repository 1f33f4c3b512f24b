using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Chooses a <see cref="LandSplit"/> for totals that cross and do not fit. It solves a version of the problem in which every
/// cap has a way round it with a minute prior, which the kernel then uses nearly as little as it can. Whatever it finds, the
/// split meets the totals; only how near the violation is to the least depends on it.
/// </summary>
internal static class SplitSearch
{
    private const double Tolerance = 1e-7;
    private const int MostPasses = 300;
    private const int MostFittingRounds = 20_000;

    // A prior that is very low in places would be mistaken for a way round a cap.
    private const double LowestPrior = 0.01;

    // -ln of the priors of the ways round zero priors, limits, pools and capacity, by how many of these a problem has.
    // They lie as far apart as the range of a double allows.
    private static readonly double[][] Costs =
    [
        [],
        [440],
        [60, 440],
        [30, 120, 440],
        [20, 65, 180, 440],
    ];

    public static (LandSplit Split, int Passes) ForMinimumViolation(AllocationProblem problem, Workers workers)
    {
        bool[] kinds =
        [
            problem.Prior.Any(column => column.Contains(0)),
            problem.Limit is not null,
            problem.Pools.Length > 0,
            problem.Capacity is not null,
        ];
        var costs = new Queue<double>(Costs[kinds.Count(exists => exists)]);
        var factors = Array.ConvertAll(kinds, exists => exists ? Math.Exp(-costs.Dequeue()) : 0);
        var (onZero, pastLimit, pastPool, pastCapacity) = (factors[0], factors[1], factors[2], factors[3]);

        var (kernel, landPerArea) = (problem.ToKernel(), problem.Totals.Sum() / problem.Areas.Sum());
        RowCaps Softened(RowCaps caps, double factor, Func<int, double> ceilingOf) =>
            caps with
            {
                Slack = new Slack(
                    [.. problem.Areas.Select((area, row) => double.IsInfinity(caps.CapacityOf(row)) ? 0 : area * landPerArea * factor)],
                    [
                        .. problem.Areas.Select(
                            (_, row) => double.IsInfinity(caps.CapacityOf(row)) ? 0 : ceilingOf(row) - caps.CapacityOf(row)
                        ),
                    ]
                ),
            };

        // The way round a column's limits is a twin column that has none.
        int[] sourceOf =
        [
            .. Enumerable.Range(0, problem.Columns * (problem.Limit is null ? 1 : 2)).Select(column => column % problem.Columns),
        ];
        int[] Twinned(int[] layer) =>
            [
                .. Enumerable
                    .Range(0, problem.Margins.Blocks)
                    .SelectMany(block => sourceOf.Select(source => layer[(block * problem.Columns) + source])),
            ];
        var margins = new Margins(
            problem.Margins.BlockStarts,
            sourceOf.Length,
            Twinned(problem.Margins.First),
            problem.Margins.Second is { } second ? Twinned(second) : null
        );
        var (prior, unbounded) = (Flattened(problem, onZero), Enumerable.Repeat(double.PositiveInfinity, problem.Rows).ToArray());
        var soft = new KernelProblem(
            margins,
            problem.Totals,
            [.. prior, .. sourceOf.Skip(prior.Length).Select(source => Array.ConvertAll(prior[source], q => q * pastLimit))]
        )
        {
            Caps = Softened(kernel.Caps, pastCapacity, problem.CeilingOf),
            Pools = Array.ConvertAll(kernel.Pools, pool => new Pool(
                [.. Enumerable.Range(0, sourceOf.Length).Where(column => pool.Columns.Contains(sourceOf[column]))],
                Softened(pool.Caps, pastPool, _ => double.PositiveInfinity)
            )),
            Limit = problem.Limit is null ? null : [.. problem.Limit, .. problem.Limit.Select(_ => unbounded)],
            Coefficients = kernel.Coefficients is { } d ? Array.ConvertAll(sourceOf, source => d[source]) : null,
        };
        return Search(problem, soft, sourceOf, workers);
    }

    public static (LandSplit Split, int Passes) ForLeastShortfall(AllocationProblem problem, Workers workers)
    {
        var flat = problem with { Prior = Flattened(problem, onZero: 0), Weights = null };
        var wider = AllocationProblem.Joined([flat, flat.SpillRows(flat.BlockAreas())]);
        foreach (var spill in wider.Margins.BlockStarts.Skip(1).Select(end => end - 1))
            Array.ForEach(wider.Prior, column => column[spill] = Math.Exp(-Costs[1][0]) * wider.Areas[spill]);
        return Search(problem, wider.ToKernel(), [.. Enumerable.Range(0, problem.Columns)], workers);
    }

    /// <summary>The prior in amounts of land near those that will be placed, kept above a floor where it is positive.</summary>
    private static double[][] Flattened(AllocationProblem problem, double onZero)
    {
        var byArea = problem.Margins.CellSums([.. problem.Prior.Select(_ => problem.Areas)]);
        problem.Margins.Fit(byArea, problem.Totals, mostRounds: 10);
        return
        [
            .. problem.Prior.Select(
                (column, j) =>
                {
                    double land = byArea.Where((_, cell) => cell % problem.Columns == j).Sum(),
                        area = problem.Areas.Sum(),
                        sum = column.Sum();
                    return column
                        .Zip(problem.Areas, (q, size) =>
                            land * (q > 0 ? Math.Max(q / sum, LowestPrior * size / area) : onZero * size / area)
                        )
                        .ToArray();
                }
            ),
        ];
    }

    private static (LandSplit Split, int Passes) Search(AllocationProblem problem, KernelProblem soft, int[] sourceOf, Workers workers)
    {
        // Fitting would raise a minute prior again in a cell that has no other.
        var solver = new NewtonSolver(soft with { FitsPrior = false }, Tolerance, workers);
        solver.Iterate(MostPasses);
        var counted = new double[problem.Margins.First.Length];
        foreach (var (cell, land) in soft.Margins.CellSums(solver.Solution()).Index())
            counted[(cell / soft.Columns * problem.Columns) + sourceOf[cell % soft.Columns]] += double.IsFinite(land) ? land : 0;

        // Specks would become totals of their own, too small to meet. If the fit cannot do without, every cell gets a trace.
        var fitted = Fitted(problem, counted, (amount, size) => amount < 1e-7 * size ? 0 : amount);
        if (problem.AddUp(fitted).Zip(problem.Totals).Any(total => Math.Abs(total.First - total.Second) > 1e-11 * total.Second))
            fitted = Fitted(problem, counted, (amount, size) => amount + (1e-6 * size));
        return (new LandSplit(problem, fitted), solver.Passes);
    }

    /// <summary>Land by cell that meets the totals, from amounts that are first adjusted by the smaller of their totals.</summary>
    private static double[] Fitted(AllocationProblem problem, double[] land, Func<double, double, double> adjust)
    {
        var counted = new double[land.Length];
        foreach (var cell in problem.OpenCells())
        {
            var size = problem.Margins.Layers.Where(layer => layer[cell] != Margins.None).Min(layer => problem.Totals[layer[cell]]);
            counted[cell] = adjust(land[cell] * (problem.Intensity?[cell] ?? 1), size);
        }
        problem.Margins.Fit(counted, problem.Totals, MostFittingRounds);
        return [.. counted.Select((amount, cell) => amount / (problem.Intensity?[cell] ?? 1))];
    }
}
