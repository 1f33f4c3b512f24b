using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Inputs;

/// <summary>A <c>where</c>: keeps the rows whose columns each hold one of the values listed, however they are spelt.</summary>
internal sealed class RowFilter
{
    private const int MostValuesRemembered = 10_000;

    private readonly List<Condition> _conditions;

    public RowFilter(IEnumerable<(Text Column, Text[] Values)> where, Func<Text, int> columnOf) =>
        _conditions = [.. where.Select(entry => new Condition(entry.Column, columnOf(entry.Column), entry.Values))];

    public IEnumerable<int> Columns => _conditions.Select(condition => condition.Index);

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

    public static IEnumerable<(Text Column, Text[] Values)> Of(Entries<Text[]>? where) => where ?? [];

    public bool Keeps(Func<int, string> cellOf)
    {
        // No short cut: every condition must see every value to be able to say what it never met.
        var keeps = true;
        foreach (var condition in _conditions)
            keeps &= condition.Accepts(cellOf(condition.Index));
        return keeps;
    }

    /// <summary>A value that no row has is a slip that would otherwise drop data without a word.</summary>
    public void RefuseUnmetValues(string file)
    {
        var problems = new ProblemList();
        foreach (var condition in _conditions)
        {
            foreach (var value in condition.Values.Where(value => !condition.Met.Contains(NameIndex.Fold(value.Value))))
            {
                problems.Add(
                    value.Location,
                    $"No row of {file} has '{value}' as its {condition.Column}. {Words.Suggest(value.Value, condition.Seen.Keys, "values")}"
                );
            }
        }
        problems.ThrowIfAny();
    }

    private sealed record Condition(Text Column, int Index, Text[] Values)
    {
        private readonly HashSet<string> _wanted = [.. Values.Select(value => NameIndex.Fold(value.Value))];

        public HashSet<string> Met { get; } = [];

        public Dictionary<string, bool> Seen { get; } = [];

        public bool Accepts(string cell)
        {
            if (Seen.TryGetValue(cell, out var accepted))
                return accepted;
            var folded = NameIndex.Fold(cell);
            accepted = _wanted.Contains(folded);
            if (accepted)
                Met.Add(folded);
            if (Seen.Count < MostValuesRemembered)
                Seen[cell] = accepted;
            return accepted;
        }
    }
}
