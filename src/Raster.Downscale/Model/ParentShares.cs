namespace Raster.Downscale.Model;

/// <summary>Recognises a table that gives each zone's share of a larger one, as districts' shares of their state's harvest.</summary>
internal static class ParentShares
{
    // Published shares are rounded, and may leave out a few small zones.
    private const double Slack = 0.1;

    // Figures that are said to be rates must add up more closely than two districts' losses of 45% and 52% do.
    private const double SlackOfRates = 0.011;

    /// <summary>The level in most of whose zones the figures add up to about 1, or about 100, if there is one.</summary>
    public static ZoneLevel? LevelOf(Table table, bool hasKind) => Find(table, sums => AreWhole(sums, hasKind ? SlackOfRates : Slack));

    /// <summary>What the run says of a table that was taken for shares.</summary>
    public static string Describe(Table table, ZoneLevel parent)
    {
        var sums = SumsIn(parent, table, 1).ConvertAll(own => Math.Round(own.Sum, 3));
        var range = sums.Min() == sums.Max() ? Words.Value(sums[0]) : $"between {Words.Value(sums.Min())} and {Words.Value(sums.Max())}";
        return $"its figures add up to {range} in each {parent.Name}, so they were taken for each {table.Level!.Name}'s share of it, "
            + "and used as they stand. If they are rates, give the table kind: value.";
    }

    /// <summary>The level in whose zones the figures add up to a good part of 1 or 100, and never to more.</summary>
    public static ZoneLevel? PossibleLevelOf(Table table) =>
        Find(table, sums => sums.TrueForAll(own => own.Sum <= 1 + Slack) && sums.Average(own => own.Sum) > 2 / 3.0);

    private static ZoneLevel? Find(Table table, Func<List<(double Sum, bool HasGap)>, bool> fits)
    {
        bool Fits(ZoneLevel parent, double whole) => SumsIn(parent, table, whole) is { Count: > 0 } sums && fits(sums);
        return table.Level?.Lineage.Skip(1).FirstOrDefault(parent => Fits(parent, 1) || Fits(parent, 100));
    }

    /// <summary>A zone that falls short and lacks a figure tells nothing either way.</summary>
    private static bool AreWhole(List<(double Sum, bool HasGap)> sums, double slack)
    {
        var whole = sums.Count(own => Math.Abs(own.Sum - 1) <= slack);
        var odd = sums.Count(own => own.Sum > 1 + slack || (own.Sum < 1 - slack && !own.HasGap));
        return whole > 3 * odd;
    }

    /// <summary>For each larger zone and combination of keys that has any figure above 0.</summary>
    private static List<(double Sum, bool HasGap)> SumsIn(ZoneLevel parent, Table table, double whole)
    {
        var parentOf = table.Level!.AncestorsIn(parent);
        var all = new List<(double, bool)>();
        foreach (var figures in table.Values)
        {
            var sums = new (double Sum, bool HasGap)[parent.Count];
            for (var zone = 0; zone < figures.Length; zone++)
            {
                if (parentOf[zone] < 0)
                    continue;
                if (double.IsNaN(figures[zone]))
                    sums[parentOf[zone]].HasGap = true;
                else
                    sums[parentOf[zone]].Sum += figures[zone] / whole;
            }
            all.AddRange(sums.Where(own => own.Sum != 0));
        }
        return all;
    }
}
