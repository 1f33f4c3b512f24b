using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Puts some partitions' own figures in place of a table's. They may be for smaller zones than the table's own.</summary>
internal sealed class TableOverrides(PartitionMap map, Workspace workspace)
{
    // For each level of a table, the level that each partition has finer figures for.
    private readonly Dictionary<ZoneLevel, SortedDictionary<int, ZoneLevel>> _finer = [];
    private readonly Dictionary<ZoneLevel, (ZoneLevel Level, (ZoneLevel Level, int Zone)[] Sources)> _mixed = [];

    /// <summary>Checks one partition's table against the usual one. Call for all of them before <see cref="Apply"/>.</summary>
    /// <returns>The table in the usual one's unit.</returns>
    public Table Admit(Table usual, int partition, Table own)
    {
        RefuseMismatch(usual, partition, own);
        if (!usual.Unit.IsDeclared || !own.Unit.IsDeclared)
            return own;

        var factor = own.Unit.FactorTo(usual.Unit)
            ?? throw own.Location.Error(
                $"'{usual.Name}' is in {usual.Unit.Label}, but this is in {own.Unit.Label}. Check their 'value' and 'unit'."
            );
        if (factor == 1)
            return own;

        Note(usual, partition, $"is in {own.Unit.Label}, and was multiplied by {Words.Value(factor)} to give {usual.Unit.Label}.");
        return own.Converted(factor, usual.Unit);
    }

    private void Note(Table usual, int partition, string note) =>
        workspace.Notes.Add($"table {usual.Name}", $"the override for {map.Level.Labels[partition]} {note}");

    private void RefuseMismatch(Table usual, int partition, Table own)
    {
        if (usual.Level?.IsIn(map.Level) != true)
        {
            throw own.Location.Error(
                $"Only a table by {map.Level.Name}, or by zones within it, can be overridden, and '{usual.Name}' is neither."
            );
        }
        if (!(own.Level?.IsIn(usual.Level) ?? (own.IsEverywhere && usual.Level == map.Level)))
        {
            throw own.Location.Error(
                $"In place of '{usual.Name}', this needs 'zones' and 'id' for {usual.Level.Name}, "
                    + "or for a level that is declared 'within' it."
            );
        }
        if (!own.Keys.Names.Order().SequenceEqual(usual.Keys.Names.Order()))
        {
            throw own.Location.Error(
                $"'{usual.Name}' is by {Words.List(usual.Keys.Names)}, but this is by {Words.List(own.Keys.Names)}. "
                    + "Name the key columns alike."
            );
        }

        if (own.Level is not null && !own.Locations.Keys.Any(cell => own.Level.AncestorOf(cell.Zone, map.Level) == partition))
        {
            throw own.Location.Error(
                $"This table has no row for {map.Level.Name} {map.Level.Labels[partition]}. "
                    + $"Check its 'where', and which {map.Level.Name} it stands under."
            );
        }

        if (own.Level is null || own.Level == usual.Level)
            return;
        var levels = _finer.TryGetValue(usual.Level, out var known) ? known : _finer[usual.Level] = [];
        if (!levels.TryAdd(partition, own.Level) && levels[partition] != own.Level)
        {
            throw own.Location.Error(
                $"Another table of this {map.Level.Name} is by {levels[partition].Name}. Give its finer tables for one level."
            );
        }
    }

    public Table Apply(Table usual, List<(int Partition, Table Own)> overrides)
    {
        var keys = overrides.Aggregate(usual.Keys, (all, entry) => all.Union(entry.Own.Keys));
        var replaced = overrides.Select(entry => entry.Partition).ToHashSet();
        var finer = overrides.Exists(entry => entry.Own.Level?.IsWithin(usual.Level!) == true)
            ? Like(usual, Mixed(usual.Level!).Level, keys, null)
            : null;
        var table = Like(usual, usual.Level!, keys, finer);
        Copy(
            usual,
            table,
            Enumerable
                .Range(0, usual.Ids.Length)
                .Where(zone => !replaced.Contains(usual.Level!.AncestorOf(zone, map.Level)))
                .Select(zone => (zone, zone))
        );

        foreach (var (partition, own) in overrides)
        {
            bool IsOwn(int zone) => own.Level!.AncestorOf(zone, map.Level) == partition;
            if (own.Level is null)
            {
                Copy(own, table, [(0, partition)]);
            }
            else if (own.Level == usual.Level)
            {
                Copy(own, table, Enumerable.Range(0, own.Level.Count).Where(IsOwn).Select(zone => (zone, zone)));
            }
            else
            {
                Copy(
                    own,
                    finer!,
                    Mixed(usual.Level!)
                        .Sources.Index()
                        .Where(zone => zone.Item.Level == own.Level && IsOwn(zone.Item.Zone))
                        .Select(zone => (zone.Item.Zone, zone.Index))
                );
            }
            NoteDifferences(usual, partition, own);
        }
        return table;
    }

