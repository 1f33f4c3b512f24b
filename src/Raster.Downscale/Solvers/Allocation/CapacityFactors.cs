using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>How one block's capacity was raised.</summary>
/// <param name="Factor">1 where the capacity is enough, or where no factor would help.</param>
/// <param name="Bottleneck">The totals that would lack room at a smaller factor.</param>
internal sealed record CapacityFactor(double Factor, int[] Bottleneck);

/// <summary>
/// Finds the least factor on each block's capacity at which the totals fit, rounded up to three digits. Blocks that share a total get a
/// common factor. The totals of small zones are fitted before those of the zones around them, so a crowded district raises only itself.
/// </summary>
internal sealed class CapacityFactors
{
    // The factors that are tried are 1, 1.01, ... 9.99, 10, 10.1, ... 1000. A total that needs more has in effect no capacity.
    private const int StepsInDecade = 900;
    private const int LastStep = 3 * StepsInDecade;

    private readonly FitTest _test;
    private readonly Margins _margins;

    // By block, as far as the search has come.
    private readonly CapacityFactor[] _found;

    private CapacityFactors(SlicedProblem problem, double tolerance, Workers workers)
    {
        _test = new FitTest(problem, tolerance, workers);
        _margins = problem.Shape.Margins;
        _found = [.. Enumerable.Repeat(new CapacityFactor(1, []), _margins.Blocks)];
    }

    /// <summary>The factor of each block.</summary>
    public static CapacityFactor[] Least(SlicedProblem problem, double tolerance, Workers workers)
    {
        var search = new CapacityFactors(problem, tolerance, workers);
        if (problem.Shape.Capacity is null)
            return search._found;

        var depths = DepthsOf(problem.Shape);
        foreach (var depth in depths.Distinct().OrderDescending())
        {
            search._test.Include(Enumerable.Range(0, depths.Length).Where(total => depths[total] == depth));
            search.Raise();
        }
        return search._found;
    }

    private static double FactorAt(int step)
    {
        var (decade, rest) = Math.DivRem(step, StepsInDecade);
        return (100 + rest) * Math.Pow(10, decade) / 100;
    }

    /// <summary>A total that lies in one block comes first, whichever zone it belongs to.</summary>
    private static int[] DepthsOf(AllocationProblem shape)
    {
        var margins = shape.Margins;
        var blocksOf = margins
            .Layers.SelectMany(layer => shape.OpenCells().Select(cell => (Total: layer[cell], Block: cell / margins.Columns)))
            .Distinct()
            .ToLookup(entry => entry.Total);
        return [.. shape.Totals.Select((_, total) => blocksOf[total].Count() > 1 ? shape.Depths?[total] ?? 0 : int.MaxValue)];
    }

    /// <summary>Groups of blocks share no total, so one flow tries a factor for each of them, and all are bisected at once.</summary>
    private void Raise()
    {
        var before = Array.ConvertAll(_found, found => found.Factor);
        if (_test.Crowded(before).Length == 0)
            return;
        SetAsideWhatNoFactorFits();

        var groupOf = _test.GroupsOfBlocks();
        var bottlenecks = CrowdedByGroup(groupOf, before);
        var lowest = new int[_margins.Blocks];
        var highest = new int[_margins.Blocks];
        foreach (var group in bottlenecks.Keys)
            highest[group] = LastStep;

        while (!lowest.SequenceEqual(highest))
        {
            int[] middle = [.. lowest.Zip(highest, (low, high) => (low + high) / 2)];
            double[] factors = [.. before.Select((factor, block) => Math.Max(factor, FactorAt(middle[groupOf[block]])))];
            var crowded = CrowdedByGroup(groupOf, factors);
            for (var group = 0; group < middle.Length; group++)
            {
                if (crowded.TryGetValue(group, out var totals))
                {
                    lowest[group] = Math.Min(middle[group] + 1, highest[group]);
                    bottlenecks[group] = totals;
                }
                else
                {
                    highest[group] = middle[group];
                }
            }
        }

        foreach (var (block, group) in groupOf.Index())
        {
            var factor = FactorAt(highest[group]);
            if (factor > before[block])
                _found[block] = new CapacityFactor(factor, bottlenecks[group]);
        }
    }

    /// <summary>
    /// A total that its limits, pools or zero priors keep out at any factor will have to pass them, so it counts as if it had none.
    /// One that still lacks room has no capacity to raise, and does not count. Otherwise either would drive the factor to its end.
    /// </summary>
    private void SetAsideWhatNoFactorFits()
    {
        var largest = Array.ConvertAll(_found, _ => FactorAt(LastStep));
        var crowded = _test.Crowded(largest);
        while (crowded.Length > 0)
        {
            if (!_test.Free(crowded))
                _test.Exclude(crowded);
            crowded = _test.Crowded(largest);
        }
    }

    /// <summary>The totals that lack room, for each group that has any.</summary>
    private Dictionary<int, int[]> CrowdedByGroup(int[] groupOf, double[] factors) =>
        _test
            .Crowded(factors)
            .GroupBy(total => groupOf[_test.FirstBlockOf(total)])
            .ToDictionary(group => group.Key, group => group.ToArray());
}
