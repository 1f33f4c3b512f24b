using Raster.Downscale.Model;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>The totals that an allocation met, worked out again from its tables. A resumed run has only its results.</summary>
internal sealed class PlacedTotals
{
    private readonly NestedTables _totals;
    private readonly Reconciliation _reconciled;

    /// <summary>Leaves out the partitions that have no results. All that is wrong in the tables has been said when the step ran.</summary>
    public PlacedTotals(NestedTables totals, double rounding, LayerResult harvested)
    {
        _totals = totals.Where(root => !root.Leaves.Any(harvested.Withheld.Contains));
        _reconciled = new Reconciliation(_totals, rounding, parentWins: true, (_, _) => true, _ => { });
    }

    public IEnumerable<(ZoneNode Root, Constraint Constraint)> Of(int crop) =>
        _totals.Roots.SelectMany(root => _reconciled.Constraints(crop, root).Select(constraint => (root, constraint)));
}
