namespace Raster.Downscale.Formats.Tables;

/// <summary>Where a header stands among a file's rows that are not empty. <see cref="Top"/> is -1 if there is no row.</summary>
internal sealed record HeaderPlace(int Top, int Last, Headings Headings);

/// <summary>Finds a table's header among the first rows of a file.</summary>
internal sealed class HeaderSearch(IReadOnlyList<string> expectedColumns)
{
    public const int RowsSearched = 200;

    private const int MostRepeatingLines = 4;
    private const int MostLines = 8;
    private const int RowsSampled = 30;

    // A small number may be a column's position, and would be found among the ids.
    private readonly HashSet<string> _expected =
    [
        .. expectedColumns.Select(NameIndex.Fold).Where(name => name.Length > 3 || !name.All(char.IsAsciiDigit)),
    ];

    public int ExpectedCount => _expected.Count;

    /// <summary>How many of the expected names the headings have.</summary>
    public int Hits(Headings headings)
    {
        var written = headings.Parts.SelectMany(line => line).Concat(headings.Names.Cells).Select(NameIndex.Fold).ToHashSet();
        return _expected.Count(name => written.Contains(name) || headings.ColumnsCalled(name).Count > 0);
    }

    /// <summary>The first header that has most of the expected headings and is about as wide as the rows below.</summary>
    public HeaderPlace In(List<TextRow> all)
    {
        var rows = all.GetRange(0, Math.Min(all.Count, RowsSearched));
        var candidates = new List<HeaderPlace>();
        var top = 0;
        while (top < rows.Count)
        {
            var lines = RepeatingLinesAt(rows, top);
            candidates.Add(new HeaderPlace(top, top + lines - 1, new Headings(rows.GetRange(top, lines), _ => false, null)));
            top += lines;
        }
        if (candidates.Count == 0)
            return new HeaderPlace(-1, -1, new Headings([], _ => false, null));

        var wideEnough = Math.Max(2, 0.7 * MedianWidth(rows));
        var best = candidates.MaxBy(own =>
        {
            var hits = Hits(own.Headings);
            var width = own.Headings.Names.FilledCells;
            return (hits, hits > 0 && !CellKinds.HasData(rows[own.Top]), width >= wideEnough, width > 1, -own.Top);
        })!;

        // Headings with none over the ids are narrower than the rows, so that the first row of figures wins in their place.
        var isFirstRow = best.Top > 0 && Hits(best.Headings) == 0 && rows[best.Top][0].Length > 0 && CellKinds.HasFigures(rows[best.Top]);
        var above = best.Top > 1 && YearRows.IsOne(rows[best.Top - 1]) ? best.Top - 2 : best.Top - 1;
        if (isFirstRow && rows[above][0].Length == 0 && !CellKinds.HasData(rows[above]))
            return Extend(rows, above, above);
        return Extend(rows, best.Top, best.Last);
    }

    /// <summary>Takes in the rows of headings above and below, which have words or years over the columns of figures.</summary>
    private HeaderPlace Extend(List<TextRow> rows, int top, int last)
    {
        var figures = FigureColumns(rows, last);
        var isPivot = StatCanMarks.AreIn(rows);
        var (mainTop, mainLast) = (top, last);
        Headings Current() =>
            new(rows.GetRange(top, last - top + 1), figures.Contains, (top, last) == (mainTop, mainLast) ? null : mainLast - top);

        bool Belongs(TextRow row, bool isBelow)
        {
            var cells = figures.Select(column => row[column]).Where(cell => cell.Length > 0).ToList();
            if (cells.Count == 0 || cells.Exists(cell => CellKinds.IsFigure(cell) && !CellKinds.IsYear(cell)))
                return false;
            if (
                isBelow
                && row[0].Length > 0
                && (CellKinds.IsFigure(row[0]) || rows.Exists(other => other[0] == row[0] && CellKinds.HasData(other)))
            )
            {
                return false;
            }

            var namesMore = row.Cells.Any(cell => _expected.Contains(NameIndex.Fold(cell))) && Hits(Current()) < _expected.Count;
            if (namesMore && (row[0].Length == 0 || rows[top][0].Length == 0))
                return true;

            // Figures that look like years are headings only if they give every column one.
            var alike = ColumnsAlike(Current(), figures);
            if (
                isPivot
                || (
                    alike.Count > 0
                    && (
                        !cells.Exists(CellKinds.IsFigure)
                        || !isBelow
                        || alike.TrueForAll(column => row[column].Length > 0)
                        || row[0].Length == 0
                    )
                )
            )
            {
                return true;
            }

            // Under complete headings, only a row of units or the like is one more, and 2000 is a figure.
            var isLabelled = Enumerable.Range(0, row.Cells.Length).Any(column => !figures.Contains(column) && row[column].Length > 0);
            var isFull = cells.Count > 1 && cells.Count == figures.Count;
            var hasHeadingOverIds = rows[top][0].Length > 0;
            return row[0].Length == 0 && !isLabelled && (isBelow ? !cells.Exists(CellKinds.IsFigure) : !hasHeadingOverIds || isFull);
        }

        while (last + 1 < rows.Count && last - top + 1 < MostLines && Belongs(rows[last + 1], isBelow: true))
            last++;
        while (top > 0 && last - top + 1 < MostLines && rows[top - 1].Line + 1 == rows[top].Line && Belongs(rows[top - 1], isBelow: false))
            top--;
        return new HeaderPlace(top, last, Current());
    }

    /// <summary>The columns of figures that share a heading, or have none though they lie right of one that has.</summary>
    private static List<int> ColumnsAlike(Headings headings, SortedSet<int> figures)
    {
        var names = headings.Names;
        var headed = figures.Where(column => column < names.Cells.Length).SkipWhile(column => names[column].Length == 0).ToList();
        var counts = headed.CountBy(column => names[column]).ToDictionary();
        return headed.Count == 0 ? [.. figures] : headed.FindAll(column => names[column].Length == 0 || counts[names[column]] > 1);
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

    /// <summary>The median number of filled cells in the rows that have figures; 2 if none has.</summary>
    private static int MedianWidth(List<TextRow> rows)
    {
        var widths = rows.Where(CellKinds.HasFigures).Select(row => row.FilledCells).Order().ToList();
        return widths.Count > 0 ? widths[widths.Count / 2] : 2;
    }

    /// <summary>How many lines a header that starts at a row, and repeats its first cell, would take.</summary>
    private static int RepeatingLinesAt(List<TextRow> rows, int top)
    {
        var lines = 1;
        while (top + lines < rows.Count && Repeats(rows[top + lines - 1], rows[top + lines]))
            lines++;
        if (lines is 1 or > MostRepeatingLines)
            return 1;

        // Rows of figures may share their first cell too, but then it tends to come back further down.
        var recurs = rows.Skip(top + lines).Any(row => row[0] == rows[top][0] && CellKinds.HasData(row));
        return recurs ? 1 : lines;
    }

    /// <summary>Eurostat's workbooks have the years on one line and GEO on the next.</summary>
    private static bool Repeats(TextRow above, TextRow below) =>
        (above[0].Length > 0 && above[0] == below[0] && below.FilledCells > 1 && !CellKinds.IsFigure(above[0]))
        || (above[0] == "TIME" && below[0].StartsWith("GEO (", StringComparison.Ordinal));
}
