using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Shares out one zone's totals. The policy comes into play only once the totals are found not to fit, so a feasible
/// zone has the same answer under every policy.
/// </summary>
internal sealed class Allocator(SlicedProblem problem, double tolerance, Workers workers)
{
    private const int PassesBeforeFeasibilityTest = 25;

    // An infeasibility smaller than this share of the land may be the fault of the split that was chosen, and not of the totals.
    private const double MarginalInfeasibility = 1e-3;

    public Allocator(AllocationProblem whole, double tolerance, Workers workers)
        : this(SlicedProblem.Of(whole), tolerance, workers) { }

    /// <summary>Takes a chunk with its x, by column, and each row's excess if the zone was relaxed. It is called on any thread.</summary>
    public delegate void Receiver(int chunk, AllocationProblem rows, double[][] values, double[]? excess);

    public AllocationResult Solve(WhenInfeasible policy)
    {
        var chunks = new (double[][] Values, double[]? Excess)[problem.Chunks.Count];
        var result = Solve(policy, (chunk, _, values, excess) => chunks[chunk] = (values, excess));
        if (result.ValuesOf is null)
            return result;

        var allValues = chunks[0].Values;
        if (chunks.Length > 1)
            allValues = [.. allValues.Select((_, column) => chunks.SelectMany(chunk => chunk.Values[column]).ToArray())];
        double[]? allExcess = chunks[0].Excess is null ? null : [.. chunks.SelectMany(chunk => chunk.Excess!)];
        return result with { Values = allValues, Excess = allExcess };
    }

    /// <summary>What the receiver got is void if the result turns out not to have converged.</summary>
    public AllocationResult Solve(WhenInfeasible policy, Receiver receive)
    {
        var shape = problem.Shape;
        var result = policy == WhenInfeasible.Intensify ? SolveIntensified() : SolveUnder(policy);
        if (result.ValuesOf is not { } valuesOf)
            return result;

        // Measured on the answer itself, not taken on trust from the solver.
        var sums = problem.Chunks.Sum(workers, (chunk, index) =>
        {
            var values = valuesOf(index);
            var excess = result.Status == AllocationStatus.Relaxed ? ExcessOf(chunk, values) : null;
            receive(index, chunk, values, excess);
            return [.. chunk.Margins.CellSums(values), excess?.Sum() ?? 0];
        });
        var reached = shape.AddUp([.. sums[..^1].Select((placed, cell) => placed + (result.Unplaced?[cell] ?? 0))]);
        var error = shape.Totals.Zip(reached, (total, sum) => total > 0 ? Math.Abs(sum - total) / total : 0).Aggregate(0.0, Math.Max);
        if (!(error <= tolerance * 1.001))
            return new AllocationResult(AllocationStatus.NotConverged, result.Passes, error);
        return result with { Error = error, TotalExcess = sums[^1] };
    }

    /// <summary>Tells why the totals do not fit; null if they do. Only totals that cross have to be solved for that.</summary>
    public Infeasibility? FindInfeasibility()
    {
        var split = LandSplit.Evident(problem.Shape);
        if (split is null)
            return SolveCrossed(WhenInfeasible.Fail).Infeasibility;
        return split.Explain(new NetworkAllocator(problem.As(split), tolerance, workers).FindInfeasibility());
    }

    /// <summary>For totals that do not fit: the least factor on each block's capacity, and why they would still not fit, if so.</summary>
    public (CapacityFactor[] Factors, Infeasibility? Remaining) ForeseeIntensified()
    {
        var factors = CapacityFactors.Least(problem, tolerance, workers);
        return (factors, Raised(factors).FindInfeasibility());
    }

    private Allocator Raised(CapacityFactor[] factors) =>
        new(problem.WithCapacityTimes(Array.ConvertAll(factors, block => block.Factor)), tolerance, workers);

    private AllocationResult SolveUnder(WhenInfeasible policy) =>
        LandSplit.Evident(problem.Shape) is { } split ? SolveAsNetwork(split, policy) : SolveCrossed(policy);

