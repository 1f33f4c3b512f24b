using System.Text.RegularExpressions;

namespace Raster.Downscale.Inputs.Ids;

internal enum CountryCode
{
    Iso3,
    Iso2,
    M49,
    Fao,
    Name,
}

/// <summary>Finds a country by any of its codes and English names. A country is known by its three ISO letters.</summary>
internal static partial class Countries
{
    public const string China = "CHN";

    private static readonly Dictionary<(CountryCode, string), string> Index = Load();

    public static string? Find(CountryCode code, string id)
    {
        // FAOSTAT writes F and its own code for an area that has no ISO code.
        if (code is CountryCode.Iso3 or CountryCode.Iso2 && id is ['F', >= '0' and <= '9', ..])
            return Find(CountryCode.Fao, id[1..]);

        // Files of borders give Kosovo, which has no number of its own, its letters.
        if (code == CountryCode.M49 && id.Length == 3 && id.All(char.IsAsciiLetterUpper))
            return Find(CountryCode.Iso3, id);
        return Index.GetValueOrDefault((code, KeyOf(code, id)));
    }

    /// <summary>Whether a code can only be FAOSTAT's for China together with Taiwan, Hong Kong and Macao.</summary>
    public static bool IsGreaterChina(CountryCode code, string id) =>
        (code, NameIndex.Fold(id)) is (CountryCode.Fao, "351") or (CountryCode.M49, "159") or (_, "f351");

    public static bool IsMainland(string name) => NameIndex.Fold(name) is "china,mainland" or "china(mainland)" or "f41";

    public static string Describe(CountryCode code) =>
        code switch
        {
            CountryCode.Iso3 => "three-letter ISO codes",
            CountryCode.Iso2 => "two-letter ISO codes",
            CountryCode.M49 => "M49 codes",
            CountryCode.Fao => "FAO's area codes",
            _ => "names",
        };

    /// <summary>Names meet in any order of their words, so that "Korea, Rep." is the Republic of Korea.</summary>
    private static string KeyOf(CountryCode code, string id)
    {
        if (code != CountryCode.Name)
            return NameIndex.Fold(id);

        var words = Word()
            .Matches(NameIndex.FoldLetters(id))
            .Select(word => word.Value)
            .Where(word => word is not ("the" or "of" or "and"));
        var spelt = words.Select(word =>
            word switch
            {
                "st" => "saint",
                "i" or "is" or "island" => "islands",
                "rep" => "republic",
                "dem" => "democratic",
                _ => word,
            }
        );
        return string.Join(' ', spelt.Order(StringComparer.Ordinal));
    }

    private static Dictionary<(CountryCode, string), string> Load()
    {
        var index = new Dictionary<(CountryCode, string), string>
        {
            [(CountryCode.Fao, "351")] = China,
            [(CountryCode.M49, "159")] = China,
            [(CountryCode.M49, "1248")] = China,
        };
        using var reader = new StreamReader(typeof(Countries).Assembly.GetManifestResourceStream("countries.tsv")!);
        foreach (var line in reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1))
        {
            var cells = line.Split('\t');
            foreach (var code in Enum.GetValues<CountryCode>())
            {
                foreach (var spelling in cells[(int)code].Split('|'))
                    index[(code, KeyOf(code, spelling))] = cells[0][..3];
            }
        }
        return index;
    }

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();
}
