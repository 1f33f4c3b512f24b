using System.Text.RegularExpressions;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection;

/// <summary>Describes a table, and guesses the part that each column plays.</summary>
internal sealed partial class TableInspection
{
    private const int MostColumnsListed = 80;

    private readonly List<string> _notes = [];
    private readonly TextTable _table;
    private readonly List<Column> _columns;
    private readonly char? _decimal;

    public TableInspection(InputFile file, Text? sheet)
    {
        _table = new TableFile(file, [], _notes.Add).Read(sheet: sheet);
        var problems = new ProblemList();
        _table.CheckShape(problems, _notes.Add);
        _notes.AddRange(problems.All.Select(problem => problem.ToString()));

        NumberStyle[] both = [NumberStyle.Of('.', [], []), NumberStyle.Of(',', [], [])];
        _columns =
        [
            .. _table.Header.Cells.Select(
                (heading, index) => new Column(heading, index, [.. _table.Rows.CountBy(row => (row[index], row.IsTyped(index)))])
            ),
        ];
        foreach (var column in _columns)
        {
            var known = column.Cells.Where(cell => both[0].Parse(cell.Key.Text) is not double.NaN).ToList();
            column.IsNumber =
                known.Sum(cell => both.Any(style => style.Parse(cell.Key.Text) is not null) ? cell.Value : -cell.Value) > 0
                || (known.Count == 0 && column.Cells.Exists(cell => cell.Key.Text.Length > 0));
        }
        var written = _columns
            .Where(column => column.IsNumber)
            .SelectMany(column => column.Cells)
            .Where(cell => !cell.Key.IsTyped)
            .Select(cell => cell.Key.Text);
        _decimal = NumberStyle.FindDecimal(written, _table.Separator).Mark;
    }

    public IEnumerable<string> Describe(string path, string name)
    {
        string?[] facts =
        [
            $"{_table.File.Name}{(_table.Sheet is null ? "" : $", sheet {_table.Sheet}")}: a table ({_table.Format})",
            _table.Separator == TextTable.NoSeparator
                ? null
                : Snippet.Fact("separator", _table.Separator == '\t' ? "tab" : $"'{_table.Separator}'"),
            Snippet.Fact(
                "decimal",
                _decimal is null ? "cannot be told: numbers such as 1.234 may hold decimals or thousands" : $"'{_decimal}'"
            ),
            Snippet.Fact(
                "rows",
                Words.Number(_table.Rows.Count) + (_table.Header.Line > 0 ? $", below the header on line {_table.Header.Line}" : "")
            ),
            "  columns",
            .. _columns
                .Take(MostColumnsListed)
                .Select(column => $"    {(column.Heading.Length > 0 ? column.Heading : "(no heading)")}: {Content(column)}"),
            _columns.Count > MostColumnsListed ? $"    and {Words.Number(_columns.Count - MostColumnsListed)} more" : null,
            .. _notes.Select(note => Snippet.Fact("note", note)),
        ];
        (string, string?, string?)[] settings =
        [
            ("path", Snippet.Quote(path), null),
            ("sheet", _table.Sheet is null ? null : Snippet.Quote(_table.Sheet), null),
            ("decimal", _decimal is null ? "'?'" : null, "\".\" or \",\""),
            .. Roles(),
        ];
        return facts
            .OfType<string>()
            .Concat(
                _columns.Exists(column => column.IsNumber) ? Snippet.Block("tables", name, settings) : ["", "It has no column of numbers."]
            );
    }

    [GeneratedRegex(@"^(obs_?)?(value|valor|valeur|wert|amount)$|(^|[_ (])(ha|t|kg|acres?|km2|head)\)?$", RegexOptions.IgnoreCase)]
    private static partial Regex ValueHeading();

    [GeneratedRegex(@"^(year|ano|ann?ee|jahr|time|timeperiod|element|unit|variable|variavel|strucpro|period|dataitem|domain)$")]
    private static partial Regex ChoiceHeading();

    [GeneratedRegex("item|crop|commodity|produ|cultur|system", RegexOptions.IgnoreCase)]
    private static partial Regex CropHeading();

    [GeneratedRegex(@"^(x|lon|long|lng|longitude|east|easting)$", RegexOptions.IgnoreCase)]
    private static partial Regex EastHeading();

    [GeneratedRegex(@"^(y|lat|latitude|north|northing)$", RegexOptions.IgnoreCase)]
    private static partial Regex NorthHeading();

    private static string Listed(IEnumerable<Column> columns) =>
        $"[{string.Join(", ", columns.Select(column => Snippet.Quote(column.Heading)))}]";

