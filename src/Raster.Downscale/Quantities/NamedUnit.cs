namespace Raster.Downscale.Quantities;

/// <summary>A unit with a name of its own, such as acre. Two of one dimension convert into each other by their sizes.</summary>
/// <param name="Symbol">How outputs write it.</param>
/// <param name="Dimension">What it measures. A name that is not known, such as bales, is a dimension of its own.</param>
/// <param name="Size">In the dimension's base: hectares, tonnes, cubic metres, metres, or ones.</param>
internal sealed record NamedUnit(string Symbol, string Dimension, double Size)
{
    public const string Area = "@area";
    public const string Ratio = "@ratio";

    private const string Mass = "@mass";
    private const string Volume = "@volume";
    private const string Length = "@length";
    private const string Animals = "@animals";
    private const string People = "@people";
    private const string Bushels = "@bushels";
    private const string Years = "@years";

    // Case tells a megatonne from the metric ton of US statistics, and a megagram from a milligram.
    private static readonly Dictionary<string, NamedUnit> ByExactName = new()
    {
        ["Mt"] = new("Mt", Mass, 1e6),
        ["MT"] = new("t", Mass, 1),
        ["Mg"] = new("t", Mass, 1),
        ["mg"] = new("mg", Mass, 1e-9),
    };

    // The ton, hundredweight and quintal differ by country, and a bushel's weight by crop, so none of them converts to tonnes.
    private static readonly Dictionary<string, NamedUnit> ByName = Index(
        (new("ha", Area, 1), "hectare, hectares"),
        (new("acre", Area, 0.40468564224), "acres, ac"),
        (new("km2", Area, 100), "km², sqkm, sq km, km^2"),
        (new("m2", Area, 1e-4), "m², m^2"),
        (new("daa", Area, 0.1), "decare, decares, dekar"),
        (new("kha", Area, 1e3), ""),
        (new("Mha", Area, 1e6), ""),
        (new("t", Mass, 1), "tonne, tonnes, metric ton, metric tons"),
        (new("kt", Mass, 1e3), ""),
        (new("dt", Mass, 0.1), ""),
        (new("kg", Mass, 1e-3), "kilogram, kilograms"),
        (new("hg", Mass, 1e-4), ""),
        (new("g", Mass, 1e-6), "gram, grams"),
        (new("lb", Mass, 0.45359237e-3), "lbs, pound, pounds"),
        (new("short ton", Mass, 0.90718474), "short tons"),
        (new("m3", Volume, 1), "m³, m^3"),
        (new("hl", Volume, 0.1), ""),
        (new("l", Volume, 1e-3), "litre, litres, liter, liters"),
        (new("km", Length, 1e3), ""),
        (new("m", Length, 1), "metre, metres, meter, meters"),
        (new("cm", Length, 0.01), ""),
        (new("mm", Length, 1e-3), ""),
        (new("ft", Length, 0.3048), "foot, feet"),
        (new("inch", Length, 0.0254), "inches"),
        (new("head", Animals, 1), "heads, animals"),
        (new("persons", People, 1), "person, people, capita"),
        (new("bu", Bushels, 1), "bushel, bushels"),
        (new("year", Years, 1), "yr, annum"),
        (new("%", Ratio, 0.01), "percent, per cent")
    );

    public static IEnumerable<string> AreaNames => ByName.Where(entry => entry.Value.Dimension == Area).Select(entry => entry.Key);

    /// <summary>Whether it measures something that adds up over land. Money may be a value or a price, so it does not tell.</summary>
    public bool MeasuresAmounts => MeasuresHarvests || Dimension is Area or Volume or Animals or People;

    /// <summary>Whether it is a bushel or a weight, be that of one substance.</summary>
    public bool MeasuresHarvests => Dimension == Bushels || Dimension.StartsWith(Mass, StringComparison.Ordinal);

    /// <summary>Whether it measures something that never adds up, as heights and per cents do not.</summary>
    public bool MeasuresRates => Dimension is Length or Ratio;

    /// <summary>False for a name that is a dimension of its own.</summary>
    public bool IsKnown => Dimension.StartsWith('@') && !Dimension.Contains(' ');

    /// <summary>Tonnes a year add up as tonnes do, so the year says nothing about the kind.</summary>
    public bool IsYear => Dimension == Years;

    /// <summary>Null if the name is not known.</summary>
    public static NamedUnit? Find(string name) => ByExactName.GetValueOrDefault(name) ?? ByName.GetValueOrDefault(name.Replace('_', ' '));

    /// <summary>A weight of something, as kg N is, converts to other weights of the same thing.</summary>
    public static NamedUnit Of(string name)
    {
        if (Find(name) is { } known)
            return known;
        if (name.Split(' ', 2) is [var first, var substance] && Find(first) is { Dimension: Mass } weight)
            return new NamedUnit(name, $"{Mass} {substance.ToUpperInvariant()}", weight.Size);
        return new NamedUnit(name, name.ToUpperInvariant(), 1);
    }

    private static Dictionary<string, NamedUnit> Index(params (NamedUnit Unit, string OtherNames)[] units)
    {
        var index = new Dictionary<string, NamedUnit>(StringComparer.OrdinalIgnoreCase);
        foreach (var (unit, otherNames) in units)
        {
            foreach (var name in otherNames.Split(", ", StringSplitOptions.RemoveEmptyEntries).Append(unit.Symbol))
                index[name] = unit;
        }
        return index;
    }
}
