namespace Raster.Downscale.Formats.Tables;

/// <summary>Where a header stands among a file's rows that are not empty. <see cref="Top"/> is -1 if there is no row.</summary>
internal sealed record HeaderPlace(int Top, int Last, Headings Headings);

/// <summary>Finds a table's header among the first rows of a file.</summary>
internal sealed class HeaderSearch(IReadOnlyList<string> expectedColumns)
{
    public const int RowsSearched = 200;

    private const int MostRepeatingLines = 4;

    // A small number may be a column's position, and would be found among the ids.
    private readonly HashSet<string> _expected =
    [
        .. expectedColumns.Select(NameIndex.Fold).Where(name => name.Length > 3 || !name.All(char.IsAsciiDigit)),
    ];

    public MergedCells? Merged { get; set; }

    public int ExpectedCount => _expected.Count;

    public bool Expects(string heading) => _expected.Contains(NameIndex.Fold(heading));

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
            return new HeaderExtent(this, rows, above, above).Grow();
        return new HeaderExtent(this, rows, best.Top, best.Last).Grow();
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
