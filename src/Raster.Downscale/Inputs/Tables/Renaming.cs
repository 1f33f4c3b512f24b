using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Ids;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>One entry of <c>rename</c>: new names for the values of a label, from the pipeline or from a table.</summary>
internal sealed class Renaming
{
    private readonly List<(Text Old, string New)> _pairs;
    private readonly NameIndex _index;
    private readonly LookupSettings? _lookup;
    private readonly HashSet<string> _inFile;

    public Renaming(Text name, Label label, YamlValue value, TextTable text, InputFiles files, SubjectNotes notes)
    {
        Name = name;
        Label = label;
        if (value is YamlMap map && map["path"] is not null)
        {
            _lookup = SettingsBinder.Bind<LookupSettings>(map, name.Value);
            _pairs = Read(_lookup, files, notes);
        }
        else
        {
            _pairs = SettingsBinder.Bind<Entries<Text>>(value, name.Value).ConvertAll(entry => (entry.Name, entry.Value.Value));
        }
        _pairs = WithoutRepeats(_pairs);
        _index = new NameIndex(_pairs.Select(pair => pair.Old.Value));
        _inFile = [.. label.Headings ?? text.Rows.Select(row => row[label.Column])];
    }

    public Text Name { get; }

    public Label Label { get; }

    /// <summary>The heading that the new names stand under, if they come from a table.</summary>
    public string? NewHeading => _lookup?.To.Value;

    /// <summary>The new name, or the old if it has none; null if the value is to be dropped.</summary>
    public string? Of(string value)
    {
        var found = Find(value);
        if (found < 0)
            return _lookup?.Unlisted == UnlistedValues.Skip ? null : value;
        return _pairs[found].New.Length > 0 ? _pairs[found].New : null;
    }

    /// <param name="values">Those that the filters keep.</param>
    /// <param name="formOf">The form in which one of the file's values is looked up.</param>
    /// <param name="notes">The table's notes.</param>
    public void Report(List<string> values, Func<string, string> formOf, SubjectNotes notes)
    {
        var unlisted = values.FindAll(value => Find(value) < 0 && value.Length > 0);
        if (_lookup is not null && unlisted.Count == values.Count)
        {
            throw _lookup.From.Location.Error(
                $"The column '{_lookup.From}' of {_lookup.Path} has none of the table's values of '{Name}', such as '{values[0]}'. "
                    + "Check 'from'."
            );
        }
        if (_lookup is { Unlisted: UnlistedValues.Keep } && unlisted.Count > 0)
        {
            notes.Add(
                $"{_lookup.Path} has no new name for these, which keep their own: {Words.List(unlisted)}. To drop them, add unlisted: skip."
            );
        }

        if (_lookup is not null)
            return;

        var all = _inFile.Select(formOf).Distinct().ToList();
        var met = all.Select(Find).ToHashSet();
        foreach (var (old, _) in _pairs.Where((_, index) => !met.Contains(index)))
            notes.Warn($"'rename' lists '{old}', which is no {Name} in the file. {Words.Suggest(old.Value, all, "values")}");
    }

    /// <summary>Where the file has both maca and maçã, an entry for one is not for the other.</summary>
    private int Find(string value)
    {
        var found = _index.Find(value);
        var isOtherWord = found >= 0 && _inFile.Contains(_pairs[found].Old.Value) && !NameIndex.IsSameWord(_pairs[found].Old.Value, value);
        return isOtherWord && !IdForms.IsNumber(value) ? NameIndex.NotFound : found;
    }

    private static List<(Text, string)> Read(LookupSettings settings, InputFiles files, SubjectNotes notes)
    {
        var file = files.FindStatistics(settings.Path);
        var text = TableSource.Read(
            file,
            [settings.From.Value, settings.To.Value],
            new TableSettings
            {
                Path = settings.Path,
                Sheet = settings.Sheet,
                Encoding = settings.Encoding,
            },
            [],
            files,
            notes
        );
        var problems = new ProblemList();
        text.CheckShape(problems, notes.Add);
        problems.ThrowIfAny();
        var (from, to) = (ColumnNames.Find(settings.From, text), ColumnNames.Find(settings.To, text));

        // R writes NA where a crosswalk has no match, but NA is also Namibia.
        var hasTwoLetters = 2 * text.Rows.Count(row => row[to].Length == 2 && row[to] != "NA") >= text.Rows.Count(row => row[to] != "NA");
        string NewName(TextRow row) => row[to] is "#N/A" || (row[to] == "NA" && !hasTwoLetters) ? "" : row[to];
        return
        [
            .. text.Rows.Where(row => row[from].Length > 0).Select(row => (new Text(row[from], text.LocationOf(row, from)), NewName(row))),
        ];
    }

    /// <summary>A figure cannot be split between two names, since nothing says how.</summary>
    private static List<(Text Old, string New)> WithoutRepeats(List<(Text Old, string New)> pairs)
    {
        var firsts = new OrderedDictionary<string, (Text Old, string New)>();
        foreach (var pair in pairs)
        {
            var key = pair.Old.Value;
            if (!firsts.TryAdd(key, pair) && NameIndex.Fold(firsts[key].New) != NameIndex.Fold(pair.New))
            {
                throw pair.Old.Location.Error(
                    $"'{pair.Old}' becomes '{pair.New}' here, but '{firsts[key].New}' on line {firsts[key].Old.Location.Line}. "
                        + "Give it one new name."
                );
            }
        }
        return [.. firsts.Values];
    }
}
