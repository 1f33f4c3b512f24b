using Raster.Downscale.Expressions;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Inputs.Zones;

namespace Raster.Downscale.Steps;

internal enum Statistic
{
    Sum,
    Mean,
}

internal sealed record AggregateSettings : Settings
{
    public required Text Layer { get; init; }

    public required Text Zones { get; init; }

    public Statistic Statistic { get; init; }
}

/// <summary><c>aggregate</c>: a layer's sum, or its mean by area, in each zone of a level.</summary>
internal sealed class AggregateStep : Step
{
    private readonly Statistic _statistic;
    private readonly Field[] _fields;
    private readonly ZoneSums _sums;
    private readonly Table _table;

    public AggregateStep(string name, AggregateSettings settings, Catalog catalog)
        : base(name, catalog)
    {
        var (scope, problems) = (new Scope(catalog), new ProblemList());
        var layer = problems.Try(() => scope.Bind(settings.Layer))!;
        var target = problems.Try(() => catalog.Levels.Get(settings.Zones))!;
        problems.ThrowIfAny();

        var keys = scope.KeySpaceOf(layer, settings.Layer.Place);
        (_statistic, _fields) = (settings.Statistic, layer.ForAll(keys));
        var source = _fields[0] is TableField table ? table.Level : Catalog.LevelToSum(_fields, target);
        catalog.Prepare(_fields, source);
        _sums = new ZoneSums(source, target, catalog);
        Tables.Add(_table = new Table(name, target, target.Ids, keys, _fields[0].Unit) { IsFromStep = true });
    }

    public override StepReport Check() => StepReport.Nothing;

    public override StepReport Run()
    {
        Catalog.Workspace.Stages.Begin(Name);
        var level = _table.Level!;
        var (partlyUnknown, empty) = (new double[level.Count], new SortedSet<int>());
        for (var combination = 0; combination < _fields.Length; combination++)
        {
            var values = _sums.Evaluate(_fields[combination]);
            if (_statistic == Statistic.Sum && _fields[combination] is TableField table && table.Level == _sums.Source)
                SpreadByArea(values, table.Level);
            foreach (var (zone, sum) in _sums.Of(values).Index())
            {
                _table.Values[combination][zone] = _statistic == Statistic.Sum ? sum.Sum : sum.Mean;
                if (double.IsNaN(sum.Sum))
                    empty.Add(zone);
                else
                    partlyUnknown[zone] = Math.Max(partlyUnknown[zone], sum.UnknownShare);
            }
        }

        var statistic = _statistic == Statistic.Sum ? "sum" : "mean";
        if (empty.Count > 0)
            Note($"values are left empty where the layer has none in a whole {level.Name}: {Words.List(empty.Select(zone => level.Labels[zone]))}.");
        if (level.Worst(partlyUnknown) is { } partly)
            Note($"the layer has no value in part of {partly}. The {statistic} covers the rest.");
        return new StepReport([$"{Words.Count(_fields.Length, statistic)} for each of {Words.Count(level.Count, "zone")} ({level.Name})"], []);
    }

    /// <summary>Each piece holds its zone's whole figure. To add up a table is to count each figure once, not once a cell.</summary>
    private void SpreadByArea(double[][] values, ZoneLevel level)
    {
        foreach (var (zone, areas) in _sums.CellAreas.Index())
        {
            var size = areas.Zip(level.Pieces.Zones[zone].Fractions, (area, fraction) => area * fraction).Sum();
            for (var piece = 0; piece < areas.Length; piece++)
                values[zone][piece] *= areas[piece] / size;
        }
        if (level != _table.Level && !level.IsWithin(_table.Level!))
            Note($"the figure of each {level.Name} was shared among the zones by land area.");
    }
}
