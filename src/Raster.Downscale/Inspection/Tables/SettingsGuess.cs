using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>Works out all of a table's settings: its id, figures, keys and unit, and then what a trial shows should be dropped.</summary>
internal sealed class SettingsGuess(TextTable table, List<ColumnProfile> columns, TableGuess guess, InputFiles files)
{
    private const int MostCombinationsUnasked = 1000;
    private const int FirstFaostatGroup = 1700;
    private const int PoultryBirds = 2029;
    private const string CountedTwice = "these would be counted twice";

    private readonly List<ColumnProfile> _figures = columns.FindAll(column => ColumnRoles.HoldsFigures(column, table));

    public bool HasFigures => _figures.Exists(column => column.Cells.Exists(cell => cell.Text.AsSpan().ContainsAnyInRange('1', '9')));

    /// <summary>Null if no zones were given, or no columns join.</summary>
    public ZoneJoin? Join { get; private set; }

    /// <summary>Returns the lines that tell how the settings fared.</summary>
    public IEnumerable<string> Work(TextTable? zones, string level)
    {
        if (zones is null && _figures.Find(ColumnRoles.IsEast) is { } x && _figures.Find(ColumnRoles.IsNorth) is { } y)
        {
            var isLongitude = x.Heading.StartsWith("l", StringComparison.OrdinalIgnoreCase);
            guess.Set("x", YamlText.Quote(x.Name));
            guess.Set("y", YamlText.Quote(y.Name));
            guess.Set("crs", isLongitude ? "EPSG:4326" : Snippet.CrsToFillIn, isLongitude ? null : "ask whoever made the file");
            return [];
        }

        if (table.Headings.Parts.Length == 1 && table.Header.Cells.Skip(1).All(CellKinds.IsFigure) && CellKinds.HasData(table.Header))
            guess.Doubts.Add($"whether line {table.Header.Line} is the header, since it holds numbers. If it is not, give the file one.");

        var id = ChooseId(zones, level);
        var figures = _figures.FindAll(column =>
            !id.Any(label => label.Column == column.Index) && !ColumnRoles.IsEast(column) && !ColumnRoles.IsNorth(column)
        );
        if (figures.Count == 0)
            return [];

        var labels = columns.Except(_figures).Where(column => !ColumnNames.Remark().IsMatch(column.Heading)).ToList();
        var figureGuess = new FigureGuess(table, figures, id, guess);
        var taken = figureGuess.Choose(labels.Exists(column => ColumnRoles.IsCrop(column) && column.Heading != "system"));
        var keys = new KeyGuess(RowsWithZones(id), labels, taken, id, guess);
        keys.Choose();
        NarrowYears(figureGuess.Years, keys);
        UnitGuess.Choose(table, labels, taken, keys, guess);
        MarkUnknown(taken);
        DropFaostatGroups(labels, keys);
        if (table.Titles.Any(title => title.Contains("GENESIS")) || table.Header.Cells.Any(heading => heading.Contains("insgesamt")))
        {
            guess.Doubts.Add(
                "which columns are parts of others, as Silomais is of Grünernte, unless they add up. Drop those with 'except'."
            );
        }

        return Try(zones);
    }

    private Label[] ChooseId(TextTable? zones, string level)
    {
        Join = zones is null ? null : ZoneJoin.Find(table, columns, _figures, zones, guess);
        if (zones is not null && Join is null)
        {
            guess.Doubts.Add(
                $"how to join it to {zones.File.Name}, since no columns of the two have enough values in common. "
                    + "'rename' can translate ids."
            );
        }

        var id = Join?.Table.Labels ?? IdGuess.Of(table, columns, _figures, guess);
        if (id.Length > 0)
            guess.Set("id", YamlText.OneOrList([.. id.Select(label => label.Name)]));
        if (Join is null)
            guess.Set("# zones", "state", "the zone level that the ids belong to");
        else
            guess.Set("zones", level);

        var strays = Join?.Match.Unmatched.Count();
        if (
            (
                strays > 0 ? $"{Words.Count(strays.Value, "id")} with no polygon"
                : Join is null ? IdGuess.WhyUnmatched(table, columns, id)
                : null
            ) is
            { } why
        )
        {
            var hasRest = table.Rows.Exists(row =>
                row.Cells.Any(cell => cell.StartsWith("OTHER ", StringComparison.Ordinal) && cell.EndsWith("ES", StringComparison.Ordinal))
            );
            guess.Set(
                "unmatched",
                "skip",
                why + (hasRest ? "; for amounts, 'share' gives the OTHER rows to the zones with no figure" : "")
            );
        }
        return id;
    }

