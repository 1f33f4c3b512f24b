using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Ids;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Words the error for two rows that give one zone and key, with the setting that tells them apart.</summary>
internal sealed class RepeatedRows(TableSettings settings, Figures figures, TableLabels labels)
{
    private const int RowsSampled = 2000;

    private TextTable Text => figures.Text;

    public Problem Refuse(int first, int second)
    {
        var (above, row) = (figures.RowOf(first), figures.RowOf(second));
        var own = labels.Ids.Labels.Concat(labels.Keys.Labels).ToList();
        var what = string.Join(", ", own.Select(label => $"{label.Name} '{label.Of(row, figures.ColumnOf(second))}'"));
        var given = $"Line {above.Line} has given {(what.Length > 0 ? what : "the one value")} already.";
        var differing = Enumerable
            .Range(0, Text.Header.Cells.Length)
            .Except(figures.Columns)
            .Where(column => above[column] != row[column])
            .ToList();
        if (above.Line == row.Line)
        {
            return figures
                .LocationOf(second)
                .Problem($"Column {figures.ColumnOf(first) + 1} has given {what} already. Drop one with 'ignore'.");
        }

        if (labels.Ids.Of(first) != labels.Ids.Of(second) && labels.Ids.Labels is [var id])
        {
            var both =
                $"'{id.Of(above, figures.ColumnOf(first))}' on line {above.Line} and '{id.Of(row, figures.ColumnOf(second))}' are one zone";
            var except = FilterAdvice.Except(settings.Except, id.Name, [id.Of(row, figures.ColumnOf(second))]);
            var isSpeltAlike = NameIndex.IsSameWord(id.Of(above, figures.ColumnOf(first)), id.Of(row, figures.ColumnOf(second)));
            if (!isSpeltAlike)
                return figures.LocationOf(second, id).Problem($"{both}. Drop the one that is another place, as with {except}.");
        }

        var telling = differing.Exists(column => ColumnNames.IsLabel(column, Text)) ? Telling(first) : [];
        var location = Text.LocationOf(
            row,
            telling.FirstOrDefault(differing.Contains, Math.Max(0, labels.Ids.Labels.FirstOrDefault()?.Column ?? 0))
        );
        return location.Problem($"{given} {Advice(telling, above)}");
    }

    /// <summary>
    /// The fewest columns that tell apart the rows of a figure's zone and key. Year Code says nothing that Year does not.
    /// </summary>
    private List<int> Telling(int figure)
    {
        var rows = Enumerable
            .Range(0, figures.Rows.Count)
            .Select(row => (row * figures.Columns.Length) + (figure % figures.Columns.Length))
            .Where(other => labels.Ids.Of(other) == labels.Ids.Of(figure) && labels.Keys.Of(other) == labels.Keys.Of(figure))
            .Take(RowsSampled)
            .Select(figures.RowOf)
            .ToList();
        int Distinct(List<int> kept) => rows.DistinctBy(row => string.Join('\0', kept.Select(column => row[column]))).Count();

        var others = Enumerable.Range(0, Text.Header.Cells.Length).Except(figures.Columns);
        var columns = others.Where(column => Distinct([column]) > 1 && ColumnNames.IsLabel(column, Text)).ToList();
        var all = Distinct(columns);
        var leastWantedFirst = columns.OrderBy(column =>
        {
            var heading = Text.Header[column];
            return (IsParent(heading), !ColumnNames.Code().IsMatch(heading), !FigureUnits.IsUnitHeading(heading), -column);
        });
        foreach (var column in leastWantedFirst.ToList())
        {
            if (Distinct(columns.FindAll(other => other != column)) == all)
                columns.Remove(column);
        }
        return columns;
    }

    private bool IsParent(string heading) =>
        PlaceNames.Rank(heading) is > 0 and var rank
        && labels.Ids.Labels.Length > 0
        && labels.Ids.Labels.All(id => rank < PlaceNames.Rank(id.Name));

    private string Advice(List<int> columns, TextRow row)
    {
        string[] ids = [.. labels.Ids.Labels.Select(label => label.Name)];
        string Added(Text[] present, IEnumerable<string> more) => YamlText.List(present.Select(own => own.Value).Concat(more));
        if (columns.Count == 0 && Text.IsAttributes && ids.Length > 0)
            return $"If each feature has its own figure, add them up with sum: {Added(settings.Sum, ids)}.";
        if (columns.Count == 0)
            return "Nothing else tells the two apart. Remove one; if they are two places of one name, get the table with codes.";

        var names = columns.ConvertAll(column => ColumnNames.NameOf(column, Text));
        var differ = $"The rows differ in {Words.List(names.Select(name => $"'{name}'"))}";
        var places = names.FindAll(name => PlaceNames.Rank(name) > 0);
        if (places.Count > 0 && places.TrueForAll(IsParent))
        {
            var parent = CodeOf(columns[names.IndexOf(places[0])], ids);
            return $"{differ}, so they are different places. Use id: {YamlText.List([parent, .. ids])}, with zones whose id says as much.";
        }

        // One part of a zone must not pass for the whole, so places are added and never chosen from.
        var sum =
            ids.Length > 0 && places.Count > 0
                ? $"If they are parts of one zone, add them up with sum: {Added(settings.Sum, places)}."
                : null;
        var others = columns.Zip(names).Where(column => sum is null || !places.Contains(column.Second)).ToList();
        if (others.Count == 0)
            return $"{differ}. {sum}";

        var where = FilterAdvice.Where(
            settings.Where,
            others.ConvertAll(column => (column.Second, (IReadOnlyList<string>)[row[column.First]]))
        );
        var by = Added(settings.By, others.Select(column => column.Second));
        return $"{differ}. Choose one with {where}, keep them apart with by: {by}, or join them with 'sum' or 'mean'. {sum}".TrimEnd();
    }

    /// <summary>A parent's code goes with an id that is a code.</summary>
    private string CodeOf(int parent, string[] ids)
    {
        var rank = PlaceNames.Rank(Text.Header[parent]);
        var code = Array.Find(Text.Header.Cells, heading => PlaceNames.Rank(heading) == rank && ColumnNames.Code().IsMatch(heading));
        return code is not null && ids.All(ColumnNames.Code().IsMatch) ? code : Text.Header[parent];
    }
}
