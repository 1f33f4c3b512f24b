using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>A value of a key that seems to hold others, and so would be counted twice.</summary>
/// <param name="Label">The key.</param>
/// <param name="Value">As the file spells it.</param>
/// <param name="Parts">The values that it is the sum of; empty if only its name tells.</param>
/// <param name="Figure">The first figure that has it.</param>
internal sealed record Subtotal(Label Label, string Value, string[] Parts, int Figure)
{
    /// <summary>Whether the parts are only some of what it holds.</summary>
    public bool HoldsMore { get; init; }

    /// <summary>What to drop so that nothing counts twice: the total, unless its parts would leave much of it out.</summary>
    public string[] Surplus { get; init; } = [Value];

    public override string ToString() =>
        Parts.Length == 0
            ? $"'{Value}' is named like a total"
            : $"'{Value}' {(HoldsMore ? "includes" : "is the sum of")} {Words.List(Parts, 4)}";
}

/// <summary>Finds the totals among a table's crops, by their names and by their figures.</summary>
internal sealed class Subtotals(TableColumns columns, TableLabels labels, TextTable text)
{
    private const int MostValues = 600;
    private const int MostObservations = 400;
    private const double MostOfTotal = 0.95;

    /// <summary>With no figures, only names are looked at.</summary>
    public List<Subtotal> Find(IEnumerable<Figure> figures)
    {
        var found = new List<Subtotal>();
        var groups = Enumerable.Range(0, labels.Keys.Count).Where(group => labels.NewKeys[group] is not null).ToList();
        foreach (var (k, label) in labels.Keys.Labels.Index().Where(label => !columns.Averaged.Any(label.Item.IsSame)))
        {
            var firsts = groups.DistinctBy(group => labels.Keys.Values[group][k]).ToList();
            var values = firsts.ConvertAll(group => labels.Keys.Values[group][k]);
            if (values.Count < 2 || values.TrueForAll(CellKinds.IsYear))
                continue;

            // A total that has a new name to itself, or that 'where' lists, is meant to be there.
            var newNames = firsts.CountBy(group => labels.NewKeys[group]![k]).ToDictionary();
            bool IsMeant(int at) =>
                columns.IsChosen(label, values[at])
                || (labels.IsRenamed(label, values[at]) && newNames[labels.NewKeys[firsts[at]]![k]] == 1);
            var search = values.Count <= MostValues ? new SumSearch(Observations(figures, k, values)) : null;
            var areAllTotals = values.TrueForAll(TotalNames.NamesTotal) && !values.Exists(TotalNames.IsGrandTotal);
            foreach (var (at, value) in values.Index())
            {
                var parts = search?.PartsOf(at) ?? [];
                var figure = labels.Keys.FirstFigure(firsts[at]);
                if (parts.Count > 0)
                {
                    found.Add(new Subtotal(label, value, [.. parts.Select(part => values[part])], figure));
                }
                else if (search is not null && ByName(value, values, search) is { Length: > 0 } within)
                {
                    // A group of which the table has one part is worth more than that part, unless it is a heading over all crops.
                    var cover = search.ShareOf(at, [.. within.Select(part => values.IndexOf(part))]);
                    var dropsTotal = cover >= MostOfTotal || (within.Length > 1 && value.EndsWith("0000", StringComparison.Ordinal));
                    found.Add(
                        new Subtotal(label, value, within, figure)
                        {
                            HoldsMore = cover < MostOfTotal,
                            Surplus = dropsTotal ? [value] : within,
                        }
                    );
                }
                else if (TotalNames.NamesTotal(value) && !areAllTotals && !IsMeant(at) && !LostItsParts(label, value))
                {
                    found.Add(new Subtotal(label, value, [], figure));
                }
            }
        }
        return found;
    }

    /// <summary>A bare "Total" is refused, and the others get a warning.</summary>
    public void Report(List<Subtotal> found, TableSettings settings, Figures figures, ProblemList problems, SubjectNotes notes)
    {
        foreach (var group in found.GroupBy(subtotal => subtotal.Label))
        {
            var label = group.Key;
            var except = FilterAdvice.Except(settings.Except, label.Name, group.SelectMany(subtotal => subtotal.Surplus));
            var isSummed = columns.Summed.Any(label.IsSame);
            var effect = isSummed ? "be added to the others" : $"count as one more {label.Name}";
            var isOpen = !(settings.Where ?? []).Exists(entry => entry.Name.Value == label.Name) || isSummed;
            bool IsRefused(Subtotal own) =>
                TotalNames.IsGrandTotal(own.Value) && isOpen && !columns.UsesHeadings && !labels.IsRenamed(label, own.Value);
            if (group.FirstOrDefault(IsRefused) is { } total)
            {
                problems.Add(figures.LocationOf(total.Figure, label), $"'{total.Value}' would {effect}. Drop it with {except}.");
                continue;
            }

            var advice = group.All(own => own.Parts.Length > 0)
                ? $"To count each once, use {except}."
                : $"If the table has their parts too, use {except}. One that stands alone can stay: give it another name with 'rename'.";
            notes.Warn($"some figures seem to be counted twice: {string.Join("; ", group)}. {advice}");
        }
    }

    private static string[] ByName(string value, List<string> values, SumSearch search) =>
        [.. TotalNames.PartsOf(value, values).Where(part => search.Holds(values.IndexOf(value), values.IndexOf(part)))];

    /// <summary>Whether the file has the parts that a total's name points to, and the filters have dropped them.</summary>
    private bool LostItsParts(Label label, string value) =>
        TotalNames.PartsOf(value, [.. (label.Headings ?? text.Rows.Select(row => row[label.Column])).Distinct()]).Length > 0;

    /// <summary>The figures of each value of one key, for some zones and values of the other keys.</summary>
    private List<double[]> Observations(IEnumerable<Figure> figures, int k, List<string> values)
    {
        var indexOf = values.Index().ToDictionary(value => value.Item, value => value.Index);
        var others = new Dictionary<string, int>();
        string Rest(string[] own) => string.Join('\0', own.Where((_, at) => at != k));
        int[] restOf =
        [
            .. labels.Keys.Values.Select(Rest).Select(rest => others.TryAdd(rest, others.Count) ? others.Count - 1 : others[rest]),
        ];
        int[] valueOf = [.. labels.Keys.Values.Select(own => indexOf.GetValueOrDefault(own[k], -1))];

        var rows = new Dictionary<(int Id, int Others), double[]>();
        var stride = Math.Max(1, (long)labels.Ids.Count * others.Count / (10 * MostObservations)) | 1;
        foreach (var figure in figures)
        {
            var observation = (Id: labels.Ids.Of(figure.Index), Others: restOf[figure.Key]);
            if ((observation.Id + (observation.Others * 7919L)) % stride != 0)
                continue;
            if (!rows.TryGetValue(observation, out var row))
                row = rows[observation] = new double[values.Count];
            row[valueOf[figure.Key]] = figure.Value;
        }
        return [.. rows.Values.OrderByDescending(row => row.Count(number => number > 0)).Take(MostObservations)];
    }
}