    private List<TextRow> RowsWithZones(Label[] id)
    {
        if (id.Any(label => label.IsInHeadings))
            return table.Rows;
        if (Join is { } join)
            return [.. table.Rows.Where((_, row) => join.Match.ZoneOf[join.Table.OfRow[row]] >= 0)];
        var rows = table.Rows.FindAll(row => id.All(label => row[label.Column].Length > 0));
        return rows.Count > 0 ? rows : table.Rows;
    }

    /// <summary>Sixty years of every crop are more maps than anyone wants at first.</summary>
    private void NarrowYears(Dictionary<int, string> years, KeyGuess keys)
    {
        var combinations = keys.Rows.DistinctBy(row => string.Join('\0', keys.Keys.Select(key => row[key.Index]))).Count();
        if (years.Count < 2 || years.Count * combinations <= MostCombinationsUnasked)
            return;
        var known = years.ToDictionary(year => year.Value, year => keys.Rows.Count(row => row[year.Key].Any(char.IsAsciiDigit)));
        var latest = known.Where(year => 2 * year.Value >= known.Values.Max()).Select(year => year.Key).Max(NameIndex.Order)!;
        guess.Filter("where", "year", latest, "one of several");
    }

    /// <summary>ICRISAT writes -1 for a figure that it does not have.</summary>
    private void MarkUnknown(List<ColumnProfile> figures)
    {
        var style = NumberStyle.Of('.', [], []);
        var negatives = figures
            .SelectMany(column => column.Cells)
            .Select(cell => style.Parse(cell.Text))
            .Where(number => number < 0)
            .Distinct();
        if (negatives.Take(2).ToList() is [{ } mark and (-1 or -9 or -99)])
            guess.Add("missing", Words.Value(mark), "the only negative number");
    }

    /// <summary>FAOSTAT numbers its groups of crops from 1700, or writes F and that number among the CPC codes.</summary>
    private void DropFaostatGroups(List<ColumnProfile> labels, KeyGuess keys)
    {
        var code = labels.Find(column => NameIndex.Fold(column.Heading).StartsWith("itemcode", StringComparison.Ordinal));
        var item = keys.Keys.Find(column => NameIndex.Fold(column.Heading) == "item");
        if (code is null || item is null)
            return;

        static bool IsGroup(string code) =>
            code.TrimStart('F') is { Length: 4 } digits
            && int.TryParse(digits, out var number)
            && number is >= FirstFaostatGroup and < 1900 or PoultryBirds;
        var groups = keys.Rows.Where(row => IsGroup(row[code.Index])).Select(row => row[item.Index]).Distinct().ToList();
        if (groups.Count < keys.ValuesOf(item).Count)
            groups.ForEach(group => guess.Filter("except", item.Name, group, CountedTwice));
    }

    private IEnumerable<string> Try(TextTable? zonesFile)
    {
        const int MostRounds = 4;
        var ids = Join?.Zones.Ids;
        var zones = ids is null ? null : new TableZones(ids, [.. ids.Parts.Select(Model.IdSet.Join)], zonesFile!.File.Name, _ => 1);
        var trial = new GuessTrial(table, guess, zones, files);
        for (var round = 1; round < MostRounds; round++)
        {
            // One that only its name gives away may be all that the table has of a crop, so its warning is left to the user.
            var certain = trial.Subtotals.FindAll(own => own.Parts.Length > 0 || TotalNames.IsWholeOfTable(own.Value));
            if (certain.Count == 0)
                break;
            foreach (var (label, value) in certain.SelectMany(own => own.Surplus.Select(value => (own.Label, value))).Distinct())
                guess.Filter("except", label.Name, value, CountedTwice);
            foreach (var group in certain.Where(own => own.HoldsMore))
                guess.Doubts.Add($"whether you want a group or its parts: {group}, and more. {Words.List(group.Surplus)} had to go.");
            trial = new GuessTrial(table, guess, zones, files);
        }
        return trial.Describe();
    }
}
