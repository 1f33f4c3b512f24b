using CsCheck;
using Raster.Downscale.Solvers.Allocation;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Tests.Solvers;

/// <summary>Small problems with districts, systems, intensities, pools, limits and ceilings, many of which do not fit.</summary>
internal static class SeededAllocations
{
    /// <summary>With <paramref name="crossed"/>, districts have totals by crop and the zone has them by system.</summary>
    public static Gen<AllocationProblem> Of(bool crossed) => Gen.Int[0, int.MaxValue].Select(seed => Make(new Random(seed), crossed));

    /// <summary>The problems of <see cref="Of"/> with crossing totals, each with a ceiling added.</summary>
    public static Gen<AllocationProblem> CrossedWithCeiling() =>
        Gen.Int[0, int.MaxValue].Select(seed => Make(new Random(seed), crossed: true, addCeiling: true));

    private static AllocationProblem Make(Random random, bool crossed, bool addCeiling = false)
    {
        double[] Draw(int count, double zeros, double scale) =>
            [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < zeros ? 0 : scale * (0.02 + random.NextDouble()))];
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        int blocks = crossed ? Any(2, 3) : Any(1, 2, 3),
            crops = Any(1, 2),
            systems = crossed ? Any(2, 3) : Any(1, 2, 3),
            columns = crops * systems;
        int[] starts = [0, .. Enumerable.Range(0, blocks).Select(block => (3 * block) + Any(2, 3))];

        var ids = new Dictionary<(int Block, int Crop, int System), int>();
        int Id(int block, int crop, int system) =>
            ids.TryAdd((block, crop, system), ids.Count) ? ids.Count - 1 : ids[(block, crop, system)];
        var known = Draw(blocks * crops, 0.3, 1);
        var cells = Enumerable
            .Range(0, blocks * columns)
            .Select(cell =>
                (Block: known[cell / systems] > 0 ? cell / columns : -1, Crop: cell % columns / systems, System: cell % systems)
            )
            .ToList();
        var margins = new Margins(
            starts,
            columns,
            [.. cells.Select(cell => Id(cell.Block, cell.Crop, crossed ? -1 : cell.System))],
            crossed ? [.. cells.Select(cell => Id(-2, cell.Crop, cell.System))] : null
        );

        var (rows, land, harvests) = (starts[^1], Draw(cells.Count, 0, 20), Draw(columns, 0.5, 1));
        double[]? intensity = Any(true, false) ? [.. cells.Select((_, cell) => 1 + harvests[cell % columns])] : null;
        var totals = margins.AddUp([.. land.Select((area, cell) => area * (intensity?[cell] ?? 1))], ids.Count);
        var (room, zeros) = (2 * land.Sum() / rows * Any(0.5, 0.9, 1.5, 4, 10), Any(0, 0.1, 0.3));
        var capacity = Draw(rows, 0.1, room);
        double[] DrawCeiling() => [.. capacity.Zip(Draw(rows, 0.2, 4 * land.Sum() / rows), (own, more) => own + more)];
        var problem = new AllocationProblem(
            totals,
            [.. harvests.Select(_ => Array.ConvertAll(Draw(rows, zeros, 1), value => Math.Pow(value, 4)))],
            Draw(rows, 0, 1)
        )
        {
            Margins = margins,
            Intensity = intensity,
            Capacity = capacity,
            Limit = Any(true, false) ? [.. harvests.Select(_ => Draw(rows, 0.1, 2 * room / columns))] : null,
            Pools =
            [
                .. Enumerable
                    .Range(0, Math.Min(systems, Any(0, 1, 2)))
                    .Select(system => new PoolCap(
                        [.. Enumerable.Range(0, crops).Select(crop => (crop * systems) + system)],
                        Draw(rows, 0.2, room / systems)
                    )),
            ],
            Ceiling = !crossed && Any(true, false) ? DrawCeiling() : null,
            Weights = Any(true, false) ? Draw(columns, 0, 1) : null,
        };

        // Drawn last, so that a seed gives the same problem with the ceiling as without.
        return addCeiling ? problem with { Ceiling = DrawCeiling() } : problem;
    }
}
