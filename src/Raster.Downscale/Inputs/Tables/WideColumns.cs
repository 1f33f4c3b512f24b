using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Tells a wide table's columns of figures from the names and codes beside them, by their content or their heading.</summary>
internal sealed class WideColumns(TableSettings settings, TextTable text, bool usesHeadings)
{
    /// <summary>The columns to read, and those of figures that 'ignore' leaves out. One that 'where' asks for is always read.</summary>
    /// <param name="labels">The columns that the settings use otherwise.</param>
    /// <param name="ignored">Those under 'ignore'.</param>
    /// <param name="notes">The table's notes.</param>
    public (List<int> Read, List<int> Ignored) Find(int[] labels, int[] ignored, SubjectNotes notes)
    {
        var asked = (settings.Where ?? []).Where(entry => IsAcross(entry.Name)).SelectMany(entry => entry.Value);
        var askedFor = asked.Select(value => NameIndex.Fold(value.Value)).ToHashSet();
        bool IsAskedFor(int column) => askedFor.Contains(NameIndex.Fold(text.Header[column]));

        var others = Enumerable.Range(0, text.Header.Cells.Length).Except(labels).Where(column => !IsFiller(column)).ToList();
        var figures = others.FindAll(column => IsAskedFor(column) || HoldsFigures(column));
        if (askedFor.Count == 0 && !settings.Across.Any(HeadingPattern.IsPattern))
            NoteSkipped([.. others.Except(figures).Except(ignored)], notes);

        var left = figures.FindAll(column => ignored.Contains(column) && !IsAskedFor(column));
        if (left.Count == figures.Count)
            throw text.File.Error("has no columns of numbers to read across.");
        return ([.. figures.Except(left)], left);
    }

    private bool IsAcross(Text name) => settings.Across.Any(key => key.Value == name.Value);

    private void NoteSkipped(List<int> skipped, SubjectNotes notes)
    {
        if (skipped.Count == 0)
            return;
        string Name(int column) =>
            text.Header[column].Length > 0 ? $"'{text.Header[column]}'" : $"column {column + 1}, which has no heading";
        var key = settings.Across is [var only] ? $"{only} " : "";
        notes.Add($"these columns were not taken for {key}figures and were skipped: {Words.List(skipped.Select(Name))}.");
    }

    /// <summary>An empty column with no heading of its own. Eurostat has one for flags after each year's.</summary>
    private bool IsFiller(int column)
    {
        var headings = text.Headings;
        var isOnlySpanned = usesHeadings && column > 0 && headings.PartsOf(column).Count < headings.PartsOf(column - 1).Count;
        return (text.Header[column].Length == 0 || isOnlySpanned) && !ColumnNames.HasCells(column, text);
    }

    private bool HoldsFigures(int column)
    {
        var heading = text.Header[column];
        var isIdaho = heading == "ID" && settings.Id.Any(IsAcross);
        if (heading.Length == 0 || (ColumnNames.IsDescriptive(heading) && !isIdaho))
            return false;
        if (text.IsAttributes && ColumnNames.IsOfGis(heading))
            return false;
        if (usesHeadings && text.Headings.Parts.Length > 1 && column < text.Headings.LabelColumns)
            return false;

        var style = NumberStyle.Of('.', settings.Missing, settings.Zero);
        var hasNoDigits = text.Rows.TrueForAll(row => !row[column].Any(char.IsAsciiDigit) || CellKinds.IsDate(row[column]));
        return !(hasNoDigits && text.Rows.Exists(row => row[column] != PendingFormulas.Mark && style.Parse(row[column]) is null));
    }
}
