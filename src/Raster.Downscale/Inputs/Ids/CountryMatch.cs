using System.Text.RegularExpressions;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Ids;

/// <summary>Matches a table's countries to the zones' across kinds of code, where both are certain to be countries.</summary>
internal static partial class CountryMatch
{
    private const int MostCountries = 600;
    private const double MostlyValid = 0.7;

    private static readonly CountryCode[] Numbered = [CountryCode.M49, CountryCode.Fao];

    /// <summary>Corrects and completes the matches by spelling. False if the ids are not countries, and nothing was done.</summary>
    public static bool Apply(IdSet ids, IdSet zones, IdMatch match)
    {
        if (ids.Headings.Length > 1 || zones.Headings.Length > 1 || zones.Count > MostCountries)
            return false;

        var theirs = KindOf(zones);
        var ours = KindOf(ids) ?? OnlyFit(ids, theirs);
        theirs ??= OnlyFit(zones, ours);
        if (ours is not { } code || theirs is not { } zoneCode)
        {
            RefuseOtherNames(ids, zones, match);
            return false;
        }

        // FAO's 4 is Algeria and M49's is Afghanistan, so equal numbers of two kinds mean nothing.
        if (code != zoneCode && Numbered.Contains(code) && Numbered.Contains(zoneCode))
            Array.Fill(match.ZoneOf, IdMatch.None);

        var zonesOf = Enumerable.Range(0, zones.Count).ToLookup(zone => Countries.Find(zoneCode, zones.IdOf(zone)));
        var found = new List<string>();
        foreach (var id in match.Unmatched.ToList())
        {
            if (Countries.Find(code, ids.IdOf(id)) is { } country && zonesOf[country].ToList() is [var zone])
            {
                match.ZoneOf[id] = zone;
                found.Add($"'{ids.IdOf(id)}' as '{zones.IdOf(zone)}'");
            }
        }
        if (found.Count > 0)
        {
            var kinds = code == zoneCode ? "across spellings" : $"from {Countries.Describe(code)} to {Countries.Describe(zoneCode)}";
            match.Notes.Add($"countries were matched {kinds}: {Words.List(found, 4)}.");
        }
        SettleChina(ids, code, match);
        return true;
    }

    public static bool AreCountries(IdSet ids) => KindOf(ids) is not null;

    /// <summary>FAOSTAT's China is the sum of the mainland, Taiwan, Hong Kong and Macao, which all have rows too.</summary>
    private static void SettleChina(IdSet ids, CountryCode code, IdMatch match)
    {
        var chinas = Enumerable.Range(0, ids.Count).Where(id => Countries.Find(code, ids.IdOf(id)) == Countries.China).ToList();
        bool IsMainland(int id) =>
            ids.Attributes[id].Append(ids.IdOf(id)).Any(Countries.IsMainland) || NameIndex.Fold(ids.IdOf(id)) is "41" or "1248";
        bool IsGreater(int id) => Countries.IsGreaterChina(code, ids.IdOf(id)) || (!IsMainland(id) && chinas.Exists(IsMainland));

        var greater = chinas.FindAll(IsGreater);
        if (greater.Count > 0 && greater.Count < chinas.Count)
            greater.ForEach(id => match.ZoneOf[id] = IdMatch.GreaterChina);
        else if (chinas is [var only] && match.ZoneOf[only] >= 0 && !IsMainland(only))
            match.LoneChina = (ids.IdOf(only), IsGreater(only) || FaostatHeading().IsMatch(ids.Headings[0]) && code != CountryCode.M49);
    }