    /// <summary>What no factor can place is relaxed. The result counts as relaxed either way, since it passes the given capacity.</summary>
    private AllocationResult SolveIntensified()
    {
        var strict = SolveUnder(WhenInfeasible.Fail);
        if (strict.Infeasibility is not { CanBeRelaxed: true })
            return strict;

        var factors = CapacityFactors.Least(problem, tolerance, workers);
        var result = Raised(factors).SolveUnder(WhenInfeasible.Relax);
        return result with
        {
            Status = result.Status == AllocationStatus.Solved ? AllocationStatus.Relaxed : result.Status,
            Passes = strict.Passes + result.Passes,
            Factors = factors,
        };
    }

    private AllocationResult SolveAsNetwork(LandSplit split, WhenInfeasible policy)
    {
        var result = new NetworkAllocator(problem.As(split), tolerance, workers).Solve(policy);
        return result with { Infeasibility = split.Explain(result.Infeasibility) };
    }

    /// <summary>
    /// Totals by district and totals by system cross, and are no flow. If the kernel cannot meet them, how much land each system
    /// gets in each district is chosen first, and what remains is a flow.
    /// </summary>
    private AllocationResult SolveCrossed(WhenInfeasible policy)
    {
        var solver = new NewtonSolver(problem.ToKernel(), tolerance, workers);
        AllocationResult Solved() => new(AllocationStatus.Solved, solver.Passes, solver.Error) { ValuesOf = solver.Solution };
        if (solver.Iterate(PassesBeforeFeasibilityTest))
            return Solved();

        var whole = problem.Whole();
        var (split, passes) = SplitSearch.ForMinimumViolation(whole, workers);
        var infeasibility = new NetworkAllocator(problem.As(split), tolerance, workers).FindInfeasibility();
        var isClearlyInfeasible = infeasibility is not null && infeasibility.Missing > MarginalInfeasibility * infeasibility.Wanted;
        if (!isClearlyInfeasible && solver.Iterate(NewtonSolver.DefaultMaxPasses / 4))
            return Solved();

        if (policy == WhenInfeasible.Relax || infeasibility is null)
        {
            var relaxed = SolveAsNetwork(split, policy);
            return relaxed with { Passes = solver.Passes + passes + relaxed.Passes };
        }

        // The split that minimises the violation need not minimise the shortfall, so search again.
        (split, passes) = SplitSearch.ForMinimumShortfall(whole, workers);
        var result = SolveAsNetwork(split, policy);
        if (result.Infeasibility is not null)
            result = result with { Infeasibility = result.Infeasibility with { Violation = infeasibility.Violation } };
        return result with { Passes = solver.Passes + passes + result.Passes };
    }

    /// <summary>For each row, the least that would have to go for it to keep its limits, pools and capacity.</summary>
    private static double[] ExcessOf(AllocationProblem problem, double[][] values)
    {
        var excess = new double[problem.Rows];
        var poolOf = Enumerable.Range(0, problem.Columns).Select(problem.PoolOf).ToArray();

        // What may stay: first in the row outside any pool, then in each pool.
        var kept = new double[problem.Pools.Length + 1];
        for (var row = 0; row < excess.Length; row++)
        {
            double held = 0;
            Array.Clear(kept);
            for (var j = 0; j < problem.Columns; j++)
            {
                held += values[j][row];
                kept[poolOf[j] + 1] += Math.Min(values[j][row], problem.LimitOf(row, j));
            }
            for (var p = 0; p < problem.Pools.Length; p++)
                kept[0] += Math.Min(kept[p + 1], problem.Pools[p].Capacity[row]);

            // A row that is exactly full is over by rounding as often as not.
            var over = held - Math.Min(kept[0], problem.RoomOf(row));
            excess[row] = over > 1e-12 * held ? over : 0;
        }
        return excess;
    }
}
