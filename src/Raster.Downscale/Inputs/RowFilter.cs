using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Inputs;

internal enum RowFate
{
    Kept,
    NotInWhere,
    InExcept,
}

/// <summary>Keeps the rows that meet every entry of <c>where</c>, and no entry of <c>except</c>.</summary>
internal sealed class RowFilter(IReadOnlyList<Condition> conditions)
{
    public IReadOnlyList<Condition> Conditions => conditions;

    public static RowFilter Of(
        Entries<Text[]>? where,
        Entries<Text[]>? except,
        Func<Text, int> columnOf,
        Func<int, IEnumerable<string>> cellsOf
    )
    {
        var entries = EntriesOf(where, except).Select(entry => (entry.Column, entry.Values, entry.Excludes, Index: columnOf(entry.Column)));
        return new RowFilter([
            .. entries.Select(own => new Condition(own.Column, own.Values, own.Excludes, own.Index, cellsOf(own.Index))),
        ]);
    }

    public static IEnumerable<(Text Column, Text[] Values, bool Excludes)> EntriesOf(Entries<Text[]>? where, Entries<Text[]>? except) =>
        [
            .. (where ?? []).Select(entry => (entry.Name, entry.Value, false)),
            .. (except ?? []).Select(entry => (entry.Name, entry.Value, true)),
        ];

    /// <summary>The index of a named column, spelt exactly or loosely.</summary>
    public static int ColumnOf(Text name, string[] columns, string file)
    {
        if (columns.Count(column => column == name.Value) > 1)
            throw name.Location.Error($"{file} has more than one column called '{name}'. Rename one of them.");
        var found = new NameIndex(columns).Find(name.Value);
        if (found < 0)
        {
            var suggestion = Words.Suggest(name.Value, columns.Where(column => column.Length > 0), "columns");
            throw name.Location.Error($"{file} has no column '{name}'. {suggestion}");
        }
        return found;
    }

    public bool Keeps(Func<int, string> cellOf) => Judge(cellOf) == RowFate.Kept;

    public RowFate Judge(Func<int, string> cellOf)
    {
        // No short cut: every condition must see every value to be able to say what it never met.
        var fate = RowFate.Kept;
        for (var index = 0; index < conditions.Count; index++)
        {
            var condition = conditions[index];
            if (condition.Matches(cellOf(condition.Index)) == condition.Excludes && fate != RowFate.NotInWhere)
                fate = condition.Excludes ? RowFate.InExcept : RowFate.NotInWhere;
        }
        return fate;
    }

    /// <summary>
    /// A value that nothing has is a slip. In 'where' it would drop data, and in 'except' the next download may just lack it.
    /// </summary>
    public void ReportUnmetValues(string file, Action<string> warn, string noun = "row")
    {
        var problems = new ProblemList();
        foreach (var condition in conditions)
        {
            foreach (var value in condition.Unmet)
            {
                var suggestion = Words.Suggest(value.Value, condition.Seen, "values");
                var lack = $"{noun} of {file} has '{value}' as its {condition.Column}";
                if (condition.Excludes)
                    warn($"no {lack}, which 'except' lists. {suggestion}");
                else
                    problems.Add(value.Location, $"No {lack}. {suggestion}");
            }
        }
        problems.ThrowIfAny();
    }
}
