using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Splits a file such as SIDRA's, which has a table for each variable, where the header starts anew.</summary>
internal static partial class StackedTables
{
    /// <summary>Empty if the file is one table, be it in pages. The titles of later pages are then taken out of the rows.</summary>
    public static List<NamedRows> In(List<TextRow> rows, HeaderPlace header, SubjectNotes notes)
    {
        var tops = HeaderTops(rows, header);
        if (tops.Count < 2)
            return [];

        var hasTitles = tops[0] > 0;
        var lines = header.Last - header.Top + 1;
        var laterStarts = tops.Zip(tops.Skip(1), (before, top) => Math.Max(before + lines, TitleStart(rows, top, hasTitles)));
        int[] starts = [0, .. laterStarts, rows.Count];
        var titles = tops.Select((top, index) => rows[starts[index]..top].ConvertAll(TextOf)).ToList();
        bool HasOtherHeadings(int top) =>
            !rows.Skip(top).Take(lines).Select(TextOf).SequenceEqual(rows.Skip(tops[0]).Take(lines).Select(TextOf));
        if (!titles.Skip(1).Any(own => own.Count > 0 && !own.SequenceEqual(titles[0])) && !tops.Exists(HasOtherHeadings))
            return [];

        var names = NamesOf(titles);
        var bodies = tops.Select((top, index) => rows[Math.Min(top + lines, starts[index + 1])..starts[index + 1]]).ToList();
        var areContinued = titles.Skip(1).All(own => own.Exists(Continued().IsMatch));
        if (!tops.Exists(HasOtherHeadings) && (areContinued || !RepeatRows(bodies)))
        {
            var note =
                $"the {tops.Count} parts under one header were read as one table: {Words.List(names.Where(name => name.Length > 0))}.";
            if (areContinued)
                notes.Add(note);
            else
                notes.Warn(note + " Check that their figures are of one kind.");
            foreach (var (index, top) in tops.Index().Skip(1).Reverse())
                rows.RemoveRange(starts[index], top - starts[index]);
            return [];
        }

        return
        [
            .. tops.Select(
                (top, index) =>
                    new NamedRows(
                        names[index].Length > 0 ? names[index] : $"the table on line {rows[top].Line}",
                        rows[starts[index]..starts[index + 1]]
                    )
            ),
        ];
    }

    public static string TextOf(TextRow row) => string.Join(' ', row.Cells.Where(cell => cell.Length > 0));

    /// <summary>Tables of several variables have the same zones and keys, and the pages of one do not.</summary>
    private static bool RepeatRows(List<List<TextRow>> bodies)
    {
        static string Labels(TextRow row) =>
            string.Join('\0', row.Cells.Where((cell, column) => column == 0 || (cell.Length > 0 && !CellKinds.IsFigure(cell))));
        var labels = bodies.SelectMany(body => body.Where(CellKinds.HasFigures).Select(Labels).Distinct()).ToList();
        return labels.Distinct().Count() < labels.Count;
    }

    private static List<int> HeaderTops(List<TextRow> rows, HeaderPlace header)
    {
        var first = rows[header.Top];
        bool IsHeading(TextRow row) =>
            row[0] == first[0]
            && (first[0].Length > 0 ? row.FilledCells > 1 : row.Cells.AsSpan().SequenceEqual(first.Cells))
            && !CellKinds.HasData(row);

        var tops = new List<int>();
        for (var at = 0; at < rows.Count; at++)
        {
            if (!IsHeading(rows[at]))
                continue;
            if (at >= header.Top || rows.Take(header.Top).Skip(at).Any(CellKinds.HasData))
                tops.Add(at);
            at += header.Last - header.Top;
        }
        return tops;
    }

    /// <summary>Where the first table has no title, a lone name above a header may be a zone whose figures are empty.</summary>
    private static int TitleStart(List<TextRow> rows, int top, bool firstHasTitles)
    {
        bool IsTitle(TextRow row) =>
            row.FilledCells <= 2
            && !CellKinds.HasFigures(row)
            && !Footnotes.StartAt(row)
            && (firstHasTitles || CellKinds.LooksLikeProse(TextOf(row)));

        var start = top;
        while (start > 0 && IsTitle(rows[start - 1]))
            start--;
        return start;
    }

    /// <summary>What each table's titles have that not all have, less a start that they share, such as "Variável - ".</summary>
    private static List<string> NamesOf(List<List<string>> titles)
    {
        var names = titles.ConvertAll(own => string.Join(' ', own.Where(title => !titles.TrueForAll(other => other.Contains(title)))));
        foreach (var separator in new[] { " - ", ": " })
        {
            var end = names[0].IndexOf(separator, StringComparison.Ordinal) + separator.Length;
            if (end > separator.Length && names.TrueForAll(name => name.StartsWith(names[0][..end], StringComparison.Ordinal)))
                return names.ConvertAll(name => name[end..]);
        }
        return names;
    }

    [GeneratedRegex(@"\b(cont\b|continu|fortsetzung|suite\b|page \d|seite \d|p[aá]gina \d)", RegexOptions.IgnoreCase)]
    private static partial Regex Continued();
}
