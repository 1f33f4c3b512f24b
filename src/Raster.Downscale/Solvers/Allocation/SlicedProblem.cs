using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>An allocation whose rows come in chunks. Each chunk has all the blocks, most of them perhaps with no rows.</summary>
/// <param name="Shape">The totals, the margins of all rows together, and which caps there are. Its rows' values are not to be used.</param>
/// <param name="Chunks">The rows.</param>
internal sealed record SlicedProblem(AllocationProblem Shape, Chunks<AllocationProblem> Chunks)
{
    public static SlicedProblem Of(AllocationProblem whole) => new(whole, Solvers.Chunks.One(whole));

    public Chunks<KernelProblem> ToKernel() => Chunks.Map((chunk, _) => chunk.ToKernel());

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
        return new SlicedProblem(Restated(Shape), Chunks.Map((chunk, _) => Restated(chunk)));
    }

    /// <summary>The same with each block's capacity multiplied by its factor.</summary>
    public SlicedProblem WithCapacityTimes(double[] factors)
    {
        AllocationProblem Raised(AllocationProblem chunk)
        {
            if (chunk.Capacity is null)
                return chunk;
            var capacity = new double[chunk.Rows];
            var starts = chunk.Margins.BlockStarts;
            for (var block = 0; block < factors.Length; block++)
            {
                for (var row = starts[block]; row < starts[block + 1]; row++)
                    capacity[row] = chunk.Capacity[row] * factors[block];
            }
            return chunk with { Capacity = capacity };
        }
        return this with { Chunks = Chunks.Map((chunk, _) => Raised(chunk)) };
    }

    /// <summary>With one more chunk, which has the rows of <see cref="AllocationProblem.SpillRows"/>.</summary>
    public SlicedProblem WithSpillRows(Workers workers) =>
        this with
        {
            Chunks = Chunks.Append(Shape.SpillRows(Chunks.Sum(workers, (chunk, _) => chunk.BlockAreas()))),
        };

    /// <summary>All rows in memory at once.</summary>
    public AllocationProblem Whole() =>
        Chunks.Count == 1 ? Chunks[0] : AllocationProblem.Joined([.. Enumerable.Range(0, Chunks.Count).Select(chunk => Chunks[chunk])]);
}
