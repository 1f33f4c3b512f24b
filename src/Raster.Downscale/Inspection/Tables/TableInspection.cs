using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>
/// The zones that a table is to be joined to: their attributes, and the lines that declare them with some columns as the id.
/// </summary>
internal sealed record JoinedZones(TextTable Attributes, string Name, Func<string[], IEnumerable<string>> Declare);

/// <summary>Describes a table and its columns, and suggests its settings.</summary>
internal sealed class TableInspection
{
    private const int MostColumnsListed = 40;

    private readonly List<string> _notes;
    private readonly TextTable _table;
    private readonly List<ColumnProfile> _columns;
    private readonly char? _decimal;

    public TableInspection(TextTable table, IEnumerable<Note> notes)
    {
        _table = table;
        _notes = [.. notes.Select(note => note.Text)];
        var problems = new ProblemList();
        _table.CheckShape(problems, _notes.Add);
        _notes.AddRange(problems.All.Select(problem => problem.ToString()));

        _columns = [.. _table.Header.Cells.Select((_, index) => new ColumnProfile(_table, index))];
        var written = _columns
            .Where(column => ColumnRoles.HoldsFigures(column, table))
            .SelectMany(column => column.Cells)
            .Where(cell => !cell.IsTyped)
            .Select(cell => cell.Text);
        _decimal = NumberStyle.FindDecimal(written, _table.Separator).Mark;
    }

    /// <summary>The guess has the settings that say which part of which file this is.</summary>
    public IEnumerable<string> Describe(TableGuess guess, string name, string? part, JoinedZones? zones, InputFiles files)
    {
        List<string> lines = [$"{_table.File.Name}{(part is null ? "" : $", {part}")}: a table ({_table.Format})"];
        var settings = new SettingsGuess(_table, _columns, guess, files);
        if (_table.Rows.Count == 0 || (part is not null && !settings.HasFigures))
            return [.. lines, "It has no column of numbers."];

        lines.AddRange(Facts());
        if (!settings.HasFigures)
            return [.. lines, "", "It has no column of numbers."];
        if (_decimal is null)
        {
            guess.Set("decimal", "'?'", "\".\" or \",\"");
            guess.Doubts.Add("the decimal mark.");
        }

        var trial = settings.Work(zones?.Attributes, zones?.Name ?? "").ToList();
        if (settings.Join is { } join)
        {
            var columns = $"{YamlText.OneOrList(join.Table.Names)} to {YamlText.OneOrList(join.Zones.Names)}";
            lines.Add(
                Snippet.Fact(
                    "join",
                    $"{columns} gives rows to {Words.Number(join.Match.ZonesMet)} of {Words.Count(join.Zones.Ids.Count, "zone")}"
                )
            );
            lines.AddRange(join.Match.Notes.Select(note => Snippet.Fact("", note)));
        }
        lines.AddRange(trial);
        lines.AddRange(guess.Doubts.Select(doubt => Snippet.Fact("cannot tell", doubt)));
        var ofZones = settings.Join is null ? [] : zones!.Declare(settings.Join.Zones.Names);
        return [.. lines, .. Snippet.Opening, .. ofZones, .. Snippet.Section("tables", name, guess.Entries)];
    }

    private List<string> Facts()
    {
        var lines = new List<string>();
        void Add(string label, string value) => lines.Add(Snippet.Fact(label, value));

        if (_table.Separator != TextTable.NoSeparator)
            Add("separator", _table.Separator == '\t' ? "tab" : $"'{_table.Separator}'");
        Add("decimal", _decimal is null ? "cannot be told: numbers such as 1.234 may hold decimals or thousands" : $"'{_decimal}'");
        Add("rows", Words.Number(_table.Rows.Count) + (_table.Header.Line > 0 ? $", below the header on line {_table.Header.Line}" : ""));

        lines.Add("  columns");
        var shown = _columns.FindAll(column => column.Heading.Length > 0 || ColumnNames.HasCells(column.Index, _table));
        foreach (var column in shown.Take(MostColumnsListed))
            lines.Add($"    {(column.Heading.Length > 0 ? column.Heading : $"{column.Name} (no heading)")}: {Content(column)}");
        if (shown.Count > MostColumnsListed)
            lines.Add($"    and {Words.Number(shown.Count - MostColumnsListed)} more");
        _notes.ForEach(note => Add("note", note));
        return lines;
    }

    private string Content(ColumnProfile column)
    {
        if (column.IsNumber && column.Heading.Length > 0 && !ColumnRoles.IsCode(column))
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
