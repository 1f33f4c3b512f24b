using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Ids;

/// <summary>
/// Finds the zone of each of a table's ids: by spelling, and then by ever looser forms, each only where it leaves no doubt.
/// </summary>
internal sealed class IdMatch
{
    public const int None = -1;

    /// <summary>Marks FAOSTAT's sum of China's parts, where the table has the mainland too.</summary>
    public const int GreaterChina = -2;

    private const int WidestPart = 7;

    private readonly IdSet _ids;
    private readonly IdSet _zones;

    public IdMatch(IdSet ids, IdSet zones, bool hasFootnoteNumbers = false)
        : this(ids, zones, new NameIndex(Enumerable.Range(0, zones.Count).Select(zones.IdOf)))
    {
        if (CountryMatch.Apply(ids, zones, this) || !Unmatched.Any())
            return;

        if (ids.Headings.Length == zones.Headings.Length && ids.Headings.Length > 1)
            Take(Pairs(IdForms.ByParts, IdForms.ByParts), how: null);
        else if (ids.Headings.Length != zones.Headings.Length && Math.Min(ids.Headings.Length, zones.Headings.Length) == 1)
            MatchPadded();

        string Plain(string[] parts) => IdForms.ByWords(parts.Select(part => IdForms.Undecorated(part, hasFootnoteNumbers)));
        Take(Pairs(IdForms.ByWords, IdForms.ByWords), "without their punctuation");
        Take(Pairs(Plain, IdForms.ByWords), "without their serial numbers and footnotes");
        if (zones.Headings.Length > ids.Headings.Length && ids.Parts.Any(parts => parts[0].Any(char.IsLetter)))
            Take(Pairs(Plain, parts => IdForms.ByWords(Enumerable.Reverse(parts))), "without their punctuation");
        if (ids.Headings.Length == 1 && zones.Headings.Length == 1)
        {
            MatchQualifiedNames();
            MatchCodesWithNames();
            MatchOnlyChildren();
        }
    }

    private IdMatch(IdSet ids, IdSet zones, NameIndex index)
    {
        _ids = ids;
        _zones = zones;
        ZoneOf = [.. ids.Parts.Select(parts => parts.Contains("") ? None : index.Find(IdSet.Join(parts)))];
    }

    /// <summary>For each id, its zone, <see cref="None"/> or <see cref="GreaterChina"/>.</summary>
    public int[] ZoneOf { get; }

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Why the matches are wrong, if the names beside the ids show that.</summary>
    public string? Contradiction { get; set; }

    /// <summary>The id of a China that has no row for the mainland beside it, and whether it is certain to be FAOSTAT's.</summary>
    public (string Id, bool IsFaostat)? LoneChina { get; set; }

    /// <summary>The ids that were left unmatched since several of them fit one zone.</summary>
    public Dictionary<int, int> Contested { get; } = [];

    public IEnumerable<int> Unmatched => Enumerable.Range(0, ZoneOf.Length).Where(id => ZoneOf[id] == None);

    public int ZonesMet => ZoneOf.Where(zone => zone >= 0).Distinct().Count();

    /// <summary>For a table with no polygons, whose zones are its own ids.</summary>
    public static IdMatch ToOwn(IdSet ids, IdSet own) => new(ids, own, new NameIndex(Enumerable.Range(0, own.Count).Select(own.IdOf)));

    /// <summary>The unmatched ids, each with the one zone that has the same form.</summary>
    private List<(int Id, int Zone)> Pairs(Func<string[], string?> formOfId, Func<string[], string?> formOfZone)
    {
        var open = Unmatched.Where(id => !_ids.Parts[id].Contains("")).ToList();
        if (open.Count == 0)
            return [];

        var zonesOf = Enumerable.Range(0, _zones.Count).ToLookup(zone => formOfZone(_zones.Parts[zone]));
        var pairs = new List<(int, int)>();
        foreach (var id in open)
        {
            if (formOfId(_ids.Parts[id]) is { Length: > 0 } form && zonesOf[form].ToList() is [var zone])
                pairs.Add((id, zone));
        }
        return pairs;
    }

    /// <summary>A looser form counts only for a zone that has no rows yet, and that no other id fits as well.</summary>
    private void Take(List<(int Id, int Zone)> pairs, string? how)
    {
        var taken = ZoneOf.ToHashSet();
        var found = new List<string>();
        foreach (var rivals in pairs.Where(pair => !taken.Contains(pair.Zone)).GroupBy(pair => pair.Zone, pair => pair.Id))
        {
            var areOne = rivals.DistinctBy(id => IdForms.ByParts(_ids.Parts[id])).Count() == 1;
            foreach (var id in rivals)
            {
                if (areOne)
                    ZoneOf[id] = rivals.Key;
                else
                    Contested[id] = rivals.Key;
            }
            if (areOne)
                found.Add($"'{string.Join(" and ", _ids.Parts[rivals.First()])}' as '{_zones.IdOf(rivals.Key)}'");
        }
        if (found.Count > 0 && how is not null)
            Notes.Add($"ids were matched {how}: {Words.List(found, 4)}.");
    }

