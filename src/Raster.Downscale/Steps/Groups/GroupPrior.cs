using System.Numerics.Tensors;

namespace Raster.Downscale.Steps.Groups;

/// <summary>A class's hectares in a region, by the map and by the groups' table.</summary>
internal readonly record struct ClassArea(int Class, double Mapped, double Farmed);

/// <summary>
/// Equation 5 of Cantelaube and others, with its denominator inside the sum: T_ik = sum_j Q_ij S_jk / sum_h S_jh. Where the map has
/// more of a class than all groups, the map's area is the denominator, which leaves the rest to no group.
/// </summary>
internal sealed class GroupPrior
{
    // So that farmland on which no eligible group has room can be left unfarmed.
    private const double LeastUnfarmed = 1e-12;

    private readonly double[] _areas;

    /// <param name="shares">Q, indexed [class][piece].</param>
    /// <param name="areas">The pieces' hectares.</param>
    /// <param name="hectares">S, indexed [group][class].</param>
    /// <param name="eligible">Indexed [group][piece]; null if all groups may go anywhere.</param>
    public GroupPrior(double[][] shares, double[] areas, double[][] hectares, double[][]? eligible)
    {
        _areas = areas;
        Classes =
        [
            .. shares.Select((share, j) => new ClassArea(j, TensorPrimitives.Dot<double>(share, areas), hectares.Sum(group => group[j]))),
        ];
        LargestShareSum = Enumerable.Range(0, areas.Length).Select(piece => shares.Sum(share => share[piece])).DefaultIfEmpty(0).Max();
        Columns = [.. hectares.Select(_ => new double[areas.Length]), [.. areas.Select(_ => 1.0)]];
        for (var group = 0; group < hectares.Length; group++)
        {
            var own = Columns[group];
            foreach (var (j, mapped, farmed) in Classes.Where(use => use.Farmed > 0))
                TensorPrimitives.MultiplyAdd<double>(shares[j], hectares[group][j] / Math.Max(mapped, farmed), own, own);
            TensorPrimitives.Subtract<double>(Columns[^1], own, Columns[^1]);
            if (eligible is not null)
                TensorPrimitives.Multiply<double>(own, eligible[group], own);
        }
        TensorPrimitives.Max<double>(Columns[^1], LeastUnfarmed, Columns[^1]);
    }

    /// <summary>Each group's prior, followed by that of the land that none farms.</summary>
    public double[][] Columns { get; }

    public List<ClassArea> Classes { get; }

    public double LargestShareSum { get; }

    /// <summary>The share of all farmland that a result has where this prior has unfarmed land.</summary>
    public double ShareMoved(double[] unfarmed) =>
        Enumerable.Range(0, _areas.Length).Sum(piece => _areas[piece] * Math.Max(0, Columns[^1][piece] - unfarmed[piece]))
        / Classes.Sum(use => use.Farmed);
}
