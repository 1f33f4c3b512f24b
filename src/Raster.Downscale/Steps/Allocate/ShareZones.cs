using Raster.Downscale.Solvers.Allocation;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>
/// System shares need a total to be shares of. Where one constraint spans several zones that each have their own, it is first
/// divided among those by an allocation of whole crops, under the capacity and with the systems' priors mixed by their shares.
/// </summary>
internal sealed class ShareZones(AllocateInputs inputs, ZoneNode root, int group, Workers workers)
{
    private const double Tolerance = 1e-9;

    private Systems Systems => inputs.Systems;

    public static bool Spans(Constraint constraint, Systems systems) =>
        constraint.Leaves.Any(leaf => systems.ZoneOf(leaf) != systems.ZoneOf(constraint.Leaves[0]));

    /// <summary>The same amounts as constraints that each lie in one zone of shares. All constraints must be above 0.</summary>
    public List<(int Crop, Constraint Constraint)> Divide(List<(int Crop, Constraint Constraint)> constraints)
    {
        int[] crops = [.. constraints.Select(entry => entry.Crop).Distinct()];
        var problem = WholeCrops(crops, constraints);
        var policy = inputs.Intensifies ? WhenInfeasible.Intensify : WhenInfeasible.Relax;
        var result = new Allocator(problem, Tolerance, workers).Solve(policy);
        var land = problem.Margins.CellSums(result.Values.Length > 0 ? result.Values : [.. crops.Select(_ => problem.Areas)]);

        var blockOf = root.Leaves.Index().ToDictionary(leaf => leaf.Item, leaf => leaf.Index);
        return
        [
            .. constraints.SelectMany(entry =>
            {
                var (crop, constraint) = entry;
                int CellOf(int leaf) => (blockOf[leaf] * crops.Length) + Array.IndexOf(crops, crop);
                double Harvested(IEnumerable<int> leaves) => leaves.Sum(leaf => land[CellOf(leaf)] * problem.Intensity![CellOf(leaf)]);
                var whole = Harvested(constraint.Leaves);
                return constraint
                    .Leaves.GroupBy(Systems.ZoneOf)
                    .Select(zone =>
                        (crop, Part: constraint with { Amount = constraint.Amount * (Harvested(zone) / whole), Leaves = [.. zone] })
                    )
                    .Where(part => part.Part.Amount > 0);
            }),
        ];
    }

    private AllocationProblem WholeCrops(int[] crops, List<(int Crop, Constraint Constraint)> constraints)
    {
        int[] combinations = [.. crops.SelectMany(crop => Systems.Of[crop])],
            starts = root.BlockStartsIn(inputs.Level);
        var data = inputs.Pieces.Read(
            inputs.Level,
            root.Leaves,
            (inputs.Prior, combinations),
            (inputs.Capacity, [group]),
            (inputs.Ceiling, [group])
        );
        var priors = combinations
            .Zip(data[inputs.Prior]!, (combination, values) => (combination, (Values: values, Sum: values.Sum())))
            .ToDictionary();
        var constraintOf = constraints
            .Index()
            .SelectMany(entry => entry.Item.Constraint.Leaves.Select(leaf => ((entry.Item.Crop, leaf), entry.Index)))
            .ToDictionary();

        var (prior, first) = (
            Array.ConvertAll(crops, _ => new double[starts[^1]]),
            Enumerable.Repeat(Margins.None, root.Leaves.Length * crops.Length).ToArray()
        );
        var intensity = Array.ConvertAll(first, _ => 1.0);
        for (var cell = 0; cell < first.Length; cell++)
        {
            var (block, column) = Math.DivRem(cell, crops.Length);
            var (leaf, crop) = (root.Leaves[block], crops[column]);
            if (!constraintOf.TryGetValue((crop, leaf), out var constraint))
                continue;

            var used = Systems.SharesIn(crop, leaf);
            (first[cell], intensity[cell]) = (
                constraint,
                1 / used.Sum(system => system.Share / (inputs.Intensities?.Of(system.Combination, leaf) ?? 1))
            );
            foreach (var (combination, share) in used.Where(system => priors[system.Combination].Sum > 0))
            {
                for (var row = starts[block]; row < starts[block + 1]; row++)
                    prior[column][row] += share * (priors[combination].Values[row] / priors[combination].Sum);
            }
        }

        // A ceiling counts as capacity here; whether it can be kept is for the allocation proper to say.
        var caps = new[] { data[inputs.Capacity], data[inputs.Ceiling] }.OfType<double[][]>().ToList();
        var problem = new AllocationProblem([.. constraints.Select(entry => entry.Constraint.Amount)], prior, data.Areas)
        {
            Margins = new Margins(starts, crops.Length, first),
            Intensity = intensity,
            Depths = [.. constraints.Select(entry => entry.Constraint.Owner.Depth)],
            Capacity = caps.Count == 0 ? null : [.. data.Areas.Select((_, row) => caps.Min(cap => cap[0][row]))],
        };

        // A factor must not raise the ceiling with the capacity.
        return inputs.Intensifies ? problem with { Ceiling = data[inputs.Ceiling]?[0] } : problem;
    }
}
