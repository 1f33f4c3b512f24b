using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Steps.Markov;

/// <summary>Which region each district of a history belongs to: by its polygon, by a key of the table, or all to the only one.</summary>
internal sealed class Districts
{
    private readonly Table _totals;
    private readonly string[] _regionNames;

    /// <summary>The history's keys, apart from time, are the crop and perhaps the region.</summary>
    public Districts(MarkovSettings settings, Table totals, Table history, string time)
    {
        _totals = totals;
        Ids = history.Ids;
        string[] keys = [.. history.Keys.Names.Except([time])];
        if (history.IsEverywhere)
            throw settings.History.Location.Error($"'{history.Name}' needs 'id', the column that names each row's district.");

        var rows = history.Locations.Keys.ToLookup(cell => cell.Zone, cell => history.Keys.Choice(cell.Combination));
        RegionKey = FindRegionKey(keys, rows, totals);
        if (keys.Except([RegionKey]).ToList() is not [{ } crop] || !totals.Keys.Names.Contains(crop))
        {
            throw settings.History.Location.Error(
                $"'{history.Name}' must be by {time} and by one key of crops that '{totals.Name}' has too, "
                    + $"but is by {Words.List(history.Keys.Names)}. "
                    + "A third key can only name the region, and then each district's id must stand in just one. "
                    + "Choose one value of any other with 'where'."
            );
        }
        CropKey = crop;

        _regionNames =
        [
            .. Ids.Select((_, district) => RegionKey is null ? "" : rows[district].Select(row => row[RegionKey]).FirstOrDefault("")),
        ];
        var byKey = RegionKey is not null && totals.Keys.Names.Contains(RegionKey) && totals.Ids.Length == 1;
        Regions = byKey ? totals.Keys.ValuesOf(RegionKey!) : totals.Ids;
        RegionOf = AssignRegions(history, rows, settings.History.Location);
        Labels = history.Level?.Labels ?? Ids;
    }

    public string CropKey { get; }

    /// <summary>The key that names a district's region, if one does.</summary>
    public string? RegionKey { get; }

    public string[] Ids { get; }

    public string[] Labels { get; }

    public string[] Regions { get; }

    /// <summary>Each district's region, or <see cref="Nesting.NoParent"/>.</summary>
    public int[] RegionOf { get; }

    public string IdOfRegion(int region) => Regions[region].Length == 0 ? "all" : Regions[region];

    public string Describe(int region)
    {
        if (_totals.Level is { } level)
            return $"{level.Name} {level.Labels[region]}";
        return Regions[region].Length == 0 ? "the region" : $"region {Regions[region]}";
    }

    /// <summary>The totals' zone that holds a region's figures.</summary>
    public int ZoneOf(int region) => _totals.Ids.Length == 1 ? 0 : region;

    /// <summary>Adds the region to a choice of the totals' keys, if it is one of them.</summary>
    public KeyChoice OfRegion(int region, KeyChoice choice) =>
        RegionKey is null ? choice : choice.With([RegionKey], [Regions is [""] ? "" : Regions[region]]);

    /// <summary>Adds a district's own region to a choice of the history's keys, if it is one of them.</summary>
    public KeyChoice OfDistrict(int district, KeyChoice choice) =>
        RegionKey is null ? choice : choice.With([RegionKey], [_regionNames[district]]);

    /// <summary>For each district, its zone in another table, or -1. Throws if that table has a zone that is no district.</summary>
    public int[] ZonesIn(Table table, Text reference)
    {
        var districts = new NameIndex(Ids);
        var zones = Enumerable.Repeat(-1, Ids.Length).ToArray();
        foreach (var (zone, id) in table.Ids.Index())
        {
            var district = districts.Find(id);
            if (district < 0)
            {
                throw reference.Location.Error(
                    id.Length == 0
                        ? $"'{table.Name}' needs 'id', the column that names each row's district."
                        : $"'{table.Name}' has a district '{id}', which the history lacks. {Words.Suggest(id, Ids, "districts")}"
                );
            }
            zones[district] = zone;
        }
        return zones;
    }

    /// <summary>Of two keys, the one that has a single value in each district. A key that the totals lack is tried first.</summary>
    private static string? FindRegionKey(string[] keys, ILookup<int, KeyChoice> rows, Table totals)
    {
        if (keys.Length != 2 || rows.Count == 0)
            return null;
        bool IsFixedInDistricts(string key) => rows.All(district => district.All(row => row[key] == district.First()[key]));
        return keys.OrderBy(totals.Keys.Names.Contains).FirstOrDefault(IsFixedInDistricts);
    }

    private int[] AssignRegions(Table history, ILookup<int, KeyChoice> rows, SourceLocation location)
    {
        var index = new NameIndex(Regions);
        int Find(string region)
        {
            var found = index.Find(region);
            if (found < 0)
                throw location.Error($"'{_totals.Name}' has no {RegionKey} '{region}'. {Words.Suggest(region, Regions, "regions")}");
            return found;
        }

        if (RegionKey is not null && Regions is not [""])
            return [.. Ids.Select((_, district) => rows[district].Select(row => Find(row[RegionKey])).FirstOrDefault(Nesting.NoParent))];
        if (_totals.Level is { } parent && history.Level is { } level && level.IsWithin(parent))
            return level.AncestorsIn(parent);
        if (history.Regions is { } known && known.Ids.SequenceEqual(Regions))
            return known.OfZone;
        if (Regions.Length == 1)
            return new int[Ids.Length];
        throw location.Error(
            $"'{_totals.Name}' has {Regions.Length} regions, and nothing says which each district is in. Add the history's "
                + "column of regions to its 'by', or give both tables 'zones', with the districts 'within' the regions."
        );
    }
}
