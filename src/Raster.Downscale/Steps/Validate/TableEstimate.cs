using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Validate;

/// <summary>
/// An estimate that is a table, matched to the observed one by id, which needs no polygons. Its baselines are tables too.
/// </summary>
internal sealed class TableEstimate : Estimate
{
    private readonly Table _table;

    // For each observed zone, the estimate's, or -1.
    private readonly int[] _zones;
    private readonly List<(string Name, Table Weights, int[] Zones)> _baselines = [];

    private TableEstimate(ValidateSettings settings, Table table, Table observed, StepContext context, Action<string> note)
        : base(settings, observed, table.Keys, note)
    {
        _table = context.Tables.Like(table, observed);
        _zones = ZonesOf(table, observed.Ids);
        if (_zones.All(zone => zone < 0))
        {
            throw settings.Observed.Location.Error(
                $"'{observed.Name}' has the ids {Words.List(observed.Ids, 3)}, and '{table.Name}' has none of them, "
                    + $"but {Words.List(table.Ids, 3)}. Give both the same 'id', or give both 'zones'."
            );
        }
        if (observed.Ids.Where((_, zone) => _zones[zone] < 0).ToList() is { Count: > 0 } unmatched)
            note($"'{table.Name}' has nothing for {Words.List(unmatched)}, which are not scored.");

        foreach (var (method, name) in settings.Baselines)
        {
            var weights = context.HasTable(name.Value)
                ? context.Table(name)
                : throw name.Location.Error($"Without polygons a baseline must be the name of a table, and there is none called '{name}'.");
            var zones = ZonesOf(weights, table.Ids);
            if (
                weights.Keys.Names.Except(Keys.Names).Any()
                || zones.Contains(-1)
                || Enumerable.Range(0, Keys.Count).Any(k => weights.Keys.Find(Keys.Choice(k)) < 0)
            )
            {
                throw name.Location.Error(
                    $"The baseline '{name}' must have every id of '{table.Name}', and only keys that it has, with all their values."
                );
            }
            if (weights.Values.Any(values => zones.Any(zone => !(values[zone] >= 0))))
                note($"the baseline '{name}' is unknown or negative for some zones, where it counts as 0.");
            _baselines.Add((method.Value, weights, zones));
        }
    }

    /// <summary>Null unless both are tables by zone, and one has no polygons.</summary>
    public static TableEstimate? Of(ValidateSettings settings, StepContext context, Action<string> note)
    {
        var name = settings.Estimate.Value;
        if (!context.HasTable(name) || context.HasResult(name) || context.HasLayer(name) || !context.HasTable(settings.Observed.Value))
            return null;

        var table = context.Table(settings.Estimate);
        var observed = context.Table(settings.Observed);
        var areMatchedById = !table.HoldsPoints && !observed.HoldsPoints && (table.Level is null || observed.Level is null);
        return areMatchedById ? new TableEstimate(settings, table, observed, context, note) : null;
    }

    protected override IEnumerable<(string Method, double[][] Figures)> Compute()
    {
        double[][] own = [.. Enumerable.Range(0, Keys.Count).Select(k => _table.Values[_table.Keys.Find(Keys.Choice(k))])];
        double[][] ByObservedZone(IEnumerable<double[]> figures) =>
            [.. figures.Select(values => Array.ConvertAll(_zones, zone => zone < 0 ? double.NaN : values[zone]))];

        yield return (OwnMethod, ByObservedZone(own));
        foreach (var (method, weights, zones) in _baselines)
        {
            yield return (
                method,
                ByObservedZone(
                    own.Select(
                        (figures, k) =>
                            SharedOut(figures, Array.ConvertAll(zones, zone => weights.Values[weights.Keys.Find(Keys.Choice(k))][zone]))
                    )
                )
            );
        }
    }

    private static int[] ZonesOf(Table table, string[] ids) => Array.ConvertAll(ids, new NameIndex(table.Ids).Find);

    /// <summary>Each region's sum of the figures, in proportion to the weights of the zones that have one.</summary>
    private double[] SharedOut(double[] figures, double[] weights)
    {
        double[] shared = [.. figures];
        foreach (
            var zones in Enumerable
                .Range(0, figures.Length)
                .Where(zone => !double.IsNaN(figures[zone]))
                .GroupBy(zone => _table.Regions?.OfZone[zone])
        )
        {
            var factor = zones.Sum(zone => figures[zone]) / zones.Sum(zone => weights[zone] > 0 ? weights[zone] : 0);
            foreach (var zone in zones)
                shared[zone] = weights[zone] > 0 ? weights[zone] * factor : 0;
        }
        return shared;
    }
}
