using System.Text.RegularExpressions;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>A pattern for headings, such as "{crop} AREA (1000 ha)", which takes a key from each pair of braces.</summary>
internal sealed partial class HeadingPattern
{
    // FAOSTAT's Y2019F is the flag of Y2019, and no year.
    private const string Year = @"[0-9]{4}(?:\s*[-/_–]\s*[0-9]{2,4})?";

    private readonly Regex _regex;

    /// <summary>A name with no braces is a key that takes the whole heading.</summary>
    public HeadingPattern(Text text)
    {
        if (!IsPattern(text))
        {
            Keys = [text.Value];
            _regex = new Regex(@"^(.+)\z", RegexOptions.Singleline);
            return;
        }

        var pieces = Braces().Split(text.Value);
        Keys = [.. pieces.Where((_, index) => index % 2 == 1)];
        if (Keys.Length == 0 || Keys.Distinct().Count() < Keys.Length)
        {
            throw text.Location.Error(
                $"'{text}' needs the name of a key in each pair of braces, and each key once, as in \"{{crop}} area\"."
            );
        }

        var parts = pieces.Select((piece, index) => index % 2 == 0 ? Literal(piece) : $"({(IsTime(piece) ? Year : ".+?")})");
        _regex = new Regex($@"^{string.Concat(parts)}\z", RegexOptions.IgnoreCase | RegexOptions.Singleline | RegexOptions.NonBacktracking);
    }

    public string[] Keys { get; }

    public static bool IsPattern(Text text) => text.Value.Contains('{');

    public static bool IsTime(string key) => TimeKey().IsMatch(key);

    /// <summary>The keys' values; null if the heading does not fit.</summary>
    public string[]? Match(string heading) =>
        _regex.Match(heading) is { Success: true } match ? [.. match.Groups.Values.Skip(1).Select(group => group.Value.Trim())] : null;

    private static string Literal(string text) => Regex.Escape(text).Replace(@"\*", ".*").Replace(@"\ ", @"\s+");

    [GeneratedRegex(@"\{\s*([^{}]*[^{}\s])\s*\}")]
    private static partial Regex Braces();

    [GeneratedRegex("(^|[_ ])(year|ano|año|année|jahr)$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeKey();
}
