using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>What has been read of a table before it meets its zones.</summary>
internal sealed record TableParts(TableColumns Columns, Figures Figures, TableLabels Labels, FigureUnits Units, FigureAccount Account)
{
    public FigureTally TallyOf(IEnumerable<int> figures)
    {
        var tally = new FigureTally();
        foreach (var figure in figures)
            tally.Add(Figures.Numbers[figure], Units.NameOf(Figures, figure));
        return tally;
    }
}

/// <summary>Puts figures into a table by zone and key, joins those that belong together, and warns of those that look wrong.</summary>
internal sealed class TableBuilder(string name, TableSettings settings, TableParts parts, SubjectNotes notes, ProblemList problems)
{
    private const int MostProblemsOfAKind = 10;
    private const double MostValues = 200e6;

    /// <summary>Known once the table is built.</summary>
    public List<Subtotal> Subtotals { get; private set; } = [];

    private TableLabels Labels => parts.Labels;

    private TableQuantity Quantity => parts.Units.Quantity;

    public Table Build(TableZones? zones)
    {
        var assignment = new ZoneAssignment(settings, parts, zones, notes, problems);
        parts.Account.Report();
        var subtotals = new Subtotals(parts.Columns, Labels, parts.Figures.Text);
        Subtotals =
            Quantity.Kind == Kind.Rate
                ? subtotals.Find([]).FindAll(own => TotalNames.IsGrandTotal(own.Value))
                : subtotals.Find(assignment.Named);
        subtotals.Report(Subtotals, settings, parts.Figures, problems, notes);
        TableWarnings.OfNegatives(settings, parts, assignment.Matched, notes);
        TableWarnings.OfOtherMeasures(settings, parts, notes);

        var ids = zones?.Level?.Ids ?? [.. assignment.Zones.Ids.Parts.Select(IdSet.Join)];
        var (keys, combinationOf) = Combinations(ids.Length);
        var table = new Table(name, zones?.Level, ids, keys, Quantity.Kind, Quantity.Unit)
        {
            Heading = settings.Value?.Value ?? name,
            AbsentIsZero = settings.Absent == AbsentRows.Zero,
            Location = settings.Location,
            KeyValuesInFile = AllKeyValues(),
        };
        if (table.AbsentIsZero)
            Array.ForEach(table.Values, values => Array.Clear(values));

        var merges = Labels.HasRenaming || parts.Columns.Summed.Length + parts.Columns.Averaged.Length > 0;
        if (merges || parts.Figures.Text.IsAttributes)
            Merge(table, assignment, combinationOf);
        else
            Fill(table, assignment.All, combinationOf);
        if (table.Locations.Count == 0)
        {
            problems.ThrowIfAny();
            throw parts.Figures.Text.File.Error("has no figure left for any zone. Check 'rename'.");
        }

        if (table.AbsentIsZero)
            NoteAbsent(table, zones);
        return table;
    }

    /// <summary>The sorted combinations of keys, and the one that each group of keys belongs to.</summary>
    private (KeySpace Keys, int[] CombinationOf) Combinations(int zones)
    {
        var count = parts.Columns.Keys.Length;
        string?[] joined = [.. Labels.NewKeys.Select(values => values is null ? null : string.Join('\0', values[..count]))];
        var sorted = joined.OfType<string>().Distinct().Order(NameIndex.Order).ToList();
        if (sorted.Count > KeySpace.MostCombinations || (double)sorted.Count * zones > MostValues)
        {
            throw settings.Location.Error(
                $"'{name}' has {Words.Number(sorted.Count)} combinations of keys for {Words.Count(zones, "zone")}; the limits are "
                    + $"{Words.Number(KeySpace.MostCombinations)} combinations and {Words.Number(MostValues)} values. "
                    + "Check 'by', or narrow it with 'where'."
            );
        }

        var index = sorted.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var keys = new KeySpace([.. parts.Columns.Keys.Select(key => key.Name)], sorted.Select(own => count == 0 ? [] : own.Split('\0')));
        return (keys, Array.ConvertAll(joined, own => own is null ? -1 : index[own]));
    }

    private Dictionary<string, HashSet<string>> AllKeyValues() =>
        parts.Columns.Keys.ToDictionary(
            key => key.Name,
            key => (key.Headings ?? parts.Figures.Text.Rows.Select(row => row[key.Column])).ToHashSet()
        );

    private void Fill(Table table, IEnumerable<Figure> figures, int[] combinationOf)
    {
        table.Locations.EnsureCapacity(Math.Min(parts.Figures.Count, table.Keys.Count * table.Ids.Length));
        var repeats = new List<Figure>();
        foreach (var figure in figures)
        {
            if (table.Locations.TryAdd((combinationOf[figure.Key], figure.Zone), parts.Figures.LocationOf(figure.Index)))
                table.Values[combinationOf[figure.Key]][figure.Zone] = figure.Value;
            else
                KeepFew(repeats, figure);
        }
        Refuse(repeats, (own, other) => own.Zone == other.Zone && own.Key == other.Key, figures);
    }

    private void KeepFew(List<Figure> repeats, Figure figure)
    {
        var isNewRow = repeats.Count == 0 || parts.Figures.RowOf(repeats[^1].Index).Line != parts.Figures.RowOf(figure.Index).Line;
        if (repeats.Count < MostProblemsOfAKind && isNewRow)
            repeats.Add(figure);
    }

