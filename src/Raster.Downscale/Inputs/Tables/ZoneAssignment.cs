using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Gives each of a table's figures its zone, and accounts for those that have none.</summary>
internal sealed class ZoneAssignment
{
    private readonly TableSettings _settings;
    private readonly TableParts _parts;
    private readonly SubjectNotes _notes;
    private readonly IdMatch _match;
    private readonly UnmatchedIds _unmatched;
    private readonly List<Figure> _shares = [];
    private readonly HashSet<(int Zone, int Key)> _filled = [];

    /// <summary>Without zones, the table's own ids are those.</summary>
    public ZoneAssignment(TableSettings settings, TableParts parts, TableZones? zones, SubjectNotes notes, ProblemList problems)
    {
        _settings = settings;
        _parts = parts;
        _notes = notes;
        var ids = parts.Labels.IdSetOf(parts.Figures);
        Zones = zones ?? OwnZones(ids);
        _match = zones is null ? IdMatch.ToOwn(ids, Zones.Ids) : new IdMatch(ids, zones.Ids, parts.Figures.Text.HasFootnoteNumbers);
        if (_match.Contradiction is { } contradiction)
            throw settings.LocationOf("id").Error(contradiction);
        if (zones is not null)
            RefuseZoneInHeadings();
        _match.Notes.ForEach(notes.Add);
        _match.Warnings.ForEach(notes.Warn);
        WarnOfChina();

        _unmatched = new UnmatchedIds(settings, parts.Figures, parts.Labels, _match, Zones);
        var isRefused = settings.Unmatched == UnmatchedRows.Error || _match.ZonesMet == 0;
        if (isRefused)
            _unmatched.Refuse(problems);
        else
            _unmatched.WarnOfSlips(notes);
        Account(settings.Unmatched == UnmatchedRows.Share && !isRefused ? ShareRests() : [], isRefused);
    }

    public TableZones Zones { get; }

    /// <summary>The file's own figures that have a zone.</summary>
    public IEnumerable<Figure> Matched => Enumerable.Range(0, _parts.Figures.Count).Where(IsMatched).Select(At);

    /// <summary>Those with no zone too, which show as well how the keys relate.</summary>
    public IEnumerable<Figure> Named => Enumerable.Range(0, _parts.Figures.Count).Where(IsNamed).Select(At);

    /// <summary>The matched ones, with the shares of the rows for other zones in place of unknown ones.</summary>
    public IEnumerable<Figure> All =>
        _shares.Count == 0 ? Matched : Matched.Where(own => !_filled.Contains((own.Zone, own.Key))).Concat(_shares);

    private static TableZones OwnZones(IdSet ids)
    {
        string[][] parts = [.. ids.Parts.Where(own => !own.Contains("")).DistinctBy(IdSet.Join).OrderBy(IdSet.Join, NameIndex.Order)];
        var own = new IdSet(ids.Headings, parts, Array.ConvertAll(parts, _ => Array.Empty<string>()));
        return new TableZones(own, Array.ConvertAll(parts, IdSet.Join), "the table", _ => 0);
    }

    private bool IsNamed(int figure) =>
        _parts.Labels.NewIds[_parts.Labels.Ids.Of(figure)] is not null && _parts.Labels.NewKeys[_parts.Labels.Keys.Of(figure)] is not null;

    private int ZoneOf(int figure) => _match.ZoneOf[_parts.Labels.Ids.Of(figure)];

    private bool IsMatched(int figure) => ZoneOf(figure) >= 0 && IsNamed(figure);

    private Figure At(int figure) =>
        new(
            figure,
            ZoneOf(figure),
            _parts.Labels.Keys.Of(figure),
            _parts.Figures.Numbers[figure] * _parts.Units.FactorOf(_parts.Figures, figure)
        );

    /// <summary>A file with no headings, or with a first row that holds no number, would lose that row.</summary>
    private void RefuseZoneInHeadings()
    {
        var text = _parts.Figures.Text;
        if (
            _parts.Columns.Ids is not [{ IsInHeadings: false } id]
            || (text.Headings.Parts.Length == 1 && !CellKinds.HasFigures(text.Header))
        )
        {
            return;
        }

        var index = new NameIndex(Enumerable.Range(0, Zones.Ids.Count).Select(Zones.Ids.IdOf));
        foreach (var (row, cell) in text.Headings.Parts.Select(line => line[id.Column]).Index())
        {
            if (index.Find(cell) is >= 0 and var zone && !_match.ZoneOf.Contains(zone))
            {
                throw new SourceLocation(text.File.Name, text.Headings.LineOf(row), id.Column + 1).Error(
                    $"This line was taken for headings, but '{cell}' is a zone. Give the file a first line that names every column."
                );
            }
        }
    }

