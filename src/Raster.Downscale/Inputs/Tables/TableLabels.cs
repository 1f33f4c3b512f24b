using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>What each figure is about: its id and its key values, as the file has them and once they are renamed.</summary>
internal sealed class TableLabels
{
    private readonly List<Renaming> _renamings;

    public TableLabels(TableSettings settings, TableColumns columns, Figures figures, List<Renaming> renamings, SubjectNotes notes)
    {
        _renamings = renamings;
        PipelineException TooMany(long count) =>
            settings.Location.Error(
                $"This table has {Words.Number(count)} different ids or keys. Check 'id' and 'by', or narrow it with 'where'."
            );

        // Summing over the id itself adds up the rows that repeat it.
        Label[] merged = [.. columns.Summed.Concat(columns.Averaged).Where(label => !columns.Ids.Any(label.IsSame))];
        AllowsRepeats = columns.Ids.Length > 0 && columns.Ids.All(id => columns.Summed.Any(id.IsSame));
        Ids = new LabelGroups(columns.Ids, figures.Rows, figures.Columns, TooMany);
        Keys = new LabelGroups([.. columns.Keys, .. merged], figures.Rows, figures.Columns, TooMany);
        if (renamings.Find(own => !Ids.Labels.Concat(Keys.Labels).Any(own.Label.IsSame))?.Name is { } idle)
        {
            throw idle.Location.Error(
                $"'{idle}' is neither the id nor a key, so renaming it would do nothing. Add it to 'by', or remove it here."
            );
        }

        var dropsFootnotes = figures.Text.HasFootnoteNumbers && columns.UsesHeadings;
        NewIds = Renamed(Ids, dropsFootnotes: false, notes);
        NewKeys = Renamed(Keys, dropsFootnotes, notes);
    }

    public LabelGroups Ids { get; }

    /// <summary>The keys, and then the labels that are summed or averaged over.</summary>
    public LabelGroups Keys { get; }

    /// <summary>Each group of <see cref="Ids"/> once renamed; null if that drops it.</summary>
    public string[]?[] NewIds { get; }

    /// <summary>Each group of <see cref="Keys"/> once renamed; null if that drops it.</summary>
    public string[]?[] NewKeys { get; }

    public bool HasRenaming => _renamings.Count > 0;

    public bool AllowsRepeats { get; }

    public bool IsRenamed(Label label, string value) => _renamings.Exists(own => own.Label.IsSame(label) && own.Of(value) != value);

    public bool IsIdRenamed(int id) => NewIds[id] is not { } parts || !parts.AsSpan().SequenceEqual(Ids.Values[id]);

    /// <summary>The ids for matching. A dropped one is empty.</summary>
    public IdSet IdSetOf(Figures figures)
    {
        string[] none = [.. Ids.Labels.Select(_ => "")];
        var isByRow = !Ids.Labels.Any(label => label.IsInHeadings);
        string[] CellsOf(int id) => isByRow && !IsIdRenamed(id) ? figures.RowOf(Ids.FirstFigure(id)).Cells : [];
        string HeadingOf(Label label) =>
            _renamings.Find(own => own.Label.IsSame(label)) is { } renaming ? renaming.NewHeading ?? Written(label) : Written(label);
        string Written(Label label) => label.IsInHeadings ? label.Name : figures.Text.Header[label.Column];
        return new IdSet(
            [.. Ids.Labels.Select(HeadingOf)],
            [.. NewIds.Select(parts => parts ?? none)],
            [.. Enumerable.Range(0, Ids.Count).Select(CellsOf)]
        )
        {
            AttributeHeadings =
            [
                .. figures.Text.Header.Cells.Select((heading, column) => Keys.Labels.Any(key => key.Column == column) ? "" : heading),
            ],
        };
    }

    private string[]?[] Renamed(LabelGroups groups, bool dropsFootnotes, SubjectNotes notes)
    {
        if (!HasRenaming && !dropsFootnotes)
            return groups.Values;

        string[]?[] renamed = Array.ConvertAll(groups.Values, values => (string[])values.Clone());
        foreach (var (k, label) in groups.Labels.Index())
        {
            var values = groups.Values.Select(own => own[k]).Distinct().ToList();
            var plain = dropsFootnotes ? StatCanMarks.PlainNames(values) : values.ToDictionary(value => value);
            var renaming = _renamings.Find(own => own.Label.IsSame(label));
            string Known(string value) =>
                renaming is not null && renaming.Of(value) is { } name && name != value ? value : plain.GetValueOrDefault(value, value);
            renaming?.Report(values.ConvertAll(Known), Known, notes);

            // A new name takes in the values that are spelt nearly like it.
            var names = values.ToDictionary(value => value, value => renaming is null ? plain[value] : renaming.Of(Known(value)));
            var spellings = names
                .OrderBy(pair => pair.Key == pair.Value)
                .Select(pair => pair.Value)
                .OfType<string>()
                .ToLookup(NameIndex.Fold);
            for (var group = 0; group < renamed.Length; group++)
            {
                var name = names[groups.Values[group][k]];
                if (name is null)
                    renamed[group] = null;
                else if (renamed[group] is { } own)
                    own[k] = renaming is null || groups == Ids ? name : spellings[NameIndex.Fold(name)].First();
            }
        }
        return renamed;
    }
}
