using System.Text.RegularExpressions;

namespace Raster.Downscale.Inputs;

/// <summary>One entry of <c>where</c> or <c>except</c>: some values of a column, however they are spelt, or patterns for them.</summary>
internal sealed class Condition
{
    private const int MostValuesRemembered = 10_000;

    private readonly Dictionary<string, bool> _seen = [];
    private readonly HashSet<string> _wanted = [];
    private readonly Dictionary<string, Regex> _patterns = [];
    private readonly HashSet<string> _met = [];

    // Dropping maca must not drop maçã, where the file has both.
    private readonly List<string> _asWritten = [];

    /// <summary>A value with * or ? is no pattern if one of the column's cells has it as written.</summary>
    public Condition(Text column, Text[] values, bool excludes, int index, IEnumerable<string> cells)
    {
        Column = column;
        Values = values;
        Excludes = excludes;
        Index = index;
        var written = values.Any(HasWildcard)
            ? cells.Where(cell => cell.AsSpan().ContainsAny('*', '?')).Select(NameIndex.Fold).ToHashSet()
            : [];
        if (excludes)
            _asWritten = [.. cells.Intersect(values.Select(value => value.Value))];
        foreach (var value in values)
        {
            var folded = NameIndex.Fold(value.Value);
            if (HasWildcard(value) && !written.Contains(folded))
                _patterns[folded] = PatternOf(value.Value);
            else
                _wanted.Add(folded);
        }
    }

    public Text Column { get; }

    public Text[] Values { get; }

    public bool Excludes { get; }

    public int Index { get; }

    /// <summary>Another form in which a cell may be named, such as without its footnote numbers.</summary>
    public Func<string, string>? OtherForm { get; init; }

    public IEnumerable<string> Seen => _seen.Keys;

    public IEnumerable<Text> Unmet => Values.Where(value => !_met.Contains(NameIndex.Fold(value.Value)));

    /// <summary>Whether a value is listed itself, and not through a pattern.</summary>
    public bool Names(string value) => _wanted.Contains(NameIndex.Fold(value));

    public bool Matches(string cell)
    {
        if (_seen.TryGetValue(cell, out var matches))
            return matches;
        matches = MatchesForm(cell) || (OtherForm is not null && MatchesForm(OtherForm(cell)));
        if (_seen.Count < MostValuesRemembered)
            _seen[cell] = matches;
        return matches;
    }

    private static bool HasWildcard(Text value) => value.Value.AsSpan().ContainsAny('*', '?');

    private static Regex PatternOf(string value)
    {
        var pattern = Regex.Escape(NameIndex.FoldLetters(value)).Replace(@"\*", ".*").Replace(@"\?", ".").Replace(@"\ ", @"\s+");
        return new Regex($@"^{pattern}\z", RegexOptions.Singleline | RegexOptions.NonBacktracking);
    }

    private bool MatchesForm(string cell)
    {
        var folded = NameIndex.Fold(cell);
        var alike = _asWritten.FindAll(value => NameIndex.Fold(value) == folded);
        var isOtherWord = alike.Count > 0 && !alike.Exists(value => NameIndex.IsSameWord(value, cell));
        List<string> hits = _wanted.Contains(folded) && !isOtherWord ? [folded] : [];
        hits.AddRange(_patterns.Where(pattern => pattern.Value.IsMatch(NameIndex.FoldLetters(cell))).Select(pattern => pattern.Key));
        _met.UnionWith(hits);
        return hits.Count > 0;
    }
}
