using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Chooses a <see cref="LandSplit"/> for totals that cross and do not fit, by a penalty method. Each cap becomes an elastic constraint
/// whose slack has a minute prior p, so the kernel pays about -ln p for a unit of violation and uses nearly as little as it can.
/// The split always meets the totals; the search decides only how near the violation is to the minimum.
/// </summary>
internal static class SplitSearch
{
    private const double Tolerance = 1e-7;
    private const int MostPasses = 300;
    private const int MostFittingRounds = 20_000;

    // A real prior that is very low in places would act as a penalty too.
    private const double LowestPrior = 0.01;

    // The penalties, -ln p, on zero priors, limits, pools and capacity, by how many of these kinds a problem has.
    // They lie as far apart as the range of a double allows.
    private static readonly double[][] Penalties =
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
        var penalties = new Queue<double>(Penalties[kinds.Count(exists => exists)]);
        var factors = Array.ConvertAll(kinds, exists => exists ? Math.Exp(-penalties.Dequeue()) : 0);
        var onZero = factors[0];
        var pastLimit = factors[1];
        var pastPool = factors[2];
        var pastCapacity = factors[3];

        var kernel = problem.ToKernel();
        var landPerArea = problem.Totals.Sum() / problem.Areas.Sum();
        RowCaps WithSlack(RowCaps caps, double factor, Func<int, double> ceilingOf)
        {
            var slack = new Slack(new double[problem.Areas.Length], new double[problem.Areas.Length]);
            foreach (var (row, area) in problem.Areas.Index())
            {
                if (double.IsInfinity(caps.CapacityOf(row)))
                    continue;
                slack.Prior[row] = area * landPerArea * factor;
                slack.Most[row] = ceilingOf(row) - caps.CapacityOf(row);
            }
            return caps with { Slack = slack };
        }

        // The slack of a column's limits is a twin column that has no limits.
        var copies = problem.Limit is null ? 1 : 2;
        int[] sourceOf = [.. Enumerable.Range(0, problem.Columns * copies).Select(column => column % problem.Columns)];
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
        var prior = Flattened(problem, onZero);
        var twinPriors = sourceOf.Skip(prior.Length).Select(source => Array.ConvertAll(prior[source], q => q * pastLimit));
        var unbounded = Enumerable.Repeat(double.PositiveInfinity, problem.Rows).ToArray();
        var soft = new KernelProblem(margins, problem.Totals, [.. prior, .. twinPriors])
        {
            Caps = WithSlack(kernel.Caps, pastCapacity, problem.CeilingOf),
            Pools = Array.ConvertAll(kernel.Pools, pool => new Pool(
                [.. Enumerable.Range(0, sourceOf.Length).Where(column => pool.Columns.Contains(sourceOf[column]))],
                WithSlack(pool.Caps, pastPool, _ => double.PositiveInfinity)
            )),
            Limit = problem.Limit is null ? null : [.. problem.Limit, .. problem.Limit.Select(_ => unbounded)],
            Coefficients = kernel.Coefficients is { } d ? Array.ConvertAll(sourceOf, source => d[source]) : null,
        };
        return Search(problem, soft, sourceOf, workers);
    }

    public static (LandSplit Split, int Passes) ForMinimumShortfall(AllocationProblem problem, Workers workers)
    {
        var flat = problem with { Prior = Flattened(problem, onZero: 0), Weights = null };
        var wider = AllocationProblem.Joined([flat, flat.SpillRows(flat.BlockAreas())]);
        foreach (var spill in wider.Margins.BlockStarts.Skip(1).Select(end => end - 1))
        {
            foreach (var column in wider.Prior)
                column[spill] = Math.Exp(-Penalties[1][0]) * wider.Areas[spill];
        }
        return Search(problem, wider.ToKernel(), [.. Enumerable.Range(0, problem.Columns)], workers);
    }

    /// <summary>The prior in amounts of land near those that will be placed, kept above a floor where it is positive.</summary>
    private static double[][] Flattened(AllocationProblem problem, double onZero)
    {
        var byArea = problem.Margins.CellSums([.. problem.Prior.Select(_ => problem.Areas)]);
        problem.Margins.Fit(byArea, problem.Totals, mostRounds: 10);
        var totalArea = problem.Areas.Sum();
        var flattened = new double[problem.Columns][];
        foreach (var (j, prior) in problem.Prior.Index())
        {
            var land = byArea.Where((_, cell) => cell % problem.Columns == j).Sum();
            var priorSum = prior.Sum();
            double ShareOf(double q, double area) =>
                q > 0 ? Math.Max(q / priorSum, LowestPrior * area / totalArea) : onZero * area / totalArea;
            flattened[j] = [.. prior.Zip(problem.Areas, (q, area) => land * ShareOf(q, area))];
        }
        return flattened;
    }

    private static (LandSplit Split, int Passes) Search(AllocationProblem problem, KernelProblem soft, int[] sourceOf, Workers workers)
    {
        // Fitting would raise a minute prior again in a cell that has no other.
        var solver = new NewtonSolver(soft with { FitsPrior = false }, Tolerance, workers);
        solver.Iterate(MostPasses);
        var counted = new double[problem.Margins.First.Length];
        foreach (var (cell, land) in soft.Margins.CellSums(solver.Solution()).Index())
        {
            var (block, column) = Math.DivRem(cell, soft.Columns);
            counted[(block * problem.Columns) + sourceOf[column]] += double.IsFinite(land) ? land : 0;
        }

        // Tiny amounts would become totals of their own, too small to meet, so they are dropped. If the totals then cannot be met, every
        // cell gets a little land instead.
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
