using System.Globalization;
using System.Text.RegularExpressions;

namespace Raster.Downscale.Quantities;

/// <summary>A table's unit. Areas become hectares; any other unit is only a label.</summary>
internal static partial class Units
{
    public const string Hectares = "ha";

    private static readonly Dictionary<string, double> HectaresIn = new(StringComparer.OrdinalIgnoreCase)
    {
        ["ha"] = 1,
        ["hectare"] = 1,
        ["hectares"] = 1,
        ["acre"] = 0.40468564224,
        ["acres"] = 0.40468564224,
        ["ac"] = 0.40468564224,
        ["km2"] = 100,
        ["km²"] = 100,
        ["sqkm"] = 100,
        ["sq km"] = 100,
        ["m2"] = 1e-4,
        ["m²"] = 1e-4,
        ["kha"] = 1e3,
        ["Mha"] = 1e6,
    };

    private static readonly string[] Labels = ["t", "tonnes", "kg", "head", "persons", "people", "m3"];

    /// <summary>The unit that values end up in, and what the file's numbers are multiplied by.</summary>
    public static (string? Unit, double Factor) Of(Text? declared, string heading, Action<string> note)
    {
        var (unit, factor) = Parse(declared, heading);
        if (factor != 1)
            note($"values in {declared} were multiplied by {Words.Value(factor)} to give {unit}.");
        if (declared is null && OtherArea().IsMatch(heading))
            note($"'{heading}' is used as it stands. If it is not in hectares, set 'unit' to convert it.");
        return (unit, factor);
    }

    /// <summary>Whether a unit that a file states calls for another conversion than the one that was made.</summary>
    public static bool Contradicts(string stated, string? unit, double factor)
    {
        (string? Unit, double Factor) own = (stated, 1);
        new ProblemList().Try(() => own = Parse(new Text(stated, default), ""));
        return own.Factor != factor || (unit is not null && (own.Unit == Hectares) != (unit == Hectares));
    }

    public static bool IsPerArea(string? unit) =>
        unit?.Replace(" per ", "/", StringComparison.OrdinalIgnoreCase).Split('/').Skip(1).Any(part => HectaresIn.ContainsKey(part.Trim()))
        ?? false;

    private static (string? Unit, double Factor) Parse(Text? declared, string heading)
    {
        if (declared is null)
            return (Heading().Match(heading) is { Success: true } ending ? ending.Groups[1].Value.ToLowerInvariant() : null, 1);

        var parts = MultipleAndName().Match(declared.Value).Groups;
        var multiple = parts[1].Success ? double.Parse(parts[1].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture) : 1;
        var name = parts[2].Value.Replace('_', ' ');
        if (HectaresIn.TryGetValue(name, out var hectares))
            return (Hectares, multiple * hectares);

        // An area that is taken for a label would be off by its factor, and nobody would see it.
        var looksLikeArea =
            !name.Contains('/')
            && !name.Contains(" per ", StringComparison.OrdinalIgnoreCase)
            && (name.Length == 0 || AreaWord().IsMatch(name) || HectaresIn.Keys.Any(area => area.Length > 2 && Words.IsNear(name, area)));
        return looksLikeArea && !Labels.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? throw declared.Location.Error(
                $"'{declared}' looks like an area, but not a known one. Use ha, acre, km2 or m2, or a multiple such as 1000 ha."
            )
            : (parts[2].Value, multiple);
    }

    [GeneratedRegex(@"^\s*(?:(10{0,11}(?:,000)*)(?![0-9])\s*)?(.*?)\s*$", RegexOptions.Singleline)]
    private static partial Regex MultipleAndName();

    [GeneratedRegex(@"(?:^|(?<!per|kg|_t|^t|000)[_ ]\(?)(ha|t|kg|head)\)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    [GeneratedRegex(@"\b(ha|hectares?|acres?|sq[a-z]{0,4}|km2?|m2?|mi2|ft2)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AreaWord();

    [GeneratedRegex(@"(?<![a-z/]|per.)(acres?|km2|kha|1?000.?ha)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex OtherArea();
}
