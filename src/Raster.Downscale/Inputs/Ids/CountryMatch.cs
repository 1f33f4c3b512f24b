using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Ids;

/// <summary>Matches a table's countries to the zones' across kinds of code, where both are certain to be countries.</summary>
internal static class CountryMatch
{
    /// <summary>Corrects and completes the matches by spelling. False if the ids are not countries, and nothing was done.</summary>
    public static bool Apply(IdSet ids, IdSet zones, IdMatch match)
    {
        if (ids.Headings.Length != 1 || zones.Headings.Length != 1 || zones.Count > CountryList.MostCountries)
            return false;

        var theirs = CountryList.In(zones);
        var ours = CountryList.In(ids) ?? CountryList.Beside(theirs, ids);
        theirs ??= CountryList.Beside(ours, zones);
        if (ours is null || theirs is null)
        {
            RefuseOtherNames(ids, zones, match);
            return false;
        }

        // Codes that all meet may be of the same odd kind on both sides, unless both have names to show that they are not.
        var bothHaveNames = HasNames(ids) && HasNames(zones);
        if (ours.GoesByNames != theirs.GoesByNames && !bothHaveNames && !match.Unmatched.Any())
        {
            match.Warnings.Add(
                "the names show that the two-letter codes are not ISO's. They were matched as they stand: "
                    + "check that the other file's are of the same kind."
            );
            return true;
        }

        // FAO's 4 is Algeria and M49's is Afghanistan, so equal codes of two kinds mean nothing.
        if (ours.GoesByNames != theirs.GoesByNames || (ours.IsNumbered && theirs.IsNumbered && ours.Code != theirs.Code))
            Array.Fill(match.ZoneOf, IdMatch.None);

        var zonesOf = Enumerable.Range(0, zones.Count).ToLookup(zone => theirs.Of[zone]);
        var found = new List<string>();
        foreach (var id in match.Unmatched.Where(id => ours.Of[id] is not null && !IsRegion(ids, ours, id)).ToList())
        {
            if (zonesOf[ours.Of[id]].ToList() is [var zone])
            {
                match.ZoneOf[id] = zone;
                found.Add($"'{ids.IdOf(id)}' as '{zones.IdOf(zone)}'");
            }
        }
        if (found.Count > 0)
        {
            (ours.GoesByNames || theirs.GoesByNames ? match.Warnings : match.Notes).Add(
                $"countries were matched {Describe(ours, theirs)}: {Words.List(found, 4)}."
            );
        }

        SettleMicronesia(ids, ours, zonesOf, match);
        SettleChina(ids, ours, match);
        return true;
    }

    private static bool HasNames(IdSet ids) => Enumerable.Range(0, ids.Count).Any(id => CountryList.Named(ids, id).Any());

    /// <summary>Whether a column of codes beside an id has one of some.</summary>
    private static bool HasCode(IdSet ids, int id, params string[] codes) =>
        ids
            .AttributeHeadings.Zip(ids.Attributes[id])
            .Any(own => PlaceNames.Rank(own.First) == 1 && codes.Contains(NameIndex.Fold(own.Second)));

    private static string Describe(CountryList ours, CountryList theirs)
    {
        if (ours.GoesByNames || theirs.GoesByNames)
            return "by their names, which show that the codes beside them are not the standard ones";
        return ours.Code == theirs.Code ? "across spellings" : $"from {Countries.Describe(ours.Code)} to {Countries.Describe(theirs.Code)}";
    }

    /// <summary>Micronesia is a country's short name, and a region of FAOSTAT's beside Melanesia and Polynesia.</summary>
    private static bool IsRegion(IdSet ids, CountryList list, int id) =>
        NameIndex.Fold(ids.IdOf(id)) == "micronesia"
        && (
            HasCode(ids, id, "5503", "57")
            || list.Of.Count(country => country == list.Of[id]) > 1
            || ids.Parts.Any(parts => NameIndex.Fold(parts[0]) is "melanesia" or "polynesia")
        );

    private static void SettleMicronesia(IdSet ids, CountryList list, ILookup<string?, int> zonesOf, IdMatch match)
    {
        foreach (
            var id in Enumerable.Range(0, ids.Count).Where(id => list.Of[id] == "FSM" && zonesOf["FSM"].Any() && IsRegion(ids, list, id))
        )
        {
            match.ZoneOf[id] = IdMatch.None;
        }
    }

    /// <summary>FAOSTAT's China is the sum of the mainland, Taiwan, Hong Kong and Macao, which all have rows too.</summary>
    private static void SettleChina(IdSet ids, CountryList list, IdMatch match)
    {
        var chinas = Enumerable.Range(0, ids.Count).Where(id => list.Of[id] == Countries.China).ToList();
        bool IsMainland(int id) =>
            ids.Attributes[id].Append(ids.IdOf(id)).Any(Countries.IsMainland) || NameIndex.Fold(ids.IdOf(id)) is "41" or "1248";
        bool IsGreater(int id) => Countries.IsGreaterChina(list.Code, ids.IdOf(id)) || (!IsMainland(id) && chinas.Exists(IsMainland));

        var greater = chinas.FindAll(IsGreater);
        if (greater.Count > 0 && greater.Count < chinas.Count)
        {
            greater.ForEach(id => match.ZoneOf[id] = IdMatch.GreaterChina);
        }
        else if (chinas is [var only] && match.ZoneOf[only] >= 0 && !IsMainland(only))
        {
            match.LoneChina = (
                ids.IdOf(only),
                IsGreater(only)
                    || HasCode(ids, only, "351", "159")
                    || ids.Headings[0].StartsWith("Area Code (ISO", StringComparison.Ordinal)
            );
        }
    }

    /// <summary>Other lists of countries have numbers too, and some of them meet by chance.</summary>
    private static void RefuseOtherNames(IdSet ids, IdSet zones, IdMatch match)
    {
        var matched = Enumerable.Range(0, ids.Count).Where(id => match.ZoneOf[id] >= 0 && IdForms.IsNumber(ids.IdOf(id))).ToList();
        var pairs = matched.Select(id =>
            (Id: id, Ours: CountryList.Named(ids, id).ToList(), Theirs: CountryList.Named(zones, match.ZoneOf[id]).ToList())
        );
        var unlike = pairs.Where(pair => pair.Ours.Count > 0 && pair.Theirs.Count > 0 && !pair.Ours.Intersect(pair.Theirs).Any()).ToList();
        if (unlike.Count > 0 && 2 * unlike.Count > matched.Count)
        {
            var (id, ours, theirs) = unlike[0];
            match.Contradiction =
                $"The table's ids and the zones' are different lists: '{ids.IdOf(id)}' is {ours[0]} in one and {theirs[0]} in the other. "
                + "Use a column of names or ISO codes as 'id' in both.";
        }
    }
}