    private string Content(Column column)
    {
        if (!column.IsNumber || Snippet.IdHeading().IsMatch(column.Heading))
            return $"{Words.Number(column.Cells.Count)} different: {Snippet.Samples(column.Cells.Select(cell => cell.Key.Text.Length > 0 ? cell.Key.Text : "(empty)"))}";

        var (typed, style) = (NumberStyle.Of('.', [], []), NumberStyle.Of(_decimal ?? '.', [], []));
        var read = column.Cells.ConvertAll(cell =>
            (cell.Key.Text, Count: cell.Value, Number: (cell.Key.IsTyped ? typed : style).Parse(cell.Key.Text))
        );
        var numbers = read.Select(cell => cell.Number ?? double.NaN).Where(double.IsFinite).ToList();
        var marks = read.Where(cell => cell.Number is null or double.NaN || (cell.Number == 0 && !cell.Text.Contains('0')))
            .Select(cell =>
                $"{(cell.Text.Length > 0 ? $"'{cell.Text}'" : "empty")} "
                + $"{cell.Number switch { null => "is no number", 0 => "is 0", _ => "is unknown" }} ({Words.Number(cell.Count)})"
            )
            .ToList();
        return (numbers.Count > 0 ? $"numbers from {Snippet.Digits(numbers.Min())} to {Snippet.Digits(numbers.Max())}" : "no numbers")
            + (marks.Count > 0 ? $"; {Words.List(marks)}" : "");
    }

    private IEnumerable<(string, string?, string?)> Roles()
    {
        var named = _columns.FindAll(column => column.Heading.Length > 0);
        bool IsChoice(Column column) => ChoiceHeading().IsMatch(NameIndex.Fold(column.Heading));
        var figures = named.FindAll(column =>
            column.IsNumber
            && !Snippet.IdHeading().IsMatch(column.Heading)
            && !IsChoice(column)
            && !TableColumns.IsDescriptive(column.Heading)
        );
        if (
            figures.Find(column => EastHeading().IsMatch(column.Heading)) is { } x
            && figures.Find(column => NorthHeading().IsMatch(column.Heading)) is { } y
        )
        {
            var isDegrees = x.Heading.StartsWith("l", StringComparison.OrdinalIgnoreCase);
            return
            [
                ("x", Snippet.Quote(x.Heading), null),
                ("y", Snippet.Quote(y.Heading), null),
                ("crs", isDegrees ? "EPSG:4326" : Snippet.CrsToFillIn, isDegrees ? null : "ask whoever made the file"),
            ];
        }

        var labels = named
            .Except(figures)
            .Where(column => !IsChoice(column) && column.Cells.TrueForAll(cell => cell.Key.Text.Length > 0))
            .ToList();
        var id = labels
            .OrderByDescending(column =>
                (
                    column.Cells.Count > 1 && !CropHeading().IsMatch(column.Heading),
                    column.Heading.Contains("M49", StringComparison.Ordinal),
                    Snippet.IdHeading().IsMatch(column.Heading)
                )
            )
            .FirstOrDefault();
        if (figures.Count > 1 && (id is null || (CropHeading().IsMatch(id.Heading) && figures[0].Index == 0)))
            figures.Remove(id = figures[0]);

        // Years and elements are narrowed to one, and then the columns that tell most rows apart become keys.

        var (rows, where) = (_table.Rows, new List<string>());
        foreach (var column in named.Where(IsChoice))
        {
            if (rows.Select(row => row[column.Index]).Distinct().ToList() is not { Count: > 1 } values)
                continue;
            var kept = column.IsNumber ? values.Max(NameIndex.Order)! : values[0];
            rows = rows.FindAll(row => row[column.Index] == kept);
            where.Add($"{Snippet.Quote(column.Heading)}: {Snippet.Quote(kept)}");
        }
        var by = new List<Column>();
        int Apart(IEnumerable<Column> keys) =>
            rows.Select(row => string.Join('\0', keys.Prepend(id).Select(key => key is null ? "" : row[key.Index]))).Distinct().Count();
        while (
            Apart(by) is var apart
            && apart < rows.Count
            && labels.MaxBy(column => (Apart([.. by, column]), !Snippet.IdHeading().IsMatch(column.Heading))) is { } best
            && Apart([.. by, best]) > apart
        )
        {
            by.Add(best);
        }

        var value = figures is [var only] ? only : figures.Find(column => ValueHeading().IsMatch(column.Heading));
        var years =
            value is null
            && figures.Count > 0
            && figures.TrueForAll(column => column.Heading.Length is 4 or 5 && column.Heading[1..].All(char.IsAsciiDigit));
        var sums = figures.FindAll(column => value is null && TableReader.IsSum(column.Heading));
        return
        [
            ("# zones", "state", "the zone level that the ids belong to"),
            ("id", id is null ? null : Snippet.Quote(id.Heading), null),
            ("by", by.Count > 0 ? Listed(by) : null, null),
            value is null
                ? ("across", years ? "year" : "crop", "what the other headings are values of")
                : ("value", Snippet.Quote(value.Heading), null),
            ("ignore", sums.Count > 0 ? Listed(sums) : null, null),
            ("where", where.Count > 0 ? $"{{{string.Join(", ", where)}}}" : null, "one of several"),
            rows.Count > 0 && rows.TrueForAll(row => row.Cells.Any(cell => cell.Contains("ACRES", StringComparison.OrdinalIgnoreCase)))
                ? ("unit", "acre", null)
                : ("# unit", "ha", "or acre, km2, 1000 ha, t"),
        ];
    }

    /// <summary>A column with each of its different cells, and how often that occurs.</summary>
    private sealed record Column(string Heading, int Index, List<KeyValuePair<(string Text, bool IsTyped), int>> Cells)
    {
        public bool IsNumber { get; set; }
    }
}
