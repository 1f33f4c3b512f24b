using Raster.Downscale.Inputs.Ids;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>
/// Gives the rows for "other" zones to the zones that have no figure, by land area. With an id of several parts, within the parent.
/// </summary>
internal sealed class RestSharing(TableLabels labels, IdMatch match, TableZones zones)
{
    private readonly Dictionary<string, List<int>> _zonesIn = [];

    /// <summary>The figures that were given out.</summary>
    public HashSet<int> Shared { get; } = [];

    /// <summary>The zones' new figures. A rest that no zone can take is left as it is.</summary>
    public List<Figure> Share(List<Figure> rests, IEnumerable<Figure> matched)
    {
        var keys = rests.Select(rest => rest.Key).ToHashSet();
        var known = matched.Where(own => keys.Contains(own.Key) && !double.IsNaN(own.Value)).Select(own => (own.Zone, own.Key)).ToHashSet();
        var shares = new List<Figure>();
        foreach (var group in rests.GroupBy(rest => (Parent: IdForms.ByParts(ParentOf(rest)), rest.Key)))
        {
            // With one rest unknown, the zones without a figure do not hold just the sum of the others.
            var takers = ZonesIn(ParentOf(group.First())).FindAll(zone => !known.Contains((zone, group.Key.Key)));
            var hectares = takers.Sum(zones.HectaresOf);
            var amount = group.Sum(rest => rest.Value);
            if (hectares == 0 || double.IsNaN(amount))
                continue;

            Shared.UnionWith(group.Select(rest => rest.Index));
            shares.AddRange(
                takers.Select(zone => new Figure(group.First().Index, zone, group.Key.Key, amount * zones.HectaresOf(zone) / hectares))
            );
        }
        return shares;
    }

    private string[] ParentOf(Figure rest) => labels.NewIds[labels.Ids.Of(rest.Index)]![..^1];

    /// <summary>The zones whose ids start as those of the parent's matched rows do.</summary>
    private List<int> ZonesIn(string[] parent)
    {
        var name = IdForms.ByParts(parent);
        if (_zonesIn.TryGetValue(name, out var known))
            return known;

        var all = Enumerable.Range(0, zones.Ids.Count);
        if (parent.Length == 0)
            return _zonesIn[name] = [.. all];
        if (zones.Ids.Headings.Length == parent.Length + 1)
            return _zonesIn[name] = [.. all.Where(zone => IdForms.ByParts(zones.Ids.Parts[zone][..^1]) == name)];

        var matched = Enumerable.Range(0, match.ZoneOf.Length).Where(id => match.ZoneOf[id] >= 0).ToList();
        if (matched.Count == 0 || !labels.NewIds[matched[0]]!.All(IdForms.IsNumber) || parent.Length > 1)
            return _zonesIn[name] = [];

        var width = Code(match.ZoneOf[matched[0]]).Length - NameIndex.Fold(labels.NewIds[matched[0]]![0]).Length;
        return _zonesIn[name] = [.. all.Where(zone => Code(zone).Length > width && Code(zone)[..^width] == name)];
    }

    private string Code(int zone) => NameIndex.Fold(zones.Ids.IdOf(zone));
}
