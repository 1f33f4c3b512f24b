using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Hands a table's rows of headings out to the settings that use them: by their own labels, to 'value', and to 'across'.</summary>
internal sealed class HeadingRows(TextTable text)
{
    private readonly HashSet<int> _used = [];
    private readonly Dictionary<int, string[]> _values = [];

    private string[][] Parts => text.Headings.Parts;

    /// <summary>The row that calls itself by a name, as the provinces' does Geography; null if none does.</summary>
    public Label? Labelled(Text name)
    {
        var labels = Enumerable.Range(0, Parts.Length).Select(text.Headings.LabelOf);
        var row = name.Value.Length == 0 ? -1 : new NameIndex(labels).Find(name.Value);
        if (row < 0)
            return null;
        _used.Add(row);
        return new Label(name.Value, -1, ValuesIn(row));
    }

    /// <summary>Of some columns, those that have a heading in any row. That row is then used up.</summary>
    public List<int> Under(Text value, List<int> columns)
    {
        var wanted = NameIndex.Fold(value.Value);
        foreach (var row in Enumerable.Range(0, Parts.Length).Reverse())
        {
            bool HasIt(int column) => NameIndex.Fold(Parts[row][column]) == wanted || NameIndex.Fold(ValuesIn(row)[column]) == wanted;
            if (columns.Exists(HasIt))
            {
                _used.Add(row);
                return columns.FindAll(HasIt);
            }
        }

        var known = Parts.SelectMany(line => columns.Select(column => line[column])).Where(part => part.Length > 0).Distinct();
        throw value.Location.Error(
            $"No column of {text.File.Name} has the heading '{value}'. {Words.Suggest(value.Value, known, "headings")}"
        );
    }

    /// <summary>The unused rows in which some columns differ.</summary>
    public List<int> Varying(List<int> columns) => Free(columns).FindAll(row => Distinct(row, columns).Count > 1);

    /// <summary>
    /// One row for each key: all those in which the columns differ, and then the lowest of the others. A key called year takes the years,
    /// wherever they stand.
    /// </summary>
    public int[] For(Text[] keys, List<int> columns, SourceLocation location)
    {
        var varying = Varying(columns);
        var hasTime = keys.Any(key => HeadingPattern.IsTime(key.Value));
        bool HasYears(int row) => Distinct(row, columns).TrueForAll(CellKinds.IsYear);
        bool HasUnits(int row) => Distinct(row, columns).TrueForAll(part => StatedUnits.OfHeading(part) is not null);

        // A row of units goes with the row of variables above it.
        while (
            varying.Count > keys.Length
            && varying.FindLastIndex(row => HasUnits(row) && FollowsOthers(row, varying, columns)) is >= 0 and var at
        )
        {
            varying.RemoveAt(at);
        }

        var spare = Free(columns).Except(varying).OrderByDescending(row => (HasYears(row) == hasTime, !HasUnits(row), row));
        var rows = varying.Concat(spare.Take(keys.Length - varying.Count)).Order().ToList();
        if (rows.Count != keys.Length)
            throw location.Error(Mismatch(keys, columns));

        var time = Array.FindIndex(keys, key => HeadingPattern.IsTime(key.Value));
        if (time >= 0 && rows.FindAll(HasYears) is [var years])
        {
            rows.Remove(years);
            rows.Insert(time, years);
        }
        _used.UnionWith(rows);
        return [.. rows];
    }

    public string[] ValuesIn(int row)
    {
        if (_values.TryGetValue(row, out var known))
            return known;
        var plain = text.HasFootnoteNumbers ? StatCanMarks.PlainNames(Parts[row]) : null;
        return _values[row] = plain is null ? Parts[row] : Array.ConvertAll(Parts[row], part => plain[part]);
    }

    /// <summary>What to call the keys of some rows, for advice.</summary>
    public List<string> KeysFor(List<int> rows, List<int> columns)
    {
        var names = new List<string>();
        foreach (var parts in rows.Select(row => Distinct(row, columns)))
        {
            var name =
                parts.TrueForAll(CellKinds.IsYear) ? "year"
                : parts.TrueForAll(Measures.IsOne) ? "variable"
                : parts.TrueForAll(Measures.IsSeason) ? "season"
                : "crop";
            names.Add(names.Contains(name) ? $"{name}{names.Count + 1}" : name);
        }
        return names;
    }

    public List<string> Distinct(int row, List<int> columns) => [.. columns.Select(column => Parts[row][column]).Distinct()];

    private List<int> Free(List<int> columns) =>
        [
            .. Enumerable
                .Range(0, Parts.Length)
                .Where(row => !_used.Contains(row) && columns.Exists(column => Parts[row][column].Length > 0)),
        ];

    private bool FollowsOthers(int row, List<int> rows, List<int> columns) =>
        columns.DistinctBy(column => string.Join('\0', rows.Where(other => other != row).Select(other => Parts[other][column]))).Count()
        == columns.DistinctBy(column => string.Join('\0', rows.Select(other => Parts[other][column]))).Count();

    private string Mismatch(Text[] keys, List<int> columns)
    {
        var varying = Varying(columns);
        var rows = varying.Count > keys.Length ? varying : Free(columns);
        var shown = rows.Select(row => $"line {text.Headings.LineOf(row)} ({Words.List(Distinct(row, columns), 3)})");
        var advice =
            rows.Count == 0 ? "Remove 'across'." : $"Give one key for each, as in across: {YamlText.List(KeysFor(rows, columns))}.";
        return $"The headings of {text.File.Name} have {Words.Count(rows.Count, "row")} for keys, but 'across' names {keys.Length}: "
            + $"{Words.List(shown)}. {advice}";
    }
}
