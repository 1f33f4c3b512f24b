using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>Tells whether some of a problem's totals fit once each block's capacity is multiplied by a factor.</summary>
internal sealed class FitTest(SlicedProblem problem, double tolerance, Workers workers)
{
    // The split of totals that cross is found by iteration, so a gap of this share of a total may be the split's own.
    private const double SplitError = 1e-5;

    private readonly Margins _all = problem.Shape.Margins;
    private readonly HashSet<int> _included = [];

    // Totals that are tested without their limits, pools and zero priors.
    private readonly HashSet<int> _free = [];

    public void Include(IEnumerable<int> totals) => _included.UnionWith(totals);

    public void Exclude(int[] totals) => _included.ExceptWith(totals);

    /// <summary>Lifts the limits, pools and zero priors of these totals. Returns false if all of them were free already.</summary>
    public bool Free(int[] totals)
    {
        var before = _free.Count;
        _free.UnionWith(totals);
        return _free.Count > before;
    }

    /// <summary>The included totals that between them lack room; none if all fit.</summary>
    public int[] Crowded(double[] factors)
    {
        var trial = Trial().WithCapacityTimes(factors);
        if (!trial.Shape.OpenCells().Any())
            return [];

        var evident = LandSplit.Evident(trial.Shape);
        var split = evident ?? SplitSearch.ForMinimumShortfall(trial.Whole(), workers).Split;
        if (evident is null)
            split = split.Trimmed(Array.ConvertAll(trial.Shape.Totals, total => SplitError * total));
        var flow = new FlowNetwork(trial.As(split), spills: false, workers);
        return split.TotalsOf(flow.Place(1 - (tolerance / 2)));
    }

    /// <summary>For a total that <see cref="Crowded"/> has returned.</summary>
    public int FirstBlockOf(int total) => Array.IndexOf(_all.First, total) / _all.Columns;

    /// <summary>For each block, the one that stands for all those that included totals link it to.</summary>
    public int[] GroupsOfBlocks()
    {
        int[] parent = [.. Enumerable.Range(0, _all.Blocks)];
        int RootOf(int block)
        {
            while (parent[block] != block)
            {
                parent[block] = parent[parent[block]];
                block = parent[block];
            }
            return block;
        }

        var firstBlockOf = new Dictionary<int, int>();
        foreach (var layer in IncludedMargins().Layers)
        {
            foreach (var (cell, total) in layer.Index().Where(entry => entry.Item != Margins.None))
            {
                var block = cell / _all.Columns;
                if (!firstBlockOf.TryAdd(total, block))
                    parent[RootOf(block)] = RootOf(firstBlockOf[total]);
            }
        }
        return [.. Enumerable.Range(0, _all.Blocks).Select(RootOf)];
    }

    /// <summary>A second total holds only if all the cells that count towards it are there.</summary>
    private Margins IncludedMargins()
    {
        var first = Array.ConvertAll(_all.First, total => _included.Contains(total) ? total : Margins.None);
        if (_all.Second is not { } second)
            return _all with { First = first };

        var incomplete = second.Where((_, cell) => first[cell] == Margins.None).ToHashSet();
        var kept = Array.ConvertAll(second, total => _included.Contains(total) && !incomplete.Contains(total) ? total : Margins.None);
        return _all with { First = first, Second = kept.Any(total => total != Margins.None) ? kept : null };
    }

    private SlicedProblem Trial()
    {
        var margins = IncludedMargins();
        var counted = margins.Layers.SelectMany(layer => layer).ToHashSet();
        double[] totals = [.. problem.Shape.Totals.Select((total, index) => counted.Contains(index) ? total : 0)];
        var freeCells = Enumerable.Range(0, margins.First.Length).Where(cell => _free.Contains(margins.First[cell])).ToList();
        AllocationProblem Restated(AllocationProblem rows) =>
            rows with
            {
                Totals = totals,
                Margins = margins with { BlockStarts = rows.Margins.BlockStarts },
            };
        return new SlicedProblem(Restated(problem.Shape), problem.Chunks.Map((chunk, _) => Opened(Restated(chunk), freeCells)));
    }

    /// <summary>The rows with a prior above 0, no limit and a boundless pool in these cells of the margins.</summary>
    private static AllocationProblem Opened(AllocationProblem chunk, List<int> cells)
    {
        double[] Filled(double[] values, Func<int, bool> hasColumn, double value)
        {
            var own = cells.Select(chunk.Margins.Locate).Where(cell => hasColumn(cell.Column)).ToList();
            if (own.Count == 0)
                return values;
            double[] copy = [.. values];
            foreach (var (_, first, end) in own)
                copy.AsSpan(first..end).Fill(value);
            return copy;
        }

        const double Boundless = double.PositiveInfinity;
        return chunk with
        {
            Prior = [.. chunk.Prior.Select((prior, j) => Filled(prior, column => column == j, 1))],
            Limit = chunk.Limit?.Select((limit, j) => Filled(limit, column => column == j, Boundless)).ToArray(),
            Pools = Array.ConvertAll(chunk.Pools, pool => pool with { Capacity = Filled(pool.Capacity, pool.Columns.Contains, Boundless) }),
        };
    }
}
