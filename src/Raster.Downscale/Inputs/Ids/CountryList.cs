using System.Text.RegularExpressions;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Ids;

/// <summary>Ids that are certain to be countries.</summary>
/// <param name="Code">The kind of code that they are, or look like.</param>
/// <param name="Of">Each id's country; null for a region or the like.</param>
/// <param name="GoesByNames">Whether the names beside the codes show those to be of another kind, and so decide.</param>
internal sealed partial record CountryList(CountryCode Code, string?[] Of, bool GoesByNames = false)
{
    public const int MostCountries = 600;

    private const double MostlyValid = 0.7;

    public bool IsNumbered => Code is CountryCode.M49 or CountryCode.Fao;

    /// <summary>Null unless letters, names or the heading show it.</summary>
    public static CountryList? In(IdSet ids)
    {
        if (PlaceNames.Rank(ids.Headings[0]) > 1 && !RegionHeading().IsMatch(ids.Headings[0]))
            return null;
        if (KindOf(ids) is not { } code)
            return null;

        var list = As(code, ids);
        return code == CountryCode.Iso2 ? ByOwnNames(ids, list) ?? list : list;
    }

    /// <summary>
    /// Beside ids that are countries, numbers are too if nearly all are of one kind, and clearly fewer of the other. Against other
    /// numbers, which may meet them as they stand, it takes many to show that.
    /// </summary>
    public static CountryList? Beside(CountryList? other, IdSet ids)
    {
        const int Many = 20;
        if (other is null || (other.IsNumbered && ids.Count < Many) || PlaceNames.Rank(ids.Headings[0]) > 1)
            return null;
        if (Enumerable.Range(0, ids.Count).Any(id => Named(ids, id).Any()))
            return null;

        var (m49, fao) = (As(CountryCode.M49, ids), As(CountryCode.Fao, ids));
        double Share(CountryList list) => list.Of.Count(country => country is not null) / (double)ids.Count;

        // Nearly any small number is one of FAO's, so those need a heading that speaks of countries.
        return (Share(m49), Share(fao)) switch
        {
            ( >= 0.9, < MostlyValid) => m49,
            ( < MostlyValid, >= 0.9) when PlaceNames.Rank(ids.Headings[0]) == 1 => fao,
            _ => null,
        };
    }

    /// <summary>
    /// The countries that an id's other cells name, but for those that are said to be another, such as a partner in trade.
    /// </summary>
    public static IEnumerable<string> Named(IdSet ids, int id) =>
        Enumerable
            .Range(0, ids.AttributeHeadings.Length)
            .Where(column => IsOwn(ids, column))
            .Select(column => NamedIn(ids, id, column))
            .OfType<string>();

    private static bool IsOwn(IdSet ids, int column) =>
        ids.AttributeHeadings[column].Length > 0 && !OtherHeading().IsMatch(ids.AttributeHeadings[column]);

    private static string? NamedIn(IdSet ids, int id, int column) =>
        ids.Attributes[id].ElementAtOrDefault(column) is { Length: >= 4 and < 60 } cell && char.IsLetter(cell[0])
            ? Countries.Find(CountryCode.Name, cell)
            : null;

    /// <summary>
    /// The USDA's two letters are not ISO's: its CH is China. Null unless a column that is plainly the codes' names shows that for
    /// several of them.
    /// </summary>
    private static CountryList? ByOwnNames(IdSet ids, CountryList byCodes)
    {
        var columns = Enumerable
            .Range(0, ids.AttributeHeadings.Length)
            .Where(column => IsOwn(ids, column) && NameHeading().IsMatch(ids.AttributeHeadings[column]));
        foreach (var column in columns)
        {
            string?[] byNames = [.. Enumerable.Range(0, ids.Count).Select(id => NamedIn(ids, id, column))];
            var both = Enumerable.Range(0, ids.Count).Where(id => byNames[id] is not null && byCodes.Of[id] is not null).ToList();
            var unlike = both.Count(id => !Named(ids, id).Contains(byCodes.Of[id]));
            if (unlike > 1 && unlike >= 0.15 * both.Count && both.DistinctBy(id => byNames[id]).Count() >= 0.9 * both.Count)
                return new CountryList(byCodes.Code, byNames, GoesByNames: true);
        }
        return null;
    }

    private static CountryList As(CountryCode code, IdSet ids) =>
        new(code, [.. Enumerable.Range(0, ids.Count).Select(id => Countries.Find(code, ids.IdOf(id)))]);

    private static CountryCode? KindOf(IdSet ids)
    {
        var all = Enumerable.Range(0, ids.Count).Select(ids.IdOf).Where(id => id.Length > 0).ToList();
        bool Fit(CountryCode code, List<string> shaped, double share) =>
            shaped.Count > 0 && shaped.Count(id => Countries.Find(code, id) is not null) >= share * shaped.Count;
        List<string> Letters(int length) => all.FindAll(id => id.Length == length && id.All(char.IsAsciiLetter));

        if (2 * all.Count(IdForms.IsNumber) > all.Count)
            return NumbersByNames(ids) ?? NumbersByHeading(ids.Headings[0]);

        // Eurostat lists its regions with the countries, so only the ids of a code's shape count.
        var (three, two) = (Letters(3), Letters(2));
        if (three.Count >= two.Count && Fit(CountryCode.Iso3, three, MostlyValid) && 2 * three.Count >= all.Count)
            return CountryCode.Iso3;
        var share = PlaceNames.Rank(ids.Headings[0]) == 1 ? 0.3 : MostlyValid;
        if (Fit(CountryCode.Iso2, two, share) && 2 * all.Count(id => id.Length <= 5) >= all.Count)
            return CountryCode.Iso2;
        return all.Count <= MostCountries && Fit(CountryCode.Name, all, 0.5) ? CountryCode.Name : null;
    }

    private static CountryCode? NumbersByNames(IdSet ids)
    {
        if (ids.Count > MostCountries)
            return null;
        int Agreeing(CountryCode code) => As(code, ids).Of.Where((country, id) => Named(ids, id).Contains(country)).Count();
        var (m49, fao) = (Agreeing(CountryCode.M49), Agreeing(CountryCode.Fao));
        if (2 * Math.Max(m49, fao) < ids.Count || m49 == fao)
            return null;
        return m49 > fao ? CountryCode.M49 : CountryCode.Fao;
    }

    private static CountryCode? NumbersByHeading(string heading)
    {
        if (M49Heading().IsMatch(heading))
            return CountryCode.M49;
        return heading.Contains("FAO", StringComparison.OrdinalIgnoreCase) ? CountryCode.Fao : null;
    }

    [GeneratedRegex("m49|iso.?n|un_a3|un.?code", RegexOptions.IgnoreCase)]
    private static partial Regex M49Heading();

    [GeneratedRegex("partner|import|export|destination|origin|sovereign|neighbo", RegexOptions.IgnoreCase)]
    private static partial Regex OtherHeading();

    [GeneratedRegex("^(country|name|admin|area|country.?name)$", RegexOptions.IgnoreCase)]
    private static partial Regex NameHeading();

    /// <summary>Models call their countries regions.</summary>
    [GeneratedRegex("^regions?$", RegexOptions.IgnoreCase)]
    private static partial Regex RegionHeading();
}
