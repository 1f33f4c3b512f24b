using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Which of a file's columns and headings play which part. A long table has one column of figures, and a wide one many.</summary>
internal sealed class TableColumns
{
    private readonly TableSettings _settings;
    private readonly TextTable _text;
    private readonly HeadingRows _headingRows;
    private readonly List<Label> _across = [];
    private readonly List<Condition> _ofColumns = [];

    public TableColumns(TableSettings settings, TextTable text, SubjectNotes notes)
    {
        _settings = settings;
        _text = text;
        _headingRows = new HeadingRows(text);
        var patterns = Array.ConvertAll(settings.Across, entry => new HeadingPattern(entry));
        var acrossKeys = patterns.SelectMany(pattern => pattern.Keys).ToHashSet();
        var problems = new ProblemList();
        var own = NamesIn(settings)
            .Where(name => !acrossKeys.Contains(name.Value))
            .Select(name => problems.Try(() => LabelOf(name)))
            .ToList();
        int[] ignored = [.. settings.Ignore.SelectMany(name => problems.Try(() => ColumnNames.FindAll(name, text)) ?? [])];
        UsesHeadings = own.Exists(label => label?.IsInHeadings == true) || !IsPlain(settings);
        var value = -1;
        if (settings.Value is not null && !UsesHeadings)
            problems.Try(() => value = ColumnNames.Find(settings.Value, text));
        problems.ThrowIfAny();
        CheckSpans(notes);

        List<int> columns = [value];
        if (value < 0)
        {
            var wide = new WideColumns(settings, text, UsesHeadings);
            (columns, var left) = wide.Find([.. own.Select(label => label!.Column)], ignored, notes);
            Dropped.AddRange(left.Select(column => ("ignore", column)));
        }
        if (settings.Value is not null && UsesHeadings)
            columns = _headingRows.Under(settings.Value, columns);
        columns = Choose(columns, name => !acrossKeys.Contains(name));
        if (value < 0)
            columns = Choose(ReadAcross(patterns, columns), acrossKeys.Contains);
        new RowFilter(_ofColumns).ReportUnmetValues(text.File.Name, notes.Warn, "column");
        Values = [.. columns];

        Ids = [.. settings.Id.Select(LabelOf)];
        Summed = [.. settings.Sum.Select(LabelOf)];
        Averaged = [.. settings.Mean.Select(LabelOf)];
        Units = [.. (settings.Unit?.Column ?? []).Select(LabelOf)];
        var byRow = settings.By.Where(key => !acrossKeys.Contains(key.Value)).DistinctBy(key => key.Value).Select(LabelOf);
        Keys =
        [
            .. byRow.Concat(_across).Where(key => !Summed.Concat(Averaged).Any(key.IsSame) && !(key.IsInHeadings && Ids.Any(key.IsSame))),
        ];
        Filter = new RowFilter([.. Conditions().Where(entry => !entry.Label.IsInHeadings).Select(entry => entry.Condition)]);
        if (value < 0)
            CheckValues(notes);
    }

    public Label[] Ids { get; }

    public Label[] Keys { get; }

    public Label[] Summed { get; }

    public Label[] Averaged { get; }

    /// <summary>What gives each figure's unit, if the settings say so.</summary>
    public Label[] Units { get; }

    /// <summary>The columns of figures that are read.</summary>
    public int[] Values { get; }

    /// <summary>The columns of figures that are not, under the setting that leaves them out.</summary>
    public List<(string Setting, int Column)> Dropped { get; } = [];

    /// <summary>Chooses rows.</summary>
    public RowFilter Filter { get; }

    /// <summary>Whether the headings are taken apart, by rows or by a pattern.</summary>
    public bool UsesHeadings { get; }

    /// <summary>Every column or row of headings that the settings name, but for those of figures.</summary>
    public static IEnumerable<Text> NamesIn(TableSettings settings) =>
        [
            .. settings.Id,
            .. settings.By,
            .. settings.Sum,
            .. settings.Mean,
            .. settings.Unit?.Column ?? [],
            .. RowFilter.EntriesOf(settings.Where, settings.Except).Select(entry => entry.Column),
        ];

    public Label LabelOf(Text name)
    {
        if (_across.Find(label => label.Name == name.Value) is { } key)
            return key;
        var isColumn = new NameIndex(_text.Header.Cells).Find(name.Value) >= 0;
        return (isColumn ? null : _headingRows.Labelled(name)) ?? new Label(name.Value, ColumnNames.Find(name, _text));
    }

    /// <summary>Whether 'where' lists a value itself, which shows that it is wanted.</summary>
    public bool IsChosen(Label label, string value) =>
        Filter.Conditions.Concat(_ofColumns).Any(own => !own.Excludes && LabelOf(own.Column).IsSame(label) && own.Names(value));

    /// <summary>One column of figures, or one key that whole headings are values of.</summary>
    private static bool IsPlain(TableSettings settings) =>
        settings.Across.Length == 0
        || (settings.Value is null && settings.Block?["across"] is not YamlList && !HeadingPattern.IsPattern(settings.Across[0]));

