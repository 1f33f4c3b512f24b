using System.Globalization;
using System.Text.RegularExpressions;

namespace Raster.Downscale.Quantities;

/// <summary>Reads units as pipelines write them: ha, 1000 head, million ha, kg/ha, USD per t.</summary>
internal static partial class UnitParser
{
    /// <summary>The unit exactly as it is written, multiple and all.</summary>
    public static Unit Parse(Text text)
    {
        var parts = Division().Split(text.Value.Trim());
        var terms = parts.Select((part, index) => new UnitTerm(ParseOne(part, text, isAlone: parts.Length == 1), index == 0 ? 1 : -1));
        return new Unit { Terms = [.. terms.Where(term => term.Unit.Symbol != "1")], Spelling = text.Value };
    }

    /// <summary>As <see cref="Parse"/>, but text that is no unit is only a label.</summary>
    public static Unit ParseOrLabel(Text text) => new ProblemList().Try(() => Parse(text)) ?? Unit.Undeclared.OrLabelled(text.Value);

    /// <summary>
    /// The unit that an input's numbers are given in once they are read, and what they are multiplied by for it. Areas become
    /// hectares, and a leading multiple is applied.
    /// </summary>
    public static (Unit Unit, double Factor) ForReading(Text text)
    {
        var written = Parse(text);
        if (written.IsArea)
            return (Unit.Hectares, written.FactorTo(Unit.Hectares)!.Value);

        var (multiple, rest) = SplitMultiple(text.Value);
        return rest.Length == 0 || rest[0] == '/' ? (written, 1) : (Parse(text with { Value = rest }), multiple);
    }

    /// <summary>The unit that a column's heading ends in, as harvested_ha does. In yield_t or price_usd_t, it is only a label.</summary>
    public static Unit OfHeading(string heading)
    {
        var ending = HeadingEnd().Match(heading);
        if (!ending.Success)
            return Unit.Undeclared;
        return RateWord().IsMatch(heading) ? Unit.Undeclared.OrLabelled(heading) : Unit.Named(ending.Groups[1].Value.ToLowerInvariant());
    }

    /// <summary>Whether a heading has a word such as yield or price.</summary>
    public static bool NamesRate(string heading) => RateWord().IsMatch(heading);

    /// <summary>Whether a heading names an area that is not the hectare.</summary>
    public static bool NamesOtherArea(string heading) => OtherArea().IsMatch(heading);

    private static NamedUnit ParseOne(string part, Text text, bool isAlone)
    {
        if (part.ToLowerInvariant() is "1" or "share" or "fraction" or "ratio" or "probability")
            return NamedUnit.Of("1");

        var (multiple, name) = SplitMultiple(part);
        if (isAlone && NamedUnit.Find(name) is null && LooksLikeArea(name))
        {
            throw text.Location.Error(
                $"'{text}' looks like an area, but not a known one. Use ha, acre, km2 or m2, or a multiple such as 1000 ha."
            );
        }

        var unit = NamedUnit.Of(name);
        return multiple == 1 ? unit : unit with { Symbol = part, Size = unit.Size * multiple };
    }

    /// <summary>An area that was taken for a mere label would be off by its factor, and nobody would see it.</summary>
    private static bool LooksLikeArea(string name)
    {
        var spaced = name.Replace('_', ' ');
        return name.Length == 0
            || AreaWord().IsMatch(spaced)
            || NamedUnit.AreaNames.Any(area => area.Length > 2 && Words.IsNear(spaced, area));
    }

    private static (double Multiple, string Name) SplitMultiple(string text)
    {
        var parts = MultipleAndName().Match(text).Groups;
        var digits = parts["digits"].Success
            ? double.Parse(parts["digits"].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture)
            : 1;
        var word = parts["word"].Value.ToLowerInvariant() switch
        {
            "thousand" => 1e3,
            "million" => 1e6,
            "billion" => 1e9,
            _ => 1,
        };
        return (digits * word, parts["name"].Value);
    }

    [GeneratedRegex(@"\s*/\s*|\s+per\s+(?!cent\b)", RegexOptions.IgnoreCase)]
    private static partial Regex Division();

    [GeneratedRegex(
        @"^\s*(?:(?<digits>10{0,11}(?:,000)*)(?![0-9])\s*)?(?:(?<word>thousand|million|billion)s? +(?:of )?)?(?<name>.*?)\s*$",
        RegexOptions.Singleline | RegexOptions.IgnoreCase
    )]
    private static partial Regex MultipleAndName();

    [GeneratedRegex(@"(?:^|(?<!per|kg|_t|^t|000)[_ ]\(?)(ha|t|kg|head)\)?$", RegexOptions.IgnoreCase)]
    private static partial Regex HeadingEnd();

    [GeneratedRegex(
        @"(?<![a-z])(yields?|yld|rend[a-z]*|ertrag|prices?|pre[cç]o|precio|prix|preis|costs?|rents?|rates?|dose|density|size|weight|"
            + @"mean|avg|average|median|usd|eur|gbp|brl|inr|cny|chf|lcu|[$€£]|(bu|lbs?|tonnes|tons|head)(?=.ha))(?![a-z])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RateWord();

    [GeneratedRegex(@"\b(ha|hectares?|acres?|sq[a-z]{0,4}|km2?|m2?|mi2|ft2)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AreaWord();

    [GeneratedRegex(@"(?<![a-z/]|per.)(acres?|km2|kha|1?000.?ha)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex OtherArea();
}
