using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>An allocation whose rows come in slabs. Each slab has all the blocks, most of them perhaps with no rows.</summary>
/// <param name="Shape">The totals, the margins of all rows together, and which caps there are. Its rows' values are not to be used.</param>
/// <param name="Slabs">The rows.</param>
internal sealed record SlicedProblem(AllocationProblem Shape, Slabs<AllocationProblem> Slabs)
{
    public static SlicedProblem Of(AllocationProblem whole) => new(whole, Solvers.Slabs.One(whole));

    public Slabs<KernelProblem> ToKernel() => Slabs.Map((slab, _) => slab.ToKernel());

    /// <summary>The same rows under the totals of a split.</summary>
    public SlicedProblem As(LandSplit split)
    {
        AllocationProblem Restated(AllocationProblem problem) =>
            problem with
            {
                Totals = split.Network.Totals,
                Margins = split.Network.Margins with { BlockStarts = problem.Margins.BlockStarts },
                Intensity = null,
            };
        return new SlicedProblem(Restated(Shape), Slabs.Map((slab, _) => Restated(slab)));
    }

    /// <summary>With one more slab, which has the rows of <see cref="AllocationProblem.SpillRows"/>.</summary>
    public SlicedProblem WithSpillRows(Workers workers) =>
        this with
        {
            Slabs = Slabs.Append(Shape.SpillRows(Slabs.Sum(workers, (slab, _) => slab.BlockAreas()))),
        };

    /// <summary>All rows in memory at once.</summary>
    public AllocationProblem Whole() =>
        Slabs.Count == 1 ? Slabs[0] : AllocationProblem.Joined([.. Enumerable.Range(0, Slabs.Count).Select(slab => Slabs[slab])]);
}