    private void Refuse(List<Figure> repeats, Func<Figure, Figure, bool> areSame, IEnumerable<Figure> figures)
    {
        var advice = new RepeatedRows(settings, parts.Figures, Labels);
        problems.Add(repeats.Select(repeat => advice.Refuse(figures.First(own => areSame(own, repeat)).Index, repeat.Index)));
    }

    /// <summary>Figures are added only where a setting puts them together. Any other two for one zone and key are a fault.</summary>
    private List<Figure> WithoutRepeats(IEnumerable<Figure> figures)
    {
        bool[] isRenamed = [.. Enumerable.Range(0, Labels.Ids.Count).Select(Labels.IsIdRenamed)];
        (int, int, int) SourceOf(Figure own) => (own.Zone, Labels.Ids.Of(own.Index) is var id && isRenamed[id] ? id : -1, own.Key);
        var firsts = new Dictionary<(int, int, int), int>();
        var kept = new List<Figure>();
        var repeats = new List<Figure>();
        var copies = new List<int>();
        foreach (var figure in figures)
        {
            if (Labels.AllowsRepeats || firsts.TryAdd(SourceOf(figure), kept.Count))
                kept.Add(figure);
            else if (parts.Figures.Text.IsAttributes && kept[firsts[SourceOf(figure)]].Value.Equals(figure.Value))
                copies.Add(figure.Index);
            else
                KeepFew(repeats, figure);
        }
        Refuse(repeats, (own, other) => SourceOf(own) == SourceOf(other), kept);
        if (copies.Count > 0)
        {
            var sum = YamlText.List(settings.Sum.Concat(settings.Id).Select(column => column.Value));
            notes.Add(
                $"features that share an id have the same figure, which counts once and drops {parts.TallyOf(copies)}. "
                    + $"If each has its own, add sum: {sum}."
            );
        }
        return kept;
    }

    private void Merge(Table table, ZoneAssignment assignment, int[] combinationOf)
    {
        var averaged = Labels
            .Keys.Labels.Index()
            .Where(label => parts.Columns.Averaged.Any(label.Item.IsSame))
            .Select(label => label.Index)
            .ToList();
        var periods = new Dictionary<string, int>();
        int PeriodOf(string[]? values)
        {
            var period = values is null ? null : string.Join(' ', averaged.Select(k => values[k]));
            return period is null ? 0
                : periods.TryAdd(period, periods.Count) ? periods.Count - 1
                : periods[period];
        }

        var merger = new FigureMerger(combinationOf, [.. Labels.NewKeys.Select(PeriodOf)], table.AbsentIsZero);
        var figures = WithoutRepeats(assignment.All);
        HiddenKeys.Refuse(settings, parts, figures, combinationOf);
        Fill(table, merger.Merge(figures), [.. Enumerable.Range(0, table.Keys.Count)]);
        string Name(List<Figure> some) => Words.List(some.Select(own => table.Describe(own.Key, own.Zone)).Distinct(), 5);
        if (merger.Added.Count > 0)
            NoteSums(merger);
        if (merger.PartialSums.Count > 0)
        {
            notes.Warn(
                $"passed over unknown figures in {Words.Count(merger.PartialSums.Count, "sum")}, which may then be too small: "
                    + $"{Name(merger.PartialSums)}."
            );
        }

        if (averaged.Count > 0)
        {
            notes.Add(
                $"averaged over {Words.Count(merger.PeriodCount, "value")} of {string.Join(" and ", settings.Mean.AsEnumerable())}: "
                    + $"{Words.List(periods.Keys.Order(NameIndex.Order))}."
            );
        }

        if (merger.PartialMeans.Count > 0)
            notes.Add($"took only the known figures for {Words.Count(merger.PartialMeans.Count, "mean")}: {Name(merger.PartialMeans)}.");
    }

    private void NoteSums(FigureMerger merger)
    {
        var cause = string.Join(
            " and ",
            new[] { parts.Columns.Summed.Length > 0 ? "'sum'" : null, Labels.HasRenaming ? "'rename'" : null }.OfType<string>()
        );
        var location = settings.LocationOf(parts.Columns.Summed.Length > 0 ? "sum" : "rename");
        if (Quantity.Kind == Kind.Rate && !Quantity.Unit.IsShare)
        {
            throw location.Error(
                $"Under {cause}, line {parts.Figures.RowOf(merger.Added[1]).Line} would be added to line "
                    + $"{parts.Figures.RowOf(merger.Added[0]).Line}, "
                    + "but these figures are rates, which do not add up. Read the amounts that they are made of, and divide their sums."
            );
        }

        notes.Add($"added {parts.TallyOf(merger.Added)} into {Words.Count(merger.SumCount, "sum")} by {cause}.");
        if (Quantity.Kind == Kind.Undeclared && settings.Value is { } value && UnitParser.NamesRate(value.Value))
            notes.Warn($"'{value}' looks like a rate, whose sums mean nothing. If it is an amount, say so with kind: count.");
    }

    private void NoteAbsent(Table table, TableZones? zones)
    {
        if (((long)table.Keys.Count * table.Ids.Length) - table.Locations.Count is > 0 and var absent)
            notes.Add($"read {Words.Count(absent, "absent figure")} as 0.");
        var listed = table.Locations.Keys.Select(cell => cell.Zone).ToHashSet();
        if (zones?.Labels.Where((_, zone) => !listed.Contains(zone)).ToList() is { Count: > 0 } silent)
        {
            notes.Warn(
                $"there is no row at all for {Words.Count(silent.Count, "zone")}, which absent: zero maps as having nothing: "
                    + $"{Words.List(silent, 20)}. Check that they are not just missing from the file."
            );
        }
    }
}