    private IEnumerable<(Label Label, Condition Condition)> Conditions(Func<string, bool>? isWanted = null)
    {
        foreach (var (name, values, excludes) in RowFilter.EntriesOf(_settings.Where, _settings.Except))
        {
            if (isWanted?.Invoke(name.Value) == false)
                continue;
            var label = LabelOf(name);
            var cells = label.Headings ?? _text.Rows.Select(row => row[label.Column]);
            var bare = _text.HasFootnoteNumbers && label.IsInHeadings ? Array.ConvertAll(values, value => Bare(value, label)) : values;
            var otherForm = _text.HasFootnoteNumbers ? StatCanMarks.WithoutFootnotes : (Func<string, string>?)null;
            yield return (label, new Condition(name, bare, excludes, label.Column, cells) { OtherForm = otherForm });
        }

        static Text Bare(Text value, Label label) =>
            label.Headings!.Contains(value.Value) ? value : value with { Value = StatCanMarks.WithoutFootnotes(value.Value) };
    }

    /// <summary>Applies the entries of 'where' and 'except' that are about headings.</summary>
    private List<int> Choose(List<int> columns, Func<string, bool> isWanted)
    {
        var entries = Conditions(isWanted).Where(entry => entry.Label.IsInHeadings).ToList();
        _ofColumns.AddRange(entries.Select(entry => entry.Condition));
        var kept = new List<int>();
        foreach (var column in columns)
        {
            var failed = entries.FindAll(entry => entry.Condition.Matches(entry.Label.Headings![column]) == entry.Condition.Excludes);
            if (failed.Count == 0)
                kept.Add(column);
            else
                Dropped.Add((failed[0].Condition.Excludes ? "except" : "where", column));
        }
        if (kept.Count == 0)
            new RowFilter(_ofColumns).ReportUnmetValues(_text.File.Name, _ => { }, "column");
        return kept.Count > 0 ? kept : throw _text.File.Error("has no column of figures that 'where' and 'except' keep.");
    }

    /// <summary>A heading that is centred over its columns, or ends them, would give the first ones to the heading before.</summary>
    private void CheckSpans(SubjectNotes notes)
    {
        if (_text.Headings.Unspanned is not (>= 0 and var column))
            return;
        var fault =
            $"'{_text.Headings.Parts[^1][column]}' has no heading above it in column {column + 1}. "
                + "A heading over several columns must stand in the first of them.";
        if (UsesHeadings)
            throw _text.LocationOf(_text.Header, column).Error(fault);
        notes.Warn(fault);
    }

    /// <summary>Makes a label of each key of 'across', and returns the columns whose headings fit.</summary>
    private List<int> ReadAcross(HeadingPattern[] patterns, List<int> columns)
    {
        var isWhole =
            !UsesHeadings
            || (_settings.Block?["across"] is YamlScalar && _settings.Value is null && _settings.Across.Any(HeadingPattern.IsPattern));
        var rows = isWhole ? [] : _headingRows.For(_settings.Across, columns, _settings.LocationOf("across"));
        var fitting = columns;
        foreach (var (index, pattern) in patterns.Index())
        {
            var headings = isWhole ? _text.Header.Cells : _headingRows.ValuesIn(rows[index]);
            string[]?[] matches =
            [
                .. headings.Select((heading, column) => pattern.Match(heading) ?? (isWhole ? MatchParts(pattern, column) : null)),
            ];
            foreach (var (k, key) in pattern.Keys.Index())
                _across.Add(new Label(key, -1, Array.ConvertAll(matches, values => values?[k] ?? "")));
            fitting = fitting.FindAll(column => matches[column] is not null);
            if (fitting.Count == 0)
            {
                var entry = _settings.Across[index];
                var shown = Words.List(columns.Select(column => $"'{headings[column]}'").Distinct());
                throw entry.Location.Error($"No heading of {_text.File.Name} fits '{entry}'. Those over figures are {shown}.");
            }
        }
        Dropped.AddRange(columns.Except(fitting).Select(column => ("across", column)));
        return fitting;
    }

    private string[]? MatchParts(HeadingPattern pattern, int column) => pattern.Match(string.Join(' ', _text.Headings.PartsOf(column)));

    private void CheckValues(SubjectNotes notes)
    {
        Label[] labels = [.. Ids.Concat(Keys).Concat(Summed).Concat(Averaged).Where(label => label.IsInHeadings)];
        var twice = Values
            .GroupBy(column => string.Join(' ', labels.Select(label => label.Headings![column])))
            .FirstOrDefault(alike => alike.Count() > 1);
        if (twice is not null)
        {
            throw _text
                .LocationOf(_text.Header, twice.Last())
                .Error($"There is more than one column called '{twice.Key}'. Rename or remove one.");
        }
        if (UsesHeadings)
            return;

        List<int> columns = [.. Values];
        var varying = _headingRows.Varying(columns);
        var keys = _headingRows.KeysFor(varying, columns);
        if (varying.Count > 1 && keys.Contains("year"))
        {
            notes.Warn(
                $"'{_text.Header[Values[0]]}' and '{_text.Header[Values[^1]]}' are each one {_settings.Across[0]}, "
                    + "so the years compete for land. "
                    + $"Take a key from each row of headings with across: {YamlText.List(keys)}."
            );
        }

        var headings = columns.ConvertAll(column => _text.Header[column]);
        if (headings.Find(Measures.IsArea) is { } area && headings.Find(own => Measures.IsOne(own) && !Measures.IsArea(own)) is { } other)
        {
            notes.Warn(
                $"'{area}' and '{other}' each count as a {_settings.Across[0]}, but seem to measure different things. "
                    + $"Choose one with value: {YamlText.Quote(area)}, or several with a pattern such as across: \"{{crop}} area\"."
            );
        }
    }
}
