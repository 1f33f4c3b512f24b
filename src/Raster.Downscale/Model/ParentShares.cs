namespace Raster.Downscale.Model;

/// <summary>Recognises a table that gives each zone's share of a larger one, as districts' shares of their state's harvest.</summary>
internal static class ParentShares
{
    // Shares are published with two or three decimals.
    private const double Rounding = 0.02;

    /// <summary>The level in each of whose zones the figures add up to 1, or to 100, if there is one.</summary>
    public static ZoneLevel? LevelOf(Table table) =>
        table.Level?.Lineage.Skip(1).FirstOrDefault(parent => AddUpTo(1, table, parent) || AddUpTo(100, table, parent));

    private static bool AddUpTo(double whole, Table table, ZoneLevel parent)
    {
        var parentOf = table.Level!.AncestorsIn(parent);
        var hasShares = false;
        foreach (var figures in table.Values)
        {
            var sums = new double[parent.Count];
            for (var zone = 0; zone < figures.Length; zone++)
            {
                if (parentOf[zone] >= 0 && !double.IsNaN(figures[zone]))
                    sums[parentOf[zone]] += figures[zone];
            }

            if (sums.Any(sum => sum != 0 && Math.Abs((sum / whole) - 1) > Rounding))
                return false;
            hasShares |= sums.Any(sum => sum != 0);
        }
        return hasShares;
    }
}
