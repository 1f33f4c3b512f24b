using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>A table's rows of headings. A column has a part in each row, such as a year over a crop, and one name made of them.</summary>
internal sealed partial class Headings
{
    private readonly IReadOnlyList<TextRow> _lines;
    private readonly int _width;

    /// <param name="lines">The rows as they are written.</param>
    /// <param name="holdsFigures">Whether a column has figures below the headings.</param>
    /// <param name="mainLine">The row that the others were found from. Null if they all repeat their first cell.</param>
    /// <param name="merged">The spans, if the file marks them.</param>
    public Headings(IReadOnlyList<TextRow> lines, Func<int, bool> holdsFigures, int? mainLine, MergedCells? merged = null)
    {
        _lines = lines;
        _width = lines.Count == 0 ? 0 : lines.Max(line => line.Cells.Length);
        Parts = SpreadSpans(merged);
        LabelColumns = Columns.FirstOrDefault(column => holdsFigures(column) && PartsOf(column).Count > 1, 1);
        Names = lines switch
        {
            [] => new TextRow(0, []),
            [var only] => only,
            _ => new TextRow(lines[^1].Line, mainLine is { } main ? ShortestNames(main) : JoinedNames()),
        };
    }

    /// <summary>Indexed [row of headings][column]. A heading that spans several columns stands in each.</summary>
    public string[][] Parts { get; private set; }

    public TextRow Names { get; private set; }

    /// <summary>How many columns at the left say what a row is about, under headings of several rows.</summary>
    public int LabelColumns { get; }

    /// <summary>A column that repeats a heading of the figures with none above it, as under a centred heading; -1 if none does.</summary>
    public int Unspanned =>
        Enumerable.Range(0, Parts.Length > 1 ? LabelColumns : 0).FirstOrDefault(
            column => Parts[^1][column].Length > 0 && Parts[^1].Skip(LabelColumns).Contains(Parts[^1][column]),
            -1
        );

    private IEnumerable<int> Columns => Enumerable.Range(0, _width);

    public static Headings Of(TextRow line) => new([line], _ => false, null);

    /// <summary>The same with one more column, which has one heading.</summary>
    public Headings With(string name, int column)
    {
        string[] Extended(string[] cells, string last) => [.. cells, .. Enumerable.Repeat("", column - cells.Length), last];
        var wider = (Headings)MemberwiseClone();
        wider.Parts = Array.ConvertAll(Parts, line => Extended(line, line == Parts[^1] ? name : ""));
        wider.Names = Names with { Cells = Extended(Names.Cells, name) };
        return wider;
    }

    public int LineOf(int row) => _lines[row].Line;

    /// <summary>A column's different parts from the top down.</summary>
    public List<string> PartsOf(int column) => [.. Parts.Select(line => line[column]).Where(part => part.Length > 0).Distinct()];

    /// <summary>What a row of headings calls itself at its left, as Geography does before the provinces. Empty if it does not.</summary>
    public string LabelOf(int row)
    {
        var labels = _lines[row].Cells.Take(LabelColumns).Where(cell => cell.Length > 0);
        return labels.LastOrDefault(label => !Names.Cells.Contains(label), "");
    }

    /// <summary>The columns for which a name is one of the parts, or several of them in their order.</summary>
    public List<int> ColumnsCalled(string name)
    {
        var wanted = NameIndex.Fold(name);
        bool Spells(List<string> parts, int from, string start) =>
            Enumerable.Range(from, parts.Count - from).Any(next =>
            {
                var joined = $"{start} {parts[next]}";
                return NameIndex.Fold(joined) == wanted || Spells(parts, next + 1, joined);
            });
        return Parts.Length < 2 ? [] : [.. Columns.Where(column => Spells(PartsOf(column), 0, ""))];
    }

    /// <summary>A spanning heading stands in the first of its columns, and ends where one above it does.</summary>
    private string[][] SpreadSpans(MergedCells? merged)
    {
        string[][] parts = [.. _lines.Select(line => Columns.Select(column => line[column]).ToArray())];
        for (var row = 0; row < parts.Length - 1; row++)
        {
            for (var column = _lines[row][0].Length > 0 ? 2 : 1; column < _width; column++)
            {
                var isUnderSame = parts.Take(row).All(above => above[column] == above[column - 1]);
                var hasOwnBelow = _lines.Skip(row + 1).Any(below => below[column].Length > 0);
                var isOutside = merged?.LeavesOut(_lines[row].Line, column) == true;
                if (parts[row][column].Length == 0 && isUnderSame && hasOwnBelow && !isOutside)
                    parts[row][column] = parts[row][column - 1];
            }
        }
        return parts;
    }

    private string Lowest(int column) => _lines.Select(line => line[column]).LastOrDefault(cell => cell.Length > 0, "");

    /// <summary>A column takes its lowest heading. Where that is not its own, the ones above come first, as in "Maize Area".</summary>
    private string[] JoinedNames()
    {
        string[] names = [.. Columns.Select(Lowest)];
        foreach (var line in _lines.Reverse().Skip(1))
        {
            var shared = Shared(names);
            foreach (var column in Columns.Where(column => shared.Contains(names[column])))
            {
                var over = line.Cells.Take(column + 1).LastOrDefault(cell => cell.Length > 0, "");
                if (over != names[column])
                    names[column] = $"{over} {names[column]}".Trim();
            }
        }
        return names;
    }

    /// <summary>One row if that tells all columns apart. Else each takes as few parts as do, from the lowest that says anything.</summary>
    private string[] ShortestNames(int mainLine)
    {
        string[] names = [.. Columns.Select(Lowest)];
        if (CellKinds.IsUnitLabel(names[0]))
            names[0] = PartsOf(0)[0];
        var figures = Columns.Skip(LabelColumns).Where(column => names[column].Length > 0).ToList();
        int CountIn(string[] line) => figures.Select(column => line[column]).Where(part => part.Length > 0).Distinct().Count();
        if (Parts.Prepend(Parts[mainLine]).FirstOrDefault(line => CountIn(line) == figures.Count) is { } telling)
        {
            figures.ForEach(column => names[column] = telling[column]);
            return names;
        }

        var varying = Array.FindAll(Parts, line => CountIn(line) > 1);
        var unused = figures.ToDictionary(column => column, column => new Stack<string>(TellingParts(varying, column)));
        foreach (var column in figures)
            names[column] = unused[column].TryPop(out var lowest) ? lowest : names[column];
        for (var round = 1; round < varying.Length; round++)
        {
            var shared = Shared(names);
            foreach (var column in figures.Where(column => shared.Contains(names[column]) && unused[column].Count > 0))
                names[column] = $"{unused[column].Pop()} {names[column]}";
        }
        return names;
    }

    /// <summary>"Wald" over "Insgesamt" is the column of forest.</summary>
    private static List<string> TellingParts(string[][] lines, int column)
    {
        var parts = lines.Select(line => line[column]).Where(part => part.Length > 0).ToList();
        while (parts.Count > 1 && WholeOfAbove().IsMatch(parts[^1]))
            parts.RemoveAt(parts.Count - 1);
        return parts;
    }

    private static HashSet<string> Shared(string[] names) =>
        [.. names.CountBy(name => name).Where(name => name.Value > 1 && name.Key.Length > 0).Select(name => name.Key)];

    [GeneratedRegex("^(insgesamt|zusammen)$", RegexOptions.IgnoreCase)]
    private static partial Regex WholeOfAbove();
}