    private void WarnOfChina()
    {
        if (_match.LoneChina is not var (id, isFaostat))
            return;
        if (
            isFaostat
            || _parts.Figures.Text.Rows.Exists(row =>
                row.Cells.Any(cell => cell.StartsWith("China", StringComparison.Ordinal) && Countries.IsMainland(cell))
            )
        )
        {
            _notes.Warn(
                $"'{id}' is FAOSTAT's China, which includes Taiwan, Hong Kong and Macao. To count none twice, use the rows of 'China, "
                    + "mainland'."
            );
        }
    }

    private HashSet<int> ShareRests()
    {
        if (_parts.Units.Quantity.Kind == Kind.Rate)
        {
            throw _settings
                .LocationOf("unmatched")
                .Error("Only amounts can be shared among zones, and these figures are rates. Use unmatched: skip.");
        }

        var rests = Enumerable
            .Range(0, _parts.Figures.Count)
            .Where(own => ZoneOf(own) == IdMatch.None && IsNamed(own) && _unmatched.IsRest(own))
            .ToList();
        if (rests.Count == 0 && _match.Unmatched.Any(id => _parts.Labels.Ids.Values[id].Contains("")))
            _notes.Warn("no row is called 'other' or the like, so nothing was shared, and the rows with no id were skipped.");

        var sharing = new RestSharing(_parts.Labels, _match, Zones);
        _shares.AddRange(sharing.Share(rests.ConvertAll(At), Matched));
        _filled.UnionWith(_shares.Select(share => (share.Zone, share.Key)));
        if (sharing.Shared.Count > 0)
        {
            var names = sharing.Shared.Select(_unmatched.Describe).Distinct();
            var takers = Words.Count(_shares.DistinctBy(share => share.Zone).Count(), "zone");
            _notes.Add($"shared {_parts.TallyOf(sharing.Shared)} of {Words.List(names, 4)} by land area among {takers} with no figure.");
        }
        if (rests.FindAll(rest => !sharing.Shared.Contains(rest) && _parts.Figures.Numbers[rest] > 0) is [var first, ..] lost)
        {
            _notes.Warn(
                $"found no zone without a figure to take {_parts.TallyOf(lost)}, "
                    + $"such as '{_unmatched.Describe(first)}' on line {_parts.Figures.RowOf(first).Line}."
            );
        }

        return sharing.Shared;
    }

    private void Account(HashSet<int> shared, bool isRefused)
    {
        var (_, figures, labels, units, account) = _parts;
        var names = new Dictionary<int, string>();
        string NameOf(int figure)
        {
            var id = labels.Ids.Of(figure);
            if (labels.Ids.Values[id].Contains(""))
                return _unmatched.Describe(figure);
            return names.TryGetValue(id, out var name) ? name : names[id] = _unmatched.Describe(figure);
        }

        var keepsAll = Array.TrueForAll(_match.ZoneOf, zone => zone >= 0) && !labels.NewKeys.Contains(null);
        for (var figure = 0; figure < figures.Count && (account.DropsAny || !keepsAll); figure++)
        {
            var (number, unit) = (figures.Numbers[figure], units.NameOf(figures, figure));
            if (IsMatched(figure) || shared.Contains(figure))
            {
                account.Read.Add(number, unit);
            }
            else if (!IsNamed(figure))
            {
                account.Drop("to which 'rename' gives no name", Unnamed(figure), number, unit);
            }
            else if (ZoneOf(figure) == IdMatch.GreaterChina)
            {
                account.Drop(
                    "of FAOSTAT's China, the sum of the mainland, Taiwan, Hong Kong and Macao, which count on their own",
                    NameOf(figure),
                    number,
                    unit
                );
            }
            else if (!isRefused)
            {
                account.Drop("with no polygon", NameOf(figure), number, unit);
            }
        }
    }

    private string Unnamed(int figure)
    {
        var labels = _parts.Labels;
        var groups = labels.NewIds[labels.Ids.Of(figure)] is null ? labels.Ids : labels.Keys;
        return string.Join(' ', groups.Values[groups.Of(figure)].Where((value, k) => labels.IsRenamed(groups.Labels[k], value)));
    }
}
