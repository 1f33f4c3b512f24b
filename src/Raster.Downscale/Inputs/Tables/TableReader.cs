using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>
/// Reads a long or wide table: finds its columns, chooses its rows, and hands their figures to a <see cref="TableBuilder"/>.
/// </summary>
internal static class TableReader
{
    /// <summary>Bad rows and cells are added to the problems and left out, so that what uses the table can be checked as well.</summary>
    public static Table Read(string name, TableSettings settings, Func<Text, TableZones> zonesOf, Workspace workspace, ProblemList problems)
    {
        var file = workspace.Files.FindStatistics(settings.Path);
        if (PointReader.Applies(settings, file))
            return PointReader.Read(name, settings, workspace);

        var own = new ProblemList();
        var table = own.Try(() =>
        {
            var notes = new SubjectNotes(workspace.Notes, $"table {name}");
            var zones = settings.Zones is null ? null : own.Try(() => zonesOf(settings.Zones));
            var built = Open(name, settings, file, zones, workspace.Files, notes, own).Build(zones);
            return zones is null && settings.Zones is not null ? null : built;
        });
        problems.Try(own.ThrowIfAny);
        return table ?? throw PipelineException.AlreadyReported();
    }

    public static TableBuilder Open(
        string name,
        TableSettings settings,
        InputFile file,
        TableZones? zones,
        InputFiles files,
        SubjectNotes notes,
        ProblemList problems
    )
    {
        RefuseIncomplete(name, settings);
        var text = TableSource.Read(file, ExpectedHeadings(settings), settings, KnownWords(settings, zones), files, notes);
        if (settings is { Value: not null, Across.Length: > 0 } && text.Headings.Parts.Length < 2)
            throw NeedsValueOrAcross(name, settings);
        var columns = new TableColumns(settings, text, notes);
        text.CheckShape(problems, notes.Add);

        var cells = new NumberCells(name, settings, text, columns.Values, notes.Add);
        var units = new FigureUnits(name, settings, text, columns, notes);
        var account = new FigureAccount(notes);
        var rows = KeepRows(settings, text, columns, cells, units, account);
        problems.Try(() => columns.Filter.ReportUnmetValues(file.Name, notes.Warn));

        // An empty id is a row with no polygon, but without zones there is nothing to miss.
        var keys = columns.Keys.Where(label => !label.IsInHeadings).Select(label => label.Column).ToList();
        var ids = settings.Zones is null && settings.Unmatched == UnmatchedRows.Error ? columns.Ids.Select(label => label.Column) : [];
        KeyCells.RefuseEmpty(text, rows, ids.Concat(keys).Where(column => column >= 0), settings.Except, problems);
        if (rows.Count == 0)
        {
            problems.ThrowIfAny();
            throw file.Error(text.Rows.Count == 0 ? "has no rows below its header." : "has no row that 'where' and 'except' keep.");
        }

        var figures = new Figures(text, rows, columns.Values, cells.Read(rows, problems));
        units.Settle(figures, takesHeadings: columns.UsesHeadings);
        var renamings = (settings.Rename ?? []).ConvertAll(entry => new Renaming(
            entry.Name,
            columns.LabelOf(entry.Name),
            entry.Value,
            text,
            files,
            notes
        ));
        foreach (var column in keys.Union(columns.Averaged.Select(label => label.Column)).Where(column => column >= 0))
        {
            var renaming = renamings.Find(own => own.Label.Column == column);
            var asWritten = renaming is null ? rows : WithOwnNames(rows, column, renaming);
            KeyCells.SettleSpellings(text, asWritten, [column], problems, notes.Add);
        }
        var labels = new TableLabels(settings, columns, figures, renamings, notes);
        return new TableBuilder(name, settings, new TableParts(columns, figures, labels, units, account), notes, problems);
    }

    private static List<TextRow> WithOwnNames(List<TextRow> rows, int column, Renaming renaming)
    {
        var renamed = rows.Select(row => row[column]).Distinct().Where(value => renaming.Of(value) != value).ToHashSet();
        return rows.FindAll(row => !renamed.Contains(row[column]));
    }

    private static PipelineException NeedsValueOrAcross(string name, TableSettings settings) =>
        settings.Location.Error(
            $"'{name}' needs either 'value', the column of numbers, or 'across', for one column per crop, but not both."
        );

    private static void RefuseIncomplete(string name, TableSettings settings)
    {
        if (settings.Value is null && settings.Across.Length == 0)
            throw NeedsValueOrAcross(name, settings);
        if (settings.Crs is not null)
            throw settings.Crs.Location.Error("'crs' belongs to a table of points, which also has 'x' and 'y'.");
        if (settings.Zones is not null && settings.Id.Length == 0)
            throw settings.Location.Error($"'{name}' needs 'id', the column that names each row's {settings.Zones}.");
        if (settings.Unit is { } unit && (unit.Name is null) == (unit.Column.Length == 0))
        {
            throw unit.Location.Error(
                "'unit' takes a unit, as in unit: ha, or the column that has each row's, as in unit: {column: Unit}."
            );
        }

        if (settings.Sum.FirstOrDefault(column => settings.Mean.Any(other => other.Value == column.Value)) is { } both)
            throw both.Location.Error($"'{both}' is under both 'sum' and 'mean'. Choose one.");
    }

    private static List<string> ExpectedHeadings(TableSettings settings)
    {
        var across = settings.Across.SelectMany(entry => new HeadingPattern(entry).Keys);
        return [.. settings.By.Concat(settings.Id).Append(settings.Value).OfType<Text>().Select(column => column.Value).Except(across)];
    }

    private static IEnumerable<string> KnownWords(TableSettings settings, TableZones? zones)
    {
        var values = RowFilter.EntriesOf(settings.Where, settings.Except).SelectMany(entry => entry.Values);
        var written = TableColumns.NamesIn(settings).Concat(values).Concat(settings.Sheet).Select(text => text.Value);
        return written.Concat(zones?.Ids.Parts.SelectMany(parts => parts) ?? []);
    }

    /// <summary>What is dropped is added up as it goes, so that it need not be kept.</summary>
    private static List<TextRow> KeepRows(
        TableSettings settings,
        TextTable text,
        TableColumns columns,
        NumberCells cells,
        FigureUnits units,
        FigureAccount account
    )
    {
        if (columns.Filter.Conditions.Count == 0 && columns.Dropped.Count == 0)
            return [.. text.Rows];

        // What 'except' drops is more of the same, but 'where' and 'across' may choose among variables.
        void Drop(string setting, TextRow row, int column)
        {
            var declared = setting is "except" or "ignore" ? settings.Unit?.Name?.Value : null;
            account.DroppedBy(setting).Add(cells.Parse(row, column) ?? double.NaN, units.Stated(row, column) ?? declared ?? "");
        }

        var kept = new List<TextRow>();
        TextRow current = default;
        string CellOf(int column) => current[column];
        Func<int, string> cellOf = CellOf;
        foreach (var row in text.Rows)
        {
            current = row;
            var fate = columns.Filter.Judge(cellOf);
            var dropper = fate == RowFate.InExcept ? "except" : "where";
            foreach (var (setting, column) in columns.Dropped)
                Drop(fate == RowFate.Kept ? setting : dropper, row, column);
            if (fate == RowFate.Kept)
            {
                kept.Add(row);
                continue;
            }
            foreach (var column in columns.Values)
                Drop(dropper, row, column);
        }
        return kept;
    }
}