    /// <summary>Null unless letters, names or the heading show it.</summary>
    private static CountryCode? KindOf(IdSet ids)
    {
        var all = Enumerable.Range(0, ids.Count).Select(ids.IdOf).Where(id => id.Length > 0).ToList();
        bool Fit(CountryCode code, List<string> shaped, double share) =>
            shaped.Count > 0 && shaped.Count(id => Countries.Find(code, id) is not null) >= share * shaped.Count;
        List<string> Letters(int length) => all.FindAll(id => id.Length == length && id.All(char.IsAsciiLetter));

        if (2 * all.Count(IdForms.IsNumber) > all.Count)
            return ByNames(ids) ?? ByHeading(ids.Headings[0]);

        // Eurostat lists its regions with the countries, so only the ids of a code's shape count.
        var (three, two) = (Letters(3), Letters(2));
        if (three.Count >= two.Count && Fit(CountryCode.Iso3, three, MostlyValid) && 2 * three.Count >= all.Count)
            return CountryCode.Iso3;
        if (Fit(CountryCode.Iso2, two, MostlyValid) && 2 * all.Count(id => id.Length <= 5) >= all.Count)
            return CountryCode.Iso2;
        return all.Count <= MostCountries && Fit(CountryCode.Name, all, 0.5) ? CountryCode.Name : null;
    }

    private static CountryCode? ByNames(IdSet ids)
    {
        if (ids.Count > MostCountries)
            return null;
        int Agreeing(CountryCode code) =>
            Enumerable.Range(0, ids.Count).Count(id => Countries.Find(code, ids.IdOf(id)) is { } own && Named(ids, id).Contains(own));
        var (m49, fao) = (Agreeing(CountryCode.M49), Agreeing(CountryCode.Fao));
        if (2 * Math.Max(m49, fao) < ids.Count || m49 == fao)
            return null;
        return m49 > fao ? CountryCode.M49 : CountryCode.Fao;
    }

    private static CountryCode? ByHeading(string heading)
    {
        if (M49Heading().IsMatch(heading))
            return CountryCode.M49;
        return heading.Contains("FAO", StringComparison.OrdinalIgnoreCase) ? CountryCode.Fao : null;
    }

    /// <summary>
    /// Beside ids that are countries, the kind of number that nearly all these are, if clearly fewer are of the other kind. Against
    /// other numbers, which may meet them as they stand, it takes many to show that.
    /// </summary>
    private static CountryCode? OnlyFit(IdSet ids, CountryCode? other)
    {
        const int Many = 20;
        if (other is null || (Numbered.Contains(other.Value) && ids.Count < Many))
            return null;

        var hasNames = Enumerable.Range(0, ids.Count).Any(id => Named(ids, id).Any());
        double Share(CountryCode code) =>
            Enumerable.Range(0, ids.Count).Count(id => Countries.Find(code, ids.IdOf(id)) is not null) / (double)ids.Count;
        return (Share(CountryCode.M49), Share(CountryCode.Fao)) switch
        {
            _ when hasNames => null,
            ( >= 0.9, < MostlyValid) => CountryCode.M49,
            ( < MostlyValid, >= 0.9) => CountryCode.Fao,
            _ => null,
        };
    }

    /// <summary>Other lists of countries have numbers too, and some of them meet by chance.</summary>
    private static void RefuseOtherNames(IdSet ids, IdSet zones, IdMatch match)
    {
        var matched = Enumerable.Range(0, ids.Count).Where(id => match.ZoneOf[id] >= 0).ToList();
        var pairs = matched.Select(id => (Id: id, Ours: Named(ids, id).ToList(), Theirs: Named(zones, match.ZoneOf[id]).ToList()));
        var unlike = pairs.Where(pair => pair.Ours.Count > 0 && pair.Theirs.Count > 0 && !pair.Ours.Intersect(pair.Theirs).Any()).ToList();
        if (unlike.Count > 0 && 2 * unlike.Count > matched.Count)
        {
            var (id, ours, theirs) = unlike[0];
            match.Contradiction =
                $"The table's ids and the zones' are different lists: '{ids.IdOf(id)}' is {ours[0]} in one and {theirs[0]} in the other. "
                + "Use a column of names or ISO codes as 'id' in both.";
        }
    }

    /// <summary>The countries that an id's other cells name.</summary>
    private static IEnumerable<string> Named(IdSet ids, int id) =>
        ids.Attributes[id].Where(cell => cell.Length is >= 4 and < 60 && char.IsLetter(cell[0]))
            .Select(cell => Countries.Find(CountryCode.Name, cell))
            .OfType<string>();

    [GeneratedRegex("m49|iso.?n|un_a3|un.?code", RegexOptions.IgnoreCase)]
    private static partial Regex M49Heading();

    [GeneratedRegex(@"^area([ _]code.*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex FaostatHeading();
}
