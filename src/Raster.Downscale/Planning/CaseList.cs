using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;

namespace Raster.Downscale.Planning;

/// <summary>A layer's <c>cases</c>. It watches which are used, since a misspelt case would quietly give way to the default.</summary>
internal sealed class CaseList(string layer, Text by, List<(Text Name, KeyedExpression Value)> cases)
{
    private const string Default = "default";

    private readonly NameIndex _index = new(cases.Select(entry => entry.Name.Value));
    private readonly HashSet<int> _used = [];
    private readonly SortedSet<string> _defaulted = new(StringComparer.Ordinal);

    public KeyedExpression ToKeyed()
    {
        var parts = cases.ConvertAll(entry => entry.Value);
        var listed = new KeySpace(
            [by.Value],
            cases.Where(entry => entry.Name.Value != Default).Select(entry => new[] { entry.Name.Value })
        );
        return new KeyedExpression(parts.SelectMany(part => part.Keys).Prepend(by.Value), Choose, parts)
        {
            Sources = [new KeySource(KeyOrigin.Cases, listed), .. parts.SelectMany(part => part.Sources)],
        };
    }

    public void ReportUnused(IEnumerable<Table> tables, ProblemList problems, Notes notes)
    {
        if (_defaulted.Count == 0)
            return;
        // A case for rows that `where` drops is no slip.
        var inFiles = new NameIndex(
            tables.SelectMany(table => table.KeyValuesInFile.GetValueOrDefault(by.Value, [])).DistinctBy(NameIndex.Fold)
        );
        foreach (var (index, (name, _)) in cases.Index())
        {
            if (_used.Contains(index) || name.Value == Default || inFiles.Find(name.Value) >= 0)
                continue;
            var nearest = Words.Nearest(name.Value, _defaulted);
            if (Words.IsNear(name.Value, nearest) && !name.Value.All(char.IsAsciiDigit))
            {
                problems.Add(
                    name.Location,
                    $"No {by} is called '{name}', while '{nearest}' gets the default. Correct the spelling, or remove this case."
                );
            }
            else
            {
                notes.Add($"layer {layer}", $"the case '{name}' matches no {by}.");
            }
        }
    }

    private Field Choose(KeyChoice choice)
    {
        var value = choice[by.Value];
        var index = _index.Find(value);
        if (index < 0)
        {
            index = cases.FindIndex(entry => entry.Name.Value == Default);
            _defaulted.Add(
                index >= 0
                    ? value
                    : throw by.Location.Error($"'{layer}' has no case for the {by} '{value}'. Add one, or a case called 'default'.")
            );
        }
        _used.Add(index);
        return cases[index].Value.For(choice);
    }
}
