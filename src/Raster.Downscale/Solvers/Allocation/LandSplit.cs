using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// A problem restated in amounts of land, one for each part. A part is a set of cells of the margins that count towards the
/// same totals at the same intensity. Once each part's land is known, the problem is a flow.
/// </summary>
internal sealed class LandSplit
{
    private readonly int[] _totalOfPart;

    /// <summary>Takes each part's land as the sum over its cells.</summary>
    public LandSplit(AllocationProblem problem, double[] landByCell)
    {
        var margins = problem.Margins;
        var parts = PartsOf(problem);
        var partOf = Array.ConvertAll(margins.First, _ => Margins.None);
        foreach (var (part, cells) in parts.Index())
        {
            foreach (var cell in cells)
                partOf[cell] = part;
        }
        _totalOfPart = Array.ConvertAll(parts, cells => margins.First[cells[0]]);
        Network = problem with
        {
            Totals = Array.ConvertAll(parts, cells => cells.Sum(cell => landByCell[cell])),
            Margins = margins with { First = partOf, Second = null },
            Intensity = null,
        };
    }

    private LandSplit(AllocationProblem network, int[] totalOfPart)
    {
        Network = network;
        _totalOfPart = totalOfPart;
    }

    public AllocationProblem Network { get; }

    /// <summary>The only split there is, if each total has a single part and no part two totals; else null.</summary>
    public static LandSplit? Evident(AllocationProblem problem)
    {
        var margins = problem.Margins;
        var parts = PartsOf(problem);
        var somePartHasTwoTotals = parts.Any(cells => margins.Second?[cells[0]] >= 0);
        if (somePartHasTwoTotals || parts.DistinctBy(cells => margins.First[cells[0]]).Count() < parts.Length)
            return null;
        var land = new double[margins.First.Length];
        foreach (var cell in parts.Select(cells => cells[0]))
            land[cell] = problem.Totals[margins.First[cell]] / (problem.Intensity?[cell] ?? 1);
        return new LandSplit(problem, land);
    }

    /// <summary>An infeasibility of the network, with the original totals in place of its parts.</summary>
    public Infeasibility? Explain(Infeasibility? infeasibility)
    {
        if (infeasibility is null)
            return null;
        return infeasibility with { Totals = TotalsOf(infeasibility.Totals) };
    }

    public int[] TotalsOf(int[] parts) => [.. parts.Select(part => _totalOfPart[part]).Distinct()];

    /// <summary>The same with an amount, given by total, taken off each of that total's parts.</summary>
    public LandSplit Trimmed(double[] amounts)
    {
        double[] lands = [.. Network.Totals.Select((land, part) => Math.Max(0, land - amounts[_totalOfPart[part]]))];
        return new LandSplit(Network with { Totals = lands }, _totalOfPart);
    }

    private static int[][] PartsOf(AllocationProblem problem) =>
        [
            .. problem
                .OpenCells()
                .GroupBy(
                    cell => (problem.Margins.First[cell], problem.Margins.Second?[cell], problem.Intensity?[cell]),
                    (_, cells) => cells.ToArray()
                ),
        ];
}
