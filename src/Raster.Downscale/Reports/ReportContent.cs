using System.Globalization;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Reports.Maps;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Reports;

/// <summary>The maps, plots and tables of the report, each cut to its share of a file that can still be mailed.</summary>
internal sealed class ReportContent
{
    private const int MapBytes = 12_000_000,
        MostMaps = 1500,
        Vertices = 300_000,
        PlotCells = 300_000,
        TableCells = 150_000;

    private readonly IReadOnlyList<Step> _steps;
    private readonly Dictionary<string, ZoneLevel?> _levels;

    /// <summary>Unless the report is wanted, the maps leave no previews.</summary>
    public ReportContent(IReadOnlyList<Step> steps, bool isWanted)
    {
        (_steps, _levels) = (steps, steps.ToDictionary(step => step.Name, step => step.Span?[0]));
        var layers = steps.SelectMany(step => step.Layers.Concat(step.Exports)).ToList();
        var most =
            !isWanted ? 0
            : layers.Sum(layer => layer.Keys.Count) <= MostMaps ? MostMaps
            : Math.Max(1, MostMaps / layers.Count);

        // A layer with few maps, such as the sum over systems, is looked at most and gets more room for each.
        double Share(LayerResult layer) => Math.Sqrt(Math.Clamp(layer.Keys.Count, 1, Math.Max(1, most)));
        var unit = MapBytes / layers.Sum(Share);
        Maps = layers.ToDictionary(
            layer => layer,
            layer => new LayerMaps(layer, (int)(unit / Share(layer)), Math.Min(most, layer.Keys.Count))
        );
    }

    public Dictionary<LayerResult, LayerMaps> Maps { get; }

    /// <summary>
    /// For each step that validates, for how many keys the estimate's mean error is below every baseline's, and for which it
    /// is not.
    /// </summary>
    public List<(string Step, int Wins, List<string> Lost)> AgainstBaselines() =>
        [
            .. _steps
                .Where(step => step.Exhibit is Comparison)
                .Select(step =>
                {
                    var (_, scores, observed) = (Comparison)step.Exhibit!;
                    var column = Array.LastIndexOf(scores.Header, "mae") - observed.Keys.Names.Length - 1;
                    var errors = scores
                        .Rows.GroupBy(row => string.Join(' ', row.Labels.SkipLast(1)), row => row.Numbers.ElementAt(column))
                        .Where(own => own.Count() > 1 && own.All(double.IsFinite))
                        .ToList();

                    // An estimate that is its own baseline differs from it by rounding.
                    var lost = errors.Where(own => own.First() > 1.0001 * own.Skip(1).Min()).Select(own => own.Key).ToList();
                    return (step.Name, errors.Count(own => own.First() < 0.9999 * own.Skip(1).Min()), lost);
                }),
        ];

    /// <summary>One of a step's zones with its name, if it has one.</summary>
    public string LabelOf(string step, string id) =>
        _levels.GetValueOrDefault(step) is { } level && level.Index.Find(id) is >= 0 and var zone ? level.Labels[zone] : id;

    /// <summary>What the page's scripts are given.</summary>
    public object Gather(IEnumerable<ZoneLevel> levels, Workers workers)
    {
        var exhibits = _steps.Where(step => step.Exhibit is not null).ToList();
        var room = PlotCells / Math.Max(1, exhibits.Count);
        var drawn = Maps.Count == 0 ? [] : levels.Where(level => level.Ids is not ["all"]).ToList();
        var tables = _steps.SelectMany(step => step.Tables.Select(Wide).Concat(step.Sheets.Where(sheet => sheet.IsWritten))).ToList();
        return new
        {
            Layers = Maps.Values.Select(maps => Layer(maps, drawn, workers)).ToList(),
            Outlines = drawn.Select(level => Outlines.Of(level, Vertices / drawn.Count, workers)).OfType<Outlines>().ToList(),
            Comparisons = exhibits.Select(step => step.Exhibit is Comparison own ? Compared(step.Name, own, room) : null).OfType<object>(),
            Series = exhibits.Select(step => step.Exhibit is TimeSeries own ? Series(step.Name, own, room) : null).OfType<object>(),
            Tables = tables.Select(sheet => Rows(sheet, TableCells / tables.Count)),
        };
    }

