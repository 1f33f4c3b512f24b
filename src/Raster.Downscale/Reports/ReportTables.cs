using System.Globalization;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Reports;

/// <summary>Tables and sheets as the report holds them.</summary>
internal static class ReportTables
{
    private const int MostCombinations = 60;

    /// <summary>Bounds stand beside their values, and are no tables of their own.</summary>
    public static IEnumerable<Sheet> Of(Step step)
    {
        var bounds = step.Tables.SelectMany(table => PartsOf(table).Skip(1)).Select(part => part.Table);
        return step.Tables.Except(bounds).Select(Wide).Concat(step.Sheets.Where(sheet => sheet.IsWritten));
    }

    public static double? Rounded(double value) =>
        double.IsFinite(value) ? double.Parse(value.ToString("g6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : null;

    /// <summary>As many rows as there is room for: the first ones, or else some from all over.</summary>
    public static object Rows(Sheet sheet, int room, bool spreads = false)
    {
        var (count, most) = (sheet.Rows.Count, Math.Max(1, room / sheet.Header.Length));
        var rows = Enumerable
            .Range(0, Math.Min(count, most))
            .Select(row => sheet.Rows[spreads && count > most ? (int)((long)row * count / most) : row]);
        return new
        {
            sheet.Name,
            sheet.Header,
            Count = count,
            Rows = rows.Select(row => (object?[])[.. row.Labels, .. row.Numbers.Select(Rounded)]),
        };
    }

    private static (string Name, Table Table)[] PartsOf(Table table) =>
        table.Bounds is var (low, high) ? [("", table), ("low", low), ("high", high)] : [("", table)];

    /// <summary>A row for each zone, and a column for each combination of keys.</summary>
    private static Sheet Wide(Table table)
    {
        var shown = Math.Min(table.Keys.Count, MostCombinations);
        var parts = PartsOf(table);
        var columns = Enumerable
            .Range(0, shown)
            .SelectMany(k => parts.Select(part => (Name: $"{table.Keys.Label(k)} {part.Name}".Trim(), Values: part.Table.Values[k])))
            .ToList();
        var cut = shown < table.Keys.Count ? $"first {columns.Count} of {table.Keys.Count * parts.Length} columns" : null;
        var about = new[] { table.Unit.Label, cut }.OfType<string>().ToList();
        var sheet = new Sheet(
            table.Name + (about.Count > 0 ? $" ({string.Join(", ", about)})" : ""),
            ["zone", .. columns.Select(column => column.Name.Length > 0 ? column.Name : "value")]
        );
        var labels = table.Level?.Labels ?? table.Ids;
        sheet.Rows.AddRange(labels.Select((label, zone) => new OutputRow([label], columns.Select(column => column.Values[zone]))));
        return sheet;
    }
}
