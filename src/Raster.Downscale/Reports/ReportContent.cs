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

    // The maps of the run's layers, and after each interval's bounds those of its width.
    private readonly List<LayerMaps> _shown = [];

    /// <summary>Unless the report is wanted, the maps leave no previews.</summary>
    public ReportContent(IReadOnlyList<Step> steps, bool isWanted)
    {
        (_steps, _levels) = (steps, steps.ToDictionary(step => step.Name, step => step.Span?[0]));
        var layers = steps.SelectMany(step => step.Layers.Concat(step.Exports)).ToList();
        var bounds = layers.Where(layer => layer.BoundOf is not null).GroupBy(layer => layer.BoundOf);

        // An allocation lists its lower bounds before its upper ones.
        var lowOf = bounds.ToDictionary(pair => pair.Last(), pair => pair.First());
        List<LayerResult> sharers = [.. layers, .. lowOf.Keys];
        var most =
            !isWanted ? 0
            : sharers.Sum(layer => layer.Keys.Count) <= MostMaps ? MostMaps
            : Math.Max(1, MostMaps / sharers.Count);

        // A layer with few maps, such as the sum over systems, is looked at most and gets more room for each.
        double Share(LayerResult layer) => Math.Sqrt(Math.Clamp(layer.Keys.Count, 1, Math.Max(1, most)));
        var unit = (MapBytes - ErrorBytes()) / sharers.Sum(Share);
        LayerMaps MapsOf(LayerResult layer, LayerResult? less) =>
            new(layer, (int)(unit / Share(layer)), Math.Min(most, layer.Keys.Count), less);

        Maps = layers.ToDictionary(layer => layer, layer => MapsOf(layer, less: null));
        foreach (var layer in layers)
        {
            _shown.Add(Maps[layer]);
            if (lowOf.TryGetValue(layer, out var low))
                _shown.Add(MapsOf(layer, low));
        }
    }

    public Dictionary<LayerResult, LayerMaps> Maps { get; }

    /// <summary>The exhibits of one kind, with their steps' names.</summary>
    public IEnumerable<(string Step, T Exhibit)> Exhibits<T>()
        where T : Exhibit
    {
        foreach (var step in _steps)
        {
            if (step.Exhibit is T exhibit)
                yield return (step.Name, exhibit);
        }
    }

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
                    var (_, scores, observed, _, _) = (Comparison)step.Exhibit!;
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
        var priors = _steps
            .Where(step => step.Exhibit is Effects)
            .SelectMany(step => step.Layers.Concat(step.Dependencies.Results))
            .ToHashSet();
        var room = PlotCells / Math.Max(1, Exhibits<Exhibit>().Count());
        var compared = Exhibits<Comparison>().Select(own => own.Exhibit.Observed.Level).OfType<ZoneLevel>().ToList();
        var errorRoom = ErrorMaps.MostBytes / Math.Max(1, compared.Count);
        var drawn = levels.Where(level => compared.Contains(level) || (Maps.Count > 0 && level.Ids is not ["all"])).ToList();
        var tables = _steps.SelectMany(ReportTables.Of).ToList();
        return new
        {
            // The page opens on the first, and a learned prior or its base would pass for the result.
            Layers = _shown.OrderBy(maps => priors.Contains(maps.Layer)).Select(maps => Layer(maps, drawn, workers)).ToList(),
            Outlines = drawn.Select(level => Outlines.Of(level, Vertices / drawn.Count, workers)).OfType<Outlines>().ToList(),
            Comparisons = Exhibits<Comparison>().Select(own => Compared(own.Step, own.Exhibit, room, errorRoom)),
            Effects = Exhibits<Effects>().Select(own => EffectPlots.Of(own.Step, own.Exhibit, room)),
            Series = Exhibits<TimeSeries>().Select(own => Series(own.Step, own.Exhibit, room)),
            Tables = tables.Select(sheet => ReportTables.Rows(sheet, TableCells / tables.Count)),
        };
    }

    /// <summary>The most that the maps of errors can take, which the other maps leave to them.</summary>
    private long ErrorBytes()
    {
        var bytes = 0L;
        foreach (var (_, (pairs, _, observed, _, _)) in Exhibits<Comparison>())
        {
            var figuresPerZone = observed.Keys.Count * (pairs.Header.Length - observed.Keys.Names.Length - 1L);
            bytes += sizeof(float) * figuresPerZone * (observed.Level?.Count ?? 0);
        }
        return Math.Min(ErrorMaps.MostBytes, bytes);
    }

    private static object Layer(LayerMaps maps, List<ZoneLevel> drawn, Workers workers)
    {
        var (layer, grid) = (maps.Layer, maps.Layer.Level.Pieces.Grid);
        return new
        {
            Name = maps.IsDifference ? $"{layer.BoundOf!.Name}: interval width" : layer.Name,
            Unit = layer.Quantity.Unit.Label,
            layer.IsAmount,
            Interval = layer.BoundOf is { } of ? new { Of = of.Name, of.Draws!.Probability, IsWidth = maps.IsDifference } : null,
            Keys = layer.Keys.Names,
            layer.Keys.Count,
            Level = drawn.Find(layer.Level.IsIn)?.Name,
            HasOutlines = drawn.Exists(level => level.Pieces.Grid == grid),
            Grid = MapFrame.Of(grid),
            Extent = MapFrame.Of(maps.Extent),
            Maps = workers.Map(maps.PreviewCount, maps.Preview),
        };
    }

    private static object Compared(string step, Comparison comparison, int room, int errorRoom) =>
        new
        {
            Step = step,
            Keys = comparison.Observed.Keys.Names,
            Observed = comparison.Observed.Name,
            Unit = comparison.Observed.Unit.Label,
            comparison.Interval,
            Pairs = ReportTables.Rows(comparison.Pairs, room, spreads: true),
            Scores = ReportTables.Rows(comparison.Scores, room / 4),
            Errors = ErrorMaps.Of(comparison, errorRoom),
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
                        Values = zones
                            .Select(zone => values[zone])
                            .Prepend(counted.Sum(zone => values[zone]))
                            .Select(ReportTables.Rounded),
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
