using System.Text.RegularExpressions;

namespace Raster.Downscale.Inputs.Ids;

/// <summary>Knows the headings under which files name places.</summary>
internal static partial class PlaceNames
{
    /// <summary>1 for countries, 2 for states, and more for smaller units; 0 if the heading names no kind of place.</summary>
    public static int Rank(string heading)
    {
        var words = NameIndex.FoldLetters(WordStart().Replace(heading, " ")).Replace('_', ' ');
        words = GluedStart().Replace(words, "");
        if (Level().Match(words) is { Success: true } level)
            return level.Groups[1].Value[0] - '0' + 1;
        Regex[] ranks = [Country(), State(), District(), Commune()];
        return Array.FindLastIndex(ranks, rank => rank.IsMatch(words)) + 1;
    }

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordStart();

    /// <summary>As in Idestado and Nommunicipio.</summary>
    [GeneratedRegex(@"^(id|nom|cod|cve)(?=estado|muni|prov|depart)")]
    private static partial Regex GluedStart();

    [GeneratedRegex(@"^(?:adm|admin|gid|name|nuts|id) ?([0-4])\b")]
    private static partial Regex Level();

    [GeneratedRegex(@"\b(country|countries|pais|pays|cntr|iso ?a?[23]?|m49|ref area)\b|^area code")]
    private static partial Regex Country();

    [GeneratedRegex(
        @"\b(state|estado|uf\b|provin|prov\b|region|regiao|entidad|ent$|bundesland|^st$|oblast|canton|kanton|governorate)|地区|省"
    )]
    private static partial Regex State();

    [GeneratedRegex(@"\b(county|counties|dist\b|distri[ctk]|depart|dep\b|dpto|kreis|kabupaten|woreda|lga\b|partido)|县")]
    private static partial Regex District();

    [GeneratedRegex(@"\b(mun\b|muni|commune|comun[ae]|gemeinde|ward|parish|village|township|tehsil)")]
    private static partial Regex Commune();
}
