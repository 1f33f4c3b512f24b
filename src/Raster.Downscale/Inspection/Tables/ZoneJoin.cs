using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>Columns of a table and of a file of zones whose values meet.</summary>
internal sealed record ZoneJoin(IdChoice Table, IdChoice Zones, IdMatch Match)
{
    private const int MostColumns = 200;
    private const int FewestZones = 4;

    /// <summary>The join that gives most zones a row; null if hardly any get one.</summary>
    public static ZoneJoin? Find(
        TextTable table,
        List<ColumnProfile> columns,
        List<ColumnProfile> figures,
        TextTable zones,
        TableGuess guess
    )
    {
        var own = columns.FindAll(column =>
            ColumnRoles.MayBePlace(column) && (!figures.Contains(column) || column is { Index: < 2, HoldsWholeNumbers: true })
        );
        var theirs = zones.Header.Cells.Take(MostColumns).Select((_, index) => new ColumnProfile(zones, index)).Where(MayIdentify).ToList();
        var ofZones = Choices(zones, theirs).ToList();
        var joins = Choices(table, own)
            .Concat(InHeadings(table))
            .SelectMany(ids => ofZones.Select(zone => new ZoneJoin(ids, zone, new IdMatch(ids.Ids, zone.Ids, table.HasFootnoteNumbers))))
            .Where(join => join.Match.Contradiction is null && join.Match.ZonesMet > 0)
            .Where(join => join.IsBroad || join.Match.ZonesMet >= FewestZones)
            .ToList();

        // Serial numbers meet by chance, so names that meet have the last word on them.
        var byNames = joins.Where(join => !join.Table.AreNumbers && !join.Zones.AreNumbers).MaxBy(join => join.Rank);
        joins.RemoveAll(join => byNames is not null && join.Table.AreNumbers && join.Contradicts(byNames));
        var best = joins.MaxBy(join => (join.IsBroad, join.Rank));
        var areSerials = best is { Table.AreNumbers: true } && best.Zones.Ids.Parts.All(parts => parts is [{ Length: <= 3 }]);
        if (areSerials && (byNames is null || 2 * byNames.Match.ZonesMet < best!.Match.ZonesMet))
            guess.Doubts.Add("the ids are small numbers, which may meet by chance, and no names confirm them. Check a few.");
        if (best is { IsBroad: false })
            guess.Doubts.Add("whether these are the table's zones, since most ids of both have no match.");
        return best;
    }

    private bool IsBroad => 2 * Match.ZonesMet >= Math.Min(Table.Ids.Count, Zones.Ids.Count);

    private (int, bool, int, bool, int, int) Rank =>
        (
            Match.ZonesMet,
            Zones.Ids.Count == Zones.OfRow.Length,
            Table.Labels.Length,
            Table.AreCodes && Zones.AreCodes,
            -Zones.Labels.Length,
            -Match.Notes.Count
        );

    private static bool MayIdentify(ColumnProfile column) =>
        ColumnRoles.MayBePlace(column)
        && column.Cells.TrueForAll(cell => cell.Text.Length > 0)
        && (!column.IsNumber || column.Cells.TrueForAll(cell => !cell.Text.Contains('.')));

    /// <summary>Each column, and each with a coarser one under which its values repeat, or which its short numbers may continue.</summary>
    private static IEnumerable<IdChoice> Choices(TextTable table, List<ColumnProfile> columns)
    {
        const int MostPaired = 12;
        static Label LabelOf(ColumnProfile column) => new(column.Name, column.Index);
        var singles = columns.ToDictionary(column => column, column => IdChoice.Of(table, LabelOf(column)));
        var places = columns.Where(column =>
            columns.Count <= MostPaired || PlaceNames.Rank(column.Heading) > 0 || ColumnNames.IsDescriptive(column.Heading)
        );
        var paired = places.Take(MostPaired).ToList();
        var pairs =
            from child in paired
            from parent in paired
            where parent != child && parent.Cells.Count <= child.Cells.Count && IsAbove(parent, child)
            let pair = IdChoice.Of(table, LabelOf(parent), LabelOf(child))
            where
                Complete(pair) > Complete(singles[child])
                || (child.HoldsWholeNumbers && parent.HoldsWholeNumbers && !table.IsAttributes && IsLocal(child))
            select pair;
        return singles.Values.Concat(pairs);

        static int Complete(IdChoice choice) => choice.Ids.Parts.Count(parts => !parts.Contains(""));
        static bool IsLocal(ColumnProfile child) => child.Cells.TrueForAll(cell => cell.Text.Length <= 3);
        static bool IsAbove(ColumnProfile parent, ColumnProfile child) =>
            PlaceNames.Rank(parent.Heading) is > 0 and var rank && (PlaceNames.Rank(child.Heading) is var own && (own == 0 || own > rank));
    }

    private static IEnumerable<IdChoice> InHeadings(TextTable table)
    {
        var rows = new HeadingRows(table);
        for (var row = 0; row < table.Headings.Parts.Length; row++)
        {
            var label = table.Headings.LabelOf(row);
            if (label.Length > 0 || table.Headings.Parts.Length == 1)
                yield return IdChoice.Of(table, new Label(label.Length > 0 ? label : "zone", -1, rows.ValuesIn(row)));
        }
    }

    /// <summary>Whether most rows that both joins match go to features that have nothing in common.</summary>
    private bool Contradicts(ZoneJoin other)
    {
        if (Table.Labels[0].IsInHeadings || other.Table.Labels[0].IsInHeadings)
            return false;
        var features = Zones.OfRow.Zip(other.Zones.OfRow).ToHashSet();
        var pairs = Table.OfRow.Zip(other.Table.OfRow, (own, theirs) => (Match.ZoneOf[own], other.Match.ZoneOf[theirs])).Distinct();
        var inBoth = pairs.Where(pair => pair is ( >= 0, >= 0)).ToList();
        return 2 * inBoth.Count(features.Contains) < inBoth.Count;
    }
}