    /// <summary>
    /// A spreadsheet strips the zeros of county 015. The widths are those under which most ids meet, if no others do as well.
    /// </summary>
    private void MatchPadded()
    {
        var isTableSplit = _ids.Headings.Length > 1;
        var split = isTableSplit ? _ids : _zones;
        IEnumerable<int[]> choices =
        [
            [],
        ];
        for (var part = 1; part < split.Headings.Length; part++)
        {
            var numbers = split.Parts.Select(parts => parts[part]).Where(IdForms.IsNumber).ToList();
            var least = numbers.Select(number => NameIndex.Fold(number).Length).DefaultIfEmpty(WidestPart + 1).Max();
            var widths = Enumerable.Range(least, Math.Clamp(WidestPart + 1 - least, 0, 4));
            choices = [.. choices.SelectMany(before => widths.Select(width => (int[])[.. before, width]))];
        }

        List<(int, int)> PairsFor(int[] widths)
        {
            string? Joined(string[] parts) => IdForms.Padded(parts, widths);
            string Whole(string[] parts) => NameIndex.Fold(parts[0]);
            return isTableSplit ? Pairs(Joined, Whole) : Pairs(Whole, Joined);
        }

        var ranked = choices.Select(PairsFor).OrderByDescending(pairs => pairs.Count).Take(2).ToList();
        if (ranked.Count == 1 || (ranked.Count == 2 && ranked[0].Count > ranked[1].Count))
            Take(ranked[0], "by joining their parts, padded with zeros");
    }

    /// <summary>
    /// "Acari (RN)" is Acari if most such names are zones. The plain names are then those of another level, though a town may be
    /// called like a state.
    /// </summary>
    private void MatchQualifiedNames()
    {
        var qualified = _ids.Parts.Count(parts => IdForms.Unqualified(parts[0]) is not null);
        var pairs = Pairs(parts => IdForms.Unqualified(parts[0]) is { } name ? IdForms.ByWords([name]) : null, IdForms.ByWords);
        string Ending(int id) => _ids.Parts[id][0][IdForms.Unqualified(_ids.Parts[id][0])!.Length..].Trim();

        // A state's letters qualify a name. A word of its own, as in "Sudan (former)", makes it another place.
        var endings = pairs.CountBy(pair => Ending(pair.Id)).ToDictionary();
        pairs.RemoveAll(pair => endings[Ending(pair.Id)] == 1 && Ending(pair.Id).Any(char.IsLower));
        var outnumber = pairs.DistinctBy(pair => pair.Zone).Count() > ZonesMet && 2 * qualified > _ids.Count;
        if (outnumber)
        {
            foreach (var id in Enumerable.Range(0, _ids.Count).Where(id => IdForms.Unqualified(_ids.Parts[id][0]) is null))
                ZoneOf[id] = None;
        }

        // If nearly all are of one state, a town of another only has the same name.
        var main = endings.FirstOrDefault(ending => ending.Value > 1 && ending.Value >= 0.65 * pairs.Count).Key;
        var isOneState = main is not null && endings.All(ending => ending.Key == main || ending.Value <= Math.Max(1, 0.02 * pairs.Count));
        var doubtful = 2 * pairs.Count < qualified ? pairs : pairs.FindAll(pair => isOneState && Ending(pair.Id) != main);
        Take([.. pairs.Except(doubtful)], "without what follows the name");
        foreach (var (id, zone) in outnumber ? doubtful : [])
            Contested[id] = zone;
    }

    /// <summary>PX-Web and Agreste write both in one cell. In other tables, "24 Parganas" is a name.</summary>
    private void MatchCodesWithNames()
    {
        if (_ids.Parts.Count(parts => IdForms.CodeAndName(parts[0]) is not null) < 0.7 * _ids.Count)
            return;
        Take(
            Pairs(parts => IdForms.CodeAndName(parts[0]) is var (_, name) ? IdForms.ByWords([name]) : null, IdForms.ByWords),
            "by their names"
        );

        // Regions and departments share numbers, so where the zones have the names too, a code needs its name.
        var pairs = Pairs(parts => IdForms.CodeAndName(parts[0]) is var (code, _) ? NameIndex.Fold(code) : null, IdForms.ByParts);
        bool HasName((int Id, int Zone) pair)
        {
            var name = IdForms.ByWords([IdForms.CodeAndName(_ids.Parts[pair.Id][0])!.Value.Name]);
            return _zones.Attributes[pair.Zone].Any(cell => IdForms.ByWords([cell]) == name);
        }

        var named = pairs.FindAll(HasName);
        var sure = 2 * named.Count >= pairs.Count ? named : pairs;
        Take(sure, "by their codes");
        if (sure != named && sure.Exists(pair => _zones.Attributes[pair.Zone].Any(cell => cell.Count(char.IsLetter) > 3)))
            Warnings.Add($"ids such as '{_ids.IdOf(sure[0].Id)}' meet zones by their codes, but not by their names. Check the level.");
        foreach (var (id, zone) in pairs.Except(sure).Where(pair => !ZoneOf.Contains(pair.Zone)))
            Contested[id] = zone;
    }

    /// <summary>GENESIS has Hamburg only as the state 02, and its one district is 02000.</summary>
    private void MatchOnlyChildren()
    {
        string[] zones = [.. _zones.Parts.Select(parts => parts[0])];
        if (zones.Length == 0 || 2 * ZonesMet < zones.Length || !zones.All(zone => zone.All(char.IsAsciiDigit)))
            return;

        var width = zones.Max(zone => zone.Length);
        var pairs = new List<(int, int)>();
        foreach (var id in Unmatched.Where(id => _ids.Parts[id][0].Length is >= 2 and var length && length < width))
        {
            var start = _ids.Parts[id][0];
            var children = zones.Index().Where(zone => zone.Item.PadLeft(width, '0').StartsWith(start, StringComparison.Ordinal)).ToList();
            if (children is [var (zone, code)] && code.PadLeft(width, '0') == start.PadRight(width, '0'))
                pairs.Add((id, zone));
        }
        Take(pairs, "to the only zone within them");
    }
}
