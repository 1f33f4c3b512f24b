using System.Text.RegularExpressions;
using Raster.Downscale.Inputs.Ids;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Refuses the ids of a table that have no polygon, or says what is lost with them.</summary>
internal sealed partial class UnmatchedIds(TableSettings settings, Figures figures, TableLabels labels, IdMatch match, TableZones zones)
{
    private const int MostProblems = 10;
    private const int MostCompared = 2_000_000;

    private readonly List<int> _strays = [.. match.Unmatched.Where(id => labels.NewIds[id] is not null)];

    /// <summary>Whether a figure is in a row such as NASS's "OTHER (COMBINED) COUNTIES".</summary>
    public bool IsRest(int figure) => RestName(figure) is not null;

    /// <summary>An id, with the name beside it that tells what it is.</summary>
    public string Describe(int figure)
    {
        var parts = labels.Ids.Values[labels.Ids.Of(figure)];
        var id = string.Join(" and ", parts.Where(part => part.Length > 0));
        var name = NameCells(figure)
            .Prepend(RestName(figure) ?? "")
            .FirstOrDefault(cell => !parts.Contains(cell) && cell.Any(char.IsLetter));
        return (id, name) switch
        {
            ("", null) => "no id",
            ("", _) => name,
            (_, null) => id,
            _ => $"{id} {name}",
        };
    }

    public void Refuse(ProblemList problems)
    {
        var slips = Slips();
        foreach (var (count, id) in _strays.Take(MostProblems).Index())
        {
            var figure = labels.Ids.FirstFigure(id);
            var isLast = count == MostProblems - 1 && _strays.Count > MostProblems;
            var others = isLast ? $" The same goes for {Words.List(_strays.Skip(MostProblems).Select(IdOf))}." : "";
            var empty = Array.IndexOf(labels.NewIds[id]!, "");
            var cause =
                empty < 0 ? $"The id '{IdOf(id)}' has no polygon in {zones.Source}." : $"This row has no {labels.Ids.Labels[empty].Name}.";
            problems.Add(
                figures.LocationOf(figure, labels.Ids.Labels[Math.Max(0, empty)]),
                $"{cause} {Advice(id, empty >= 0, slips)}{others}"
            );
        }
    }

    /// <summary>Skipping is for the rows of other places. These look like the zones' own.</summary>
    public void WarnOfSlips(SubjectNotes notes)
    {
        var slips = Slips();
        if (slips.Count > 0)
        {
            var pairs = slips.Select(slip => $"'{IdOf(slip.Key)}' like '{string.Join(" and ", slip.Value)}'");
            notes.Warn(
                $"some skipped ids look like zones that have no row: {Words.List(pairs)}. If they are those, match them with 'rename'."
            );
        }
        if (match.Contested.Count > 0)
        {
            var id = match.Contested.Keys.First();
            notes.Warn($"{Words.Count(match.Contested.Count, "skipped id")} might be zones, such as '{IdOf(id)}'. {ContestedAdvice(id)}");
        }
    }

    private string IdOf(int id) => string.Join(" and ", labels.NewIds[id]!);

    /// <summary>The columns of names, from the one that goes most closely with the ids.</summary>
    private int[] NameColumns => field ??= FindNameColumns();

    /// <summary>What the rows of zones say too, such as "Other hay", is about something else than the place.</summary>
    private HashSet<string> OfMatchedRows =>
        field ??= [
            .. figures
                .Rows.Where((_, row) => match.ZoneOf[labels.Ids.Of(row * figures.Columns.Length)] >= 0)
                .SelectMany(row => row.Cells)
                .Distinct()
                .Where(cell => Rest().IsMatch(cell)),
        ];

    private string? RestName(int figure)
    {
        var row = figures.RowOf(figure);
        var isByRow = !labels.Ids.Labels.Any(label => label.IsInHeadings);
        var cells = row.Cells.Where((_, column) => isByRow && !labels.Keys.Labels.Any(key => key.Column == column));
        return labels.Ids.Values[labels.Ids.Of(figure)].FirstOrDefault(Rest().IsMatch)
            ?? cells.FirstOrDefault(cell => Rest().IsMatch(cell) && !OfMatchedRows.Contains(cell));
    }

    private IEnumerable<string> NameCells(int figure) =>
        labels
            .Ids.Values[labels.Ids.Of(figure)]
            .Concat(NameColumns.Select(column => figures.RowOf(figure)[column]))
            .Where(cell => cell.Length > 0);

    /// <summary>Those that are the same in all rows of a matched id, and differ among the ids.</summary>
    private int[] FindNameColumns()
    {
        const int RowsSampled = 20_000;
        if (labels.Ids.Labels.Any(label => label.IsInHeadings))
            return [];

        var sample = Enumerable.Range(0, Math.Min(figures.Rows.Count, RowsSampled)).Select(row => row * figures.Columns.Length).ToList();
        var matched = sample.FindAll(figure => match.ZoneOf[labels.Ids.Of(figure)] >= 0);
        var idCount = matched.DistinctBy(labels.Ids.Of).Count();
        int Distinct(List<int> among, int column) => among.DistinctBy(figure => figures.RowOf(figure)[column]).Count();
        bool GoesWithId(int column) =>
            matched.DistinctBy(figure => (labels.Ids.Of(figure), figures.RowOf(figure)[column])).Count() <= 1.1 * idCount;
        var used = labels.Ids.Labels.Concat(labels.Keys.Labels).Select(label => label.Column).Concat(figures.Columns);
        var columns = Enumerable
            .Range(0, figures.Text.Header.Cells.Length)
            .Except(used)
            .Where(column => ColumnNames.IsLabel(column, figures.Text));
        return
        [
            .. columns
                .Where(column => Distinct(sample, column) > 1 && GoesWithId(column))
                .OrderByDescending(column => Distinct(sample, column)),
        ];
    }