    private static double? Rounded(double value) =>
        double.IsFinite(value) ? double.Parse(value.ToString("g6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : null;

    private static object Layer(LayerMaps maps, List<ZoneLevel> drawn, Workers workers)
    {
        var (layer, grid) = (maps.Layer, maps.Layer.Level.Pieces.Grid);
        return new
        {
            layer.Name,
            Unit = layer.Quantity.Unit.Label,
            layer.IsAmount,
            Keys = layer.Keys.Names,
            layer.Keys.Count,
            Level = drawn.Find(layer.Level.IsIn)?.Name,
            HasOutlines = drawn.Exists(level => level.Pieces.Grid == grid),
            Grid = new
            {
                grid.West,
                grid.North,
                grid.CellWidth,
                grid.CellHeight,
                grid.Crs.IsGeographic,
            },
            Extent = new
            {
                maps.Extent.Col,
                maps.Extent.Row,
                maps.Extent.Cols,
                maps.Extent.Rows,
            },
            Maps = workers.Map(maps.PreviewCount, maps.Preview),
        };
    }

    /// <summary>As many rows as there is room for: the first ones, or else some from all over.</summary>
    private static object Rows(Sheet sheet, int room, bool spreads = false)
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

    private static Sheet Wide(Table table)
    {
        const int MostColumns = 60;
        var shown = Enumerable.Range(0, Math.Min(table.Keys.Count, MostColumns)).ToList();
        var about = new[] { table.Unit.Label, shown.Count < table.Keys.Count ? $"first {shown.Count} of {table.Keys.Count} columns" : null }
            .OfType<string>()
            .ToList();
        var sheet = new Sheet(
            table.Name + (about.Count > 0 ? $" ({string.Join(", ", about)})" : ""),
            ["zone", .. shown.Select(k => table.Keys.Label(k) is [_, ..] label ? label : "value")]
        );
        sheet.Rows.AddRange(
            (table.Level?.Labels ?? table.Ids).Select((label, zone) => new OutputRow([label], shown.Select(k => table.Values[k][zone])))
        );
        return sheet;
    }

    private static object Compared(string step, Comparison comparison, int room) =>
        new
        {
            Step = step,
            Keys = comparison.Observed.Keys.Names,
            Observed = comparison.Observed.Name,
            Unit = comparison.Observed.Unit.Label,
            Pairs = Rows(comparison.Pairs, room, spreads: true),
            Scores = Rows(comparison.Scores, room / 4),
        };

    /// <summary>The sum of all zones comes first. A survey that lacks some zone has no sum.</summary>
    private static object Series(string step, TimeSeries series, int room)
    {
        var (result, history) = (series.Result, series.History);
        var zones = Enumerable.Range(0, Math.Clamp(room / (result.Keys.Count + history.Keys.Count), 0, result.Ids.Length)).ToList();
        var counted = Enumerable
            .Range(0, result.Ids.Length)
            .Where(zone => result.Values.Any(values => double.IsFinite(values[zone])))
            .ToList();
        IEnumerable<object> Points(Table table) =>
            table.Values.Select(
                (values, k) =>
                    new
                    {
                        Keys = table.Keys.Choice(k).Values,
                        Values = zones.Select(zone => values[zone]).Prepend(counted.Sum(zone => values[zone])).Select(Rounded),
                    }
            );

        return new
        {
            Step = step,
            Unit = result.Unit.Label,
            Time = series.TimeKey,
            Crop = series.CropKey,
            Others = result.Keys.Names.Except([series.TimeKey, series.CropKey]),
            Zones = zones.Select(zone => (result.Level?.Labels ?? result.Ids)[zone]),
            ZoneCount = result.Ids.Length,
            Estimated = Points(result),
            Surveyed = history.Keys.Names.Except(result.Keys.Names).Any() ? [] : Points(history),
        };
    }
}
