using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Steps.Aggregate;

/// <summary><c>aggregate</c>: a layer's sum, or its mean by area, in each zone of a level.</summary>
internal sealed class AggregateStep : Step
{
    private readonly Statistic _statistic;
    private readonly Field[] _fields;
    private readonly ZoneSums _sums;
    private readonly SumBounds? _bounds;
    private readonly Table _table;

    public AggregateStep(string name, AggregateSettings settings, StepContext context)
        : base(name, context)
    {
        var (scope, problems) = (new Scope(context), new ProblemList());
        var layer = problems.Try(() => scope.Bind(settings.Layer))!;
        var target = problems.Try(() =>
            context.Level(settings.Zones ?? throw settings.Location.Error("'aggregate' needs 'zones' or 'grid'."))
        )!;
        problems.ThrowIfAny();

        var keys = scope.KeySpaceOf(layer, settings.Layer.Location);
        _statistic = settings.Statistic;
        _fields = settings.FieldsOf(layer, keys, context);
        var source = FieldLevels.ToSumOver(_fields, target);
        context.Prepare(_fields, source);
        _sums = new ZoneSums(source, target, context);
        if (_fields[0] is SpreadField && !source.IsIn(target))
            Note($"the figure of each {source.Name} was shared among the zones by land area.");
        var quantity = QuantityRules.Common([.. _fields.Select(field => field.Quantity)]);
        var kindOfSum = quantity.IsCellAmount ? Kind.Amount : Kind.Undeclared;
        var kind = _statistic == Statistic.Sum ? kindOfSum : Kind.Rate;
        Table NewTable(string own, (Table, Table)? bounds = null) =>
            new(own, target, target.Ids, keys, kind, quantity.Unit)
            {
                IsFromStep = true,
                Location = settings.Location,
                Bounds = bounds,
            };

        _bounds = _statistic == Statistic.Sum ? SumBounds.Of(_fields, settings.Layer, Note, Warn) : null;
        _table = NewTable(name, _bounds is null ? null : (NewTable($"{name}.low"), NewTable($"{name}.high")));
        Tables.AddRange(_table.Bounds is var (low, high) ? [_table, low, high] : [_table]);
    }

    public override bool CopesWithGaps => _sums.SeesGaps;

    public override StepReport Check() => StepReport.Nothing;

    public override StepReport Run(Part part)
    {
        Context.Workspace.Progress.Begin(Name);
        var level = _table.Level!;
        var (partlyUnknown, empty) = (new double[level.Count], new SortedSet<int>());
        for (var combination = 0; combination < _fields.Length; combination++)
        {
            var values = _sums.Evaluate(_fields[combination]);
            var known = _statistic == Statistic.Mean && _fields[combination].KnownShare is { } share ? _sums.Evaluate(share) : null;
            foreach (var (zone, sum) in _sums.Of(values, knownShares: known).Index())
            {
                _table.Values[combination][zone] = _statistic == Statistic.Sum ? sum.Sum : sum.Mean;
                if (double.IsNaN(sum.Sum))
                    empty.Add(zone);
                else
                    partlyUnknown[zone] = Math.Max(partlyUnknown[zone], sum.UnknownShare);
            }
        }

        FillBounds();

        var statistic = _statistic == Statistic.Sum ? "sum" : "mean";
        if (empty.Count > 0)
        {
            Note(
                $"values are left empty where the layer has none in a whole {level.Name}: "
                    + $"{Words.List(empty.Select(zone => level.Labels[zone]))}."
            );
        }

        if (level.Worst(partlyUnknown) is { } partly)
            Note($"the layer has no value in part of {partly}. The {statistic} covers the rest.");
        return new StepReport(
            [$"{Words.Count(_fields.Length, statistic)} for each of {Words.Count(level.Count, "zone")} ({level.Name})"],
            []
        );
    }

    private void FillBounds()
    {
        if (_table.Bounds is not var (low, high))
            return;

        var ratios = _bounds!.In(_table.Level!, _fields.Select((_, k) => new[] { k }));
        foreach (var (k, sums) in _table.Values.Index())
        {
            for (var zone = 0; zone < sums.Length; zone++)
            {
                low.Values[k][zone] = sums[zone] * ratios[k][zone].Low;
                high.Values[k][zone] = sums[zone] * ratios[k][zone].High;
            }
        }
    }
}