    /// <summary>For the stray names that are nearly those of zones with no row, those zones' ids.</summary>
    private Dictionary<int, string[]> Slips()
    {
        var met = match.ZoneOf.ToHashSet();
        var free = Enumerable
            .Range(0, zones.Ids.Count)
            .Where(zone => !met.Contains(zone))
            .Select(zone => zones.Ids.Parts[zone])
            .DistinctBy(parts => string.Join(' ', parts))
            .ToDictionary(parts => string.Join(' ', parts));
        var slips = new Dictionary<int, string[]>();
        foreach (var id in _strays.Where(id => !match.Contested.ContainsKey(id)).Take(MostCompared / (10 * Math.Max(1, free.Count))))
        {
            // Codes that differ by one letter are different places, and so are many names that differ by a third.
            var name = string.Join(' ', labels.NewIds[id]!);
            var mostEdits = Math.Max(1, (labels.NewIds[id]![^1].Length + 1) / 4);
            if (
                name.Count(char.IsLetter) > 3
                && Words.Misspelt(name, free.Keys, mostEdits) is { } near
                && NameIndex.Fold(near) != NameIndex.Fold(name)
            )
            {
                slips[id] = free[near];
            }
        }
        return slips;
    }

    private string Advice(int id, bool isEmpty, Dictionary<int, string[]> slips)
    {
        var label = labels.Ids.Labels[^1];
        if (match.Contested.ContainsKey(id))
            return ContestedAdvice(id);
        if (slips.TryGetValue(id, out var near) && near.Length == labels.Ids.Labels.Length)
        {
            var part = Enumerable.Range(0, near.Length).Last(at => NameIndex.Fold(near[at]) != NameIndex.Fold(labels.NewIds[id]![at]));
            var pair = $"{YamlText.Quote(labels.Ids.Values[id][part])}: {YamlText.Quote(near[part])}";
            var column = YamlText.Quote(labels.Ids.Labels[part].Name);
            var setting = settings.Rename is null ? $"rename: {{{column}: {{{pair}}}}}" : $"{pair} under 'rename'";
            var orSkip = settings.Unmatched == UnmatchedRows.Error ? " If not, add unmatched: skip." : "";
            return $"If it is '{string.Join(" and ", near)}', which has no row, add {setting}.{orSkip}";
        }
        if (match.ZonesMet == 0)
        {
            var examples = Words.List(Enumerable.Range(0, Math.Min(3, zones.Ids.Count)).Select(zone => $"'{zones.Ids.IdOf(zone)}'"));
            return $"No row meets a zone, whose ids are like {examples}. 'downscale inspect TABLE ZONES' finds the columns that join.";
        }
        if (IsRest(labels.Ids.FirstFigure(id)))
        {
            return "It stands for the zones that have no figure: give it to them with unmatched: share, or leave it out with unmatched: "
                + "skip.";
        }

        if (isEmpty)
            return "Fill it in on every row, also below a merged cell. If it is a sum or another place, add unmatched: skip.";

        var few = _strays.Count <= MostProblems && labels.Ids.Labels.Length == 1;
        var except = few
            ? $"{FilterAdvice.Except(settings.Except, label.Name, _strays.Select(own => labels.Ids.Values[own][0]))}, or "
            : "";
        var maybe = near is null ? "" : $"The nearest zone with no row is '{string.Join(" and ", near)}'. ";
        return $"{maybe}If it is a sum of other rows or another place, drop it with {except}unmatched: skip.";
    }

    private string ContestedAdvice(int id)
    {
        var written = labels.Ids.Values[id][^1];
        var zone = zones.Ids.IdOf(match.Contested[id]);
        if (IdForms.Unqualified(written) is not { } name)
            return $"It might be the zone '{zone}', but that is not certain. If it is, say so with 'rename'.";

        var endings = Enumerable
            .Range(0, match.ZoneOf.Length)
            .Where(own => match.ZoneOf[own] >= 0 || match.Contested.ContainsKey(own))
            .Select(own => labels.Ids.Values[own][^1])
            .Select(own => own[(IdForms.Unqualified(own) ?? own).Length..]);
        var commonest = endings.CountBy(ending => ending).MaxBy(ending => ending.Value).Key;
        var where = FilterAdvice.Where(settings.Where, (labels.Ids.Labels[^1].Name, ["*" + commonest]));
        return $"The name alone does not tell whether it is the zone '{zone}'. "
            + $"Add the column that has '{written[name.Length..].Trim(' ', '(', ')', '-')}' "
            + $"to the zones' 'id', or keep one part of the table with {where}.";
    }

    [GeneratedRegex(
        @"^(all\s+)?others?\b|\bcombined\b|^(rest of|remaining|demais|outr[oa]s|otr[oa]s|resto|autres|übrige|sonstige)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Rest();
}