    private static Table Like(Table usual, ZoneLevel level, KeySpace keys, Table? finer) =>
        new(usual.Name, level, level.Ids, keys, usual.Quantity.Kind, usual.Unit)
        {
            Finer = finer,
            Heading = usual.Heading,
            Location = usual.Location,
            KeyValuesInFile = usual.KeyValuesInFile,
        };

    private static void Copy(Table from, Table to, IEnumerable<(int From, int To)> zones)
    {
        int[] sources = [.. Enumerable.Range(0, to.Keys.Count).Select(k => from.Keys.Find(to.Keys.Choice(k)))];
        foreach (var zone in zones)
        {
            foreach (var (k, source) in sources.Index())
            {
                to.Values[k][zone.To] =
                    source >= 0 ? from.Values[source][zone.From]
                    : from.AbsentIsZero ? 0
                    : double.NaN;
                if (from.Locations.TryGetValue((source, zone.From), out var location))
                    to.Locations[(k, zone.To)] = location;
            }
        }
    }

    private void NoteDifferences(Table usual, int partition, Table own)
    {
        void Note(string note) => this.Note(usual, partition, note);
        List<string> OnlyIn(Table one, Table other, Func<int, bool> matters) =>
            [
                .. Enumerable
                    .Range(0, one.Keys.Count)
                    .Where(k => other.Keys.Find(one.Keys.Choice(k)) < 0 && matters(k))
                    .Select(one.Keys.Label),
            ];

        if (!own.Unit.IsDeclared && usual.Unit.IsDeclared)
            Note($"has no 'unit', and was taken to be in {usual.Unit.Label}.");

        int[] zones = [.. Enumerable.Range(0, usual.Ids.Length).Where(zone => usual.Level!.AncestorOf(zone, map.Level) == partition)];
        if (OnlyIn(usual, own, k => zones.Any(zone => usual.Values[k][zone] > 0)) is { Count: > 0 } lost)
        {
            Note(
                $"lacks {Words.List(lost)}, for which the usual table has figures. They are {(own.AbsentIsZero ? "0" : "unknown")} there."
            );
        }
        if (OnlyIn(own, usual, _ => true) is { Count: > 0 } added)
            Note($"adds {Words.List(added)}. If the usual table has that under another name, spell both alike.");
        if (
            own.Level is { } level
            && own.Locations.Keys.Count(cell => level.AncestorOf(cell.Zone, map.Level) != partition) is > 0 and var foreign
        )
        {
            Note($"has {Words.Count(foreign, "figure")} for zones outside it, which were not used.");
        }
    }

    /// <summary>A level of the smaller zones where a partition has them, and of the table's own zones everywhere else.</summary>
    private (ZoneLevel Level, (ZoneLevel Level, int Zone)[] Sources) Mixed(ZoneLevel coarse)
    {
        if (_mixed.TryGetValue(coarse, out var known))
            return known;

        (ZoneLevel Level, int Zone)[] sources =
        [
            .. Enumerable
                .Range(0, coarse.Count)
                .SelectMany(zone =>
                    _finer[coarse].TryGetValue(coarse.AncestorOf(zone, map.Level), out var fine)
                        ? fine.AncestorsIn(coarse).Index().Where(child => child.Item == zone).Select(child => (fine, child.Index))
                        : [(coarse, zone)]
                ),
        ];
        string[] Names(Func<ZoneLevel, string[]> of) =>
            Array.ConvertAll(sources, zone =>
                (zone.Level == coarse ? "" : $"{map.Level.Ids[zone.Level.AncestorOf(zone.Zone, map.Level)]}/") + of(zone.Level)[zone.Zone]
            );
        var pieces = new Pieces(
            coarse.Pieces.Grid,
            Array.ConvertAll(sources, zone => zone.Level.Pieces.Zones[zone.Zone].Shape),
            workspace.Workers
        );
        var level = new ZoneLevel("zone", coarse.Source, Names(level => level.Ids), Names(level => level.Labels), pieces)
        {
            Parent = coarse,
            ParentOf = Array.ConvertAll(sources, zone => zone.Level.AncestorOf(zone.Zone, coarse)),
            OffGrid = Array.ConvertAll(sources, zone => zone.Level.OffGrid[zone.Zone]),
        };
        map.Add(level);
        return _mixed[coarse] = (level, sources);
    }
}
