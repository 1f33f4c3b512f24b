namespace Raster.Downscale.Formats.Tables;

/// <summary>
/// Takes in the rows of headings above and below a header's main ones. They have words or years over the columns of figures.
/// </summary>
internal sealed class HeaderExtent
{
    private const int MostLines = 8;
    private const int RowsSampled = 30;

    private readonly HeaderSearch _search;
    private readonly List<TextRow> _rows;
    private readonly (int Top, int Last) _main;
    private readonly SortedSet<int> _figures;
    private readonly bool _isStatCan;
    private int _top;
    private int _last;

    public HeaderExtent(HeaderSearch search, List<TextRow> rows, int top, int last)
    {
        _search = search;
        _rows = rows;
        _main = (top, last);
        _top = top;
        _last = last;
        _figures = FigureColumns(rows, last);
        _isStatCan = StatCanMarks.AreIn(rows);
    }

    private Headings Current =>
        new(_rows[_top..(_last + 1)], _figures.Contains, (_top, _last) == _main ? null : _main.Last - _top, _search.Merged);

    private bool HasRoom => _last - _top + 1 < MostLines;

    public HeaderPlace Grow()
    {
        while (HasRoom && _last + 1 < _rows.Count && BelongsBelow(_rows[_last + 1]))
            _last++;
        while (HasRoom && _top > 0 && _rows[_top - 1].Line + 1 == _rows[_top].Line && BelongsAbove(_rows[_top - 1]))
            _top--;
        return new HeaderPlace(_top, _last, Current);
    }

    /// <summary>The columns other than the first that hold mostly figures in the first rows below a header.</summary>
    private static SortedSet<int> FigureColumns(List<TextRow> rows, int last)
    {
        var sample = rows.Skip(last + 1).Where(CellKinds.HasData).Take(RowsSampled).ToList();
        var width = sample.Count == 0 ? 1 : sample.Max(row => row.Cells.Length);
        bool HoldsFigures(int column) =>
            2 * sample.Count(row => CellKinds.IsFigure(row[column])) > sample.Count(row => row[column].Length > 0);
        return [.. Enumerable.Range(1, width - 1).Where(HoldsFigures)];
    }

    private bool BelongsBelow(TextRow row)
    {
        var hasId =
            row[0].Length > 0 && (CellKinds.IsFigure(row[0]) || _rows.Exists(other => other[0] == row[0] && CellKinds.HasData(other)));
        if (hasId || !MayBeHeadings(row))
            return false;
        if (_isStatCan || HasMissingName(row))
            return true;

        // Under complete headings, only a row of units or the like is one more, and 2000 is a figure.
        var hasYears = OverFigures(row).Exists(CellKinds.IsFigure);
        var alike = ColumnsAlike();
        if (alike.Count == 0)
            return !hasYears && (!HasLabel(row) || CellKinds.IsUnitLabel(row[0]));
        return !hasYears || row[0].Length == 0 || alike.TrueForAll(column => row[column].Length > 0);
    }

    private bool BelongsAbove(TextRow row)
    {
        if (!MayBeHeadings(row))
            return false;
        if (_isStatCan || HasMissingName(row) || ColumnsAlike().Count > 0)
            return true;

        var headsEveryColumn = _figures.Count > 1 && OverFigures(row).Count == _figures.Count;
        return !HasLabel(row) && (headsEveryColumn || _rows[_top][0].Length == 0);
    }

    private List<string> OverFigures(TextRow row) => [.. _figures.Select(column => row[column]).Where(cell => cell.Length > 0)];

    private bool MayBeHeadings(TextRow row) =>
        OverFigures(row) is { Count: > 0 } cells && cells.TrueForAll(cell => !CellKinds.IsFigure(cell) || CellKinds.IsYear(cell));

    private bool HasLabel(TextRow row) => row.Cells.Where((_, column) => !_figures.Contains(column)).Any(cell => cell.Length > 0);

    /// <summary>Whether a row has a heading that the settings name, and only one of it and the header has any over the ids.</summary>
    private bool HasMissingName(TextRow row) =>
        (row[0].Length == 0 || _rows[_top][0].Length == 0)
        && row.Cells.Any(_search.Expects)
        && _search.Hits(Current) < _search.ExpectedCount;

    /// <summary>The columns of figures that share a heading, or have none though they lie right of one that has.</summary>
    private List<int> ColumnsAlike()
    {
        var names = Current.Names;
        var headed = _figures.Where(column => column < names.Cells.Length).SkipWhile(column => names[column].Length == 0).ToList();
        var counts = headed.CountBy(column => names[column]).ToDictionary();
        return headed.Count == 0 ? [.. _figures] : headed.FindAll(column => names[column].Length == 0 || counts[names[column]] > 1);
    }
}
