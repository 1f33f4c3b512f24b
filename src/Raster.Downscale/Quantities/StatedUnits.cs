using System.Text.RegularExpressions;

namespace Raster.Downscale.Quantities;

/// <summary>Puts the units that statistics offices print, in their languages, into the words that <c>unit</c> takes.</summary>
internal static partial class StatedUnits
{
    // They apply in this order, to whole words of the folded text.
    private static readonly (Regex Written, string Meant)[] Translations =
    [
        Rule(@"千公顷", "1000 ha"),
        Rule(@"万公顷", "10000 ha"),
        Rule(@"公顷|га|hectareas?|hektar|ettari|has", "ha"),
        Rule(@"千克|公斤|quilogramas?|kilogramos?|kgs", "kg"),
        Rule(@"万吨", "10000 t"),
        Rule(@"吨|т|metric tonnes?|toneladas?|tonnen|tn", "t"),
        Rule(@"万头|万只", "10000 head"),
        Rule(@"an|hd|animals?|cabecas|cabezas|tetes", "head"),
        Rule(@"sq\.? ?km|square kilomet(er|re)s?|qkm", "km2"),
        Rule(@"por|par|je|pro", "per"),
        Rule(@"thousands?( of)?|ths|mil|miles de|milliers d[e']|tsd\.?|тыс\.?|'000|000s?|1[ ,.]000", "1000"),
        Rule(@"millions?( of)?|mio\.?", "1000000"),
        Rule(@"lakhs?", "100000"),
        Rule(@"hundreds", "100"),
        Rule(@"units|in|en|em|x|×", ""),
    ];

    /// <summary>A cell of a column of units. What is not known stays as it is, and is then a unit of its own.</summary>
    public static string OfCell(string cell) => OfHeading(cell) ?? Multiple(cell) ?? cell;

    /// <summary>The known unit that a heading or a title is or states, as "RICE AREA (1000 ha)" does; null if none.</summary>
    public static string? OfHeading(string heading)
    {
        var inBrackets = Brackets().Matches(heading).Select(match => match.Groups[1].Value).Reverse();

        // In "Area (ha) and production (t)", either may be the one that is meant.
        if (inBrackets.Select(Known).OfType<string>().Distinct().Count() > 1)
            return null;
        var inNass = NassItem().Match(heading) is { Success: true } item ? [item.Groups[1].Value] : Array.Empty<string>();
        var afterComma = Ending().Match(heading) is { Success: true } end ? [end.Groups[1].Value] : Array.Empty<string>();
        return inBrackets.Concat(inNass).Prepend(heading).Concat(afterComma).Select(Known).FirstOrDefault(unit => unit is not null);
    }

    /// <summary>The known unit that a name such as area_acres or sup_cosechada_ha ends in; null if none.</summary>
    public static string? OfName(string name)
    {
        var words = name.Split('_', ' ');
        var endings = Enumerable.Range(1, words.Length - 1).Select(from => string.Join(' ', words[from..]));
        return endings.Select(ending => Known(UnderscoredRate().Replace(ending, "$1/$2"))).FirstOrDefault(unit => unit is not null);
    }

    private static string? Known(string text)
    {
        // A lone letter is more often a footnote's than a metre or a gram, and Mt and MT must keep their case.
        var unit = Translate(text);
        if (unit.Length == 0 || (unit.Length == 1 && unit is not ("t" or "%")) || unit is "ac" or "hg" or "dt" && text != unit)
            return null;
        var parsed = new ProblemList().Try(() => UnitParser.Parse(new Text(unit, default)));
        var isKnown = parsed is { Terms.Count: > 0 } && parsed.Terms.All(term => term.Unit.IsKnown && !term.Unit.IsYear);
        return isKnown && !unit.StartsWith('/') ? unit : null;
    }

    /// <summary>"thousands" and "Number" give a unit that is not known, but whose multiple is.</summary>
    private static string? Multiple(string cell) => Translate(cell) is var unit && char.IsAsciiDigit(unit.FirstOrDefault()) ? unit : null;

    private static string Translate(string text)
    {
        if (text.Length > 60 || NamedUnit.Find(text) is not null)
            return text.Length > 60 ? "" : NamedUnit.Find(text)!.Symbol;
        var unit = text.Contains("Mt", StringComparison.Ordinal) ? text : NameIndex.FoldLetters(text).Replace('_', ' ').TrimEnd('.');
        foreach (var (written, meant) in Translations)
            unit = written.Replace(unit, meant);
        unit = Spaces().Replace(MetricTon().Replace(unit, "t"), " ").Trim().Replace(" per ", "/").Replace(" / ", "/");
        return Name().Replace(unit, name => NamedUnit.Find(name.Value)?.Symbol ?? name.Value);
    }

    private static (Regex, string) Rule(string written, string meant) =>
        (new Regex($@"(?<![\p{{L}}0-9,.])({written})(?![\p{{L}}0-9])"), meant);

    [GeneratedRegex(@"[(\[（]([^()\[\]（）]+)[)\]）]")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"(?:MEASURED IN ([^,]+)| - (?<1>ACRES) )")]
    private static partial Regex NassItem();

    [GeneratedRegex(@"(?:, | in )([^,]{2,30})$")]
    private static partial Regex Ending();

    [GeneratedRegex(@"^(kg|t|tn|bu|dt)[ x](ha|acre)$", RegexOptions.IgnoreCase)]
    private static partial Regex UnderscoredRate();

    [GeneratedRegex(@"\bmt\b")]
    private static partial Regex MetricTon();

    [GeneratedRegex(@"\p{L}[\p{L}0-9]*")]
    private static partial Regex Name();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
