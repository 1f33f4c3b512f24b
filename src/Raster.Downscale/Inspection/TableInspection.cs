using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inspection;

/// <summary>Describes a table and its columns.</summary>
internal sealed class TableInspection
{
    private const int MostColumnsListed = 80;

    private readonly List<string> _notes = [];
    private readonly TextTable _table;
    private readonly List<ColumnProfile> _columns;
    private readonly char? _decimal;

    public TableInspection(InputFile file, Text? sheet)
    {
        _table = new TableFile(file, [], _notes.Add).Read(sheet: sheet);
        var problems = new ProblemList();
        _table.CheckShape(problems, _notes.Add);
        _notes.AddRange(problems.All.Select(problem => problem.ToString()));

        _columns = [.. _table.Header.Cells.Select((_, index) => new ColumnProfile(_table, index))];
        var written = _columns
            .Where(column => column.IsNumber)
            .SelectMany(column => column.Cells)
            .Where(cell => !cell.IsTyped)
            .Select(cell => cell.Text);
        _decimal = NumberStyle.FindDecimal(written, _table.Separator).Mark;
    }

    public IEnumerable<string> Describe(string path, string name)
    {
        var lines = new List<string>();
        void Add(string label, string value) => lines.Add(Snippet.Fact(label, value));

        lines.Add($"{_table.File.Name}{(_table.Sheet is null ? "" : $", sheet {_table.Sheet}")}: a table ({_table.Format})");
        if (_table.Separator != TextTable.NoSeparator)
            Add("separator", _table.Separator == '\t' ? "tab" : $"'{_table.Separator}'");
        Add("decimal", _decimal is null ? "cannot be told: numbers such as 1.234 may hold decimals or thousands" : $"'{_decimal}'");
        Add("rows", Words.Number(_table.Rows.Count) + (_table.Header.Line > 0 ? $", below the header on line {_table.Header.Line}" : ""));

        lines.Add("  columns");
        foreach (var column in _columns.Take(MostColumnsListed))
            lines.Add($"    {(column.Heading.Length > 0 ? column.Heading : "(no heading)")}: {Content(column)}");
        if (_columns.Count > MostColumnsListed)
            lines.Add($"    and {Words.Number(_columns.Count - MostColumnsListed)} more");
        foreach (var note in _notes)
            Add("note", note);

        if (!_columns.Exists(column => column.IsNumber))
            return [.. lines, "", "It has no column of numbers."];
        (string, string?, string?)[] settings =
        [
            ("path", Snippet.Quote(path), null),
            ("sheet", _table.Sheet is null ? null : Snippet.Quote(_table.Sheet), null),
            ("decimal", _decimal is null ? "'?'" : null, "\".\" or \",\""),
            .. ColumnRoles.Guess(_table, _columns),
        ];
        return [.. lines, .. Snippet.Block("tables", name, settings)];
    }

    private string Content(ColumnProfile column)
    {
        if (column.IsNumber && !Snippet.IdHeading().IsMatch(column.Heading))
            return NumbersIn(column);
        var samples = Snippet.Samples(column.Cells.Select(cell => cell.Text.Length > 0 ? cell.Text : "(empty)"));
        return $"{Words.Number(column.Cells.Count)} different: {samples}";
    }

    /// <summary>The range of a column's numbers, and how each mark in it, such as "-" or "NA", is read.</summary>
    private string NumbersIn(ColumnProfile column)
    {
        var typedStyle = NumberStyle.Of('.', [], []);
        var textStyle = NumberStyle.Of(_decimal ?? '.', [], []);
        var numbers = new List<double>();
        var marks = new List<string>();
        foreach (var (text, isTyped, count) in column.Cells)
        {
            var number = (isTyped ? typedStyle : textStyle).Parse(text);
            if (number.HasValue && double.IsFinite(number.Value))
                numbers.Add(number.Value);
            var meaning = number switch
            {
                null => "is no number",
                double.NaN => "is unknown",
                0 when !text.Contains('0') => "is 0",
                _ => null,
            };
            if (meaning is not null)
                marks.Add($"{(text.Length > 0 ? $"'{text}'" : "empty")} {meaning} ({Words.Number(count)})");
        }

        var range = numbers.Count > 0 ? $"numbers from {Snippet.Digits(numbers.Min())} to {Snippet.Digits(numbers.Max())}" : "no numbers";
        return marks.Count > 0 ? $"{range}; {Words.List(marks)}" : range;
    }
}
