using System.Numerics.Tensors;
using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Validate;

/// <summary>An estimate on the grid, summed over the observed table's polygons.</summary>
internal sealed class LayerEstimate : Estimate
{
    private readonly Action<string> _note;
    private readonly Field[] _estimates;
    private readonly ZoneSums _estimateSums;
    private readonly ZoneLevel _target;
    private readonly SumBounds? _bounds;
    private readonly Table _observed;

    // The allocation of nested totals that each field is, if they all are.
    private readonly ResultField[]? _nested;
    private readonly List<(string Name, StepInput Input, Field[] Weights)> _baselines = [];
    private readonly (ZoneLevel Level, ZoneSums Totals, ZoneSums Shared)? _sharing;

    private LayerEstimate(
        ValidateSettings settings,
        Table observed,
        KeyedExpression estimate,
        KeySpace keys,
        List<KeyedExpression> weights,
        StepContext context,
        Action<string> note
    )
        : base(settings, observed, keys, note)
    {
        var target = observed.LevelFor(settings.Observed);
        var summed = new StepInput("estimate", settings.Estimate, new Takes(Use.Sum, observed.Unit, $"'{observed.Name}' is"));
        _note = note;
        _estimates = context.Conform(summed, estimate.ForAll(Keys));
        ResultField[] nested =
        [
            .. _estimates.Select(ResultField.Behind).OfType<ResultField>().Where(own => own.Result.ZonesByTotal is not null),
        ];
        _nested = nested.Length == _estimates.Length && nested.All(own => own.Level == nested[0].Level) ? nested : null;
        TellOfFlattery(observed, target, hasBaselines: weights.Count > 0);

        var source = FieldLevels.ToSumOver(_estimates, target);
        context.Prepare(_estimates, source);
        _estimateSums = new ZoneSums(source, target, context);
        _target = target;
        _observed = observed;
        _bounds = SumBounds.Of(_estimates, settings.Estimate, note, context.Warn);
        if (weights.Count == 0)
            return;

        var totalsLevel = _nested?[0].Level
            ?? FieldLevels.OfTotals(_estimates)
            ?? target.Parent
            ?? throw settings
                .LocationOf("baselines")
                .Error("Baselines share out the estimate's totals, but this estimate comes from no 'allocate' step.");
        _sharing = (totalsLevel, new ZoneSums(source, totalsLevel, context), new ZoneSums(totalsLevel, target, context));
        foreach (var ((method, text), weight) in settings.Baselines.Zip(weights))
        {
            weight.RequireKeysIn(Keys, text, "the estimate");
            var input = new StepInput($"baseline {method}", text, Takes.Weight);
            _baselines.Add((method.Value, input, context.Conform(input, weight.ForAll(Keys))));
            context.Prepare(_baselines[^1].Weights, totalsLevel);
        }
    }

    public bool CopesWithGaps => _estimateSums.SeesGaps;

    public override double? Interval => _bounds?.Probability;

    public static LayerEstimate Of(ValidateSettings settings, StepContext context, Action<string> note)
    {
        var (scope, problems) = (new Scope(context), new ProblemList());
        var estimate = problems.Try(() => scope.Bind(settings.Estimate))!;
        var observed = problems.Try(() => context.Table(settings.Observed))!;
        var weights = settings.Baselines.ConvertAll(baseline => problems.Try(() => scope.Bind(baseline.Value))!);
        problems.ThrowIfAny();
        return new LayerEstimate(
            settings,
            observed,
            estimate,
            scope.KeySpaceOf(estimate, settings.Estimate.Location),
            weights,
            context,
            note
        );
    }

    public override BoundRatios[][]? Bounds() => _bounds?.In(_target, Parts);

    public override void Check()
    {
        foreach (var (_, input, weights) in _baselines.Where(baseline => !FieldLevels.NeedEarlierSteps(baseline.Weights)))
        {
            foreach (var (k, weight) in weights.Index().DistinctBy(entry => entry.Item))
                SharesOf(input, weight, Keys.Label(k));
        }
    }

    protected override IEnumerable<(string Method, double[][] Figures)> Compute()
    {
        static double[] Sums(ZoneSums? sums, double[][] values, double[]? factors = null) =>
            Array.ConvertAll(sums?.Of(values, factors) ?? [], zone => zone.Sum);

        var (figures, totals) = (new double[Keys.Count][], new double[Keys.Count][]);
        for (var k = 0; k < Keys.Count; k++)
        {
            var values = _estimateSums.Evaluate(_estimates[k]);
            (figures[k], totals[k]) = (Sums(_estimateSums, values), Sums(_sharing?.Totals, values));
        }
        TellOfGivenFigures();
        yield return (OwnMethod, figures);

        foreach (var (method, input, weights) in _baselines)
        {
            figures = new double[Keys.Count][];
            foreach (var same in weights.Index().GroupBy(entry => entry.Item, entry => entry.Index))
            {
                var (shares, weightSums) = SharesOf(input, same.Key, Keys.Label(same.First()));
                var isByLand = false;
                foreach (var k in same)
                {
                    var amounts = ShareAmongZones(k, totals[k], weightSums);
                    figures[k] = Sums(_sharing!.Value.Shared, shares, amounts);
                    isByLand |= amounts.Zip(weightSums).Any(zone => zone is ( > 0, 0));
                }
                if (isByLand)
                    _note($"where the {input.Role} is 0 in a whole {_sharing!.Value.Level.Name}, it shares out the total by land area.");
            }
            yield return (method, figures);
        }
    }

    /// <summary>With nested totals, a baseline keeps the known figures too, and shares out only what they leave.</summary>
    private double[] ShareAmongZones(int k, double[] totals, double[] weights)
    {
        double[] amounts = [.. totals];
        var cells = _sharing!.Value.Level.Pieces.CellsInside;
        foreach (var zones in _nested is null ? [] : _nested[k].Result.ZonesByTotal!(_nested[k].Combination))
        {
            var own = zones.Any(zone => weights[zone] > 0) ? weights : cells;
            var factor = zones.Sum(zone => totals[zone]) / zones.Sum(zone => own[zone]);
            foreach (var zone in zones)
                amounts[zone] = factor * own[zone];
        }
        return amounts;
    }

    private void TellOfFlattery(Table observed, ZoneLevel target, bool hasBaselines)
    {
        var provenance = FieldLevels.ProvenanceOf(_estimates);
        if (FieldLevels.OfTotals(_estimates) is { } fitted && (fitted == target || fitted.IsWithin(target)))
        {
            _note(
                $"the estimate was made to add up by {fitted.Name}, so scores by {target.Name} say nothing about the map. "
                    + "Use figures for smaller zones."
            );
        }
        else if (_nested?[0].Level != target && provenance.RestsOn(observed))
        {
            _note($"the estimate was made from the figures of '{observed.Name}', which flatters its scores.");
        }

        var isAllocation = ResultField.Behind(_estimates[0])?.Result is { TotalsLevel: { } level } result && result.Level == level;
        if (hasBaselines && _nested is null && provenance.HasNestedTotals && !isAllocation)
        {
            _note(
                "the baselines are not given the finer totals that an earlier step had, and so may look worse than they are. "
                    + "For a fair test of an allocate step, name it alone as the estimate."
            );
        }
    }

    private void TellOfGivenFigures()
    {
        if (_nested is null || _nested[0].Level != _target)
            return;

        var given = new HashSet<(int Combination, int Zone)>();
        foreach (var (k, field) in _nested.Index())
        {
            var own = _observed.Keys.Find(Keys.Choice(k));
            var alone = field.Result.ZonesByTotal!(field.Combination).Where(zones => zones.Length == 1).Select(zones => zones[0]);
            given.UnionWith(alone.Where(zone => !double.IsNaN(_observed.Values[own][zone])).Select(zone => (own, zone)));
        }

        var all = Scored.Sum(k => (long)_observed.Values[k].Count(double.IsFinite));
        if (given.Count > 0)
        {
            _note(
                $"the estimate's totals fix {Words.Number(given.Count)} of the {Words.Count(all, "figure")} in '{_observed.Name}', "
                    + "which flatters its scores. Score it on zones whose figures it was not given."
            );
        }
    }

    /// <summary>
    /// Values per whole cell that add up to 1 in each zone, by land where the weight is 0, and each zone's sum of the weight.
    /// </summary>
    private (double[][] Shares, double[] WeightSums) SharesOf(StepInput input, Field weight, string keys)
    {
        var (level, _, sums) = _sharing!.Value;
        var shares = sums.Evaluate(weight);
        var weightSums = new double[shares.Length];
        for (var zone = 0; zone < shares.Length; zone++)
        {
            var (own, fractions) = (shares[zone], level.Pieces.Zones[zone].Fractions);
            input.ToAmounts(own, level, PieceRange.Whole(level.Pieces, zone), keys, sums.CellAreas[zone], new int[own.Length]);
            weightSums[zone] = own.Sum();
            if (weightSums[zone] == 0)
                TensorPrimitives.Multiply<double>(sums.CellAreas[zone], fractions, own);
            TensorPrimitives.Multiply<double>(own, 1 / own.Sum(), own);
            TensorPrimitives.Divide<double>(own, fractions, own);
        }
        return (shares, weightSums);
    }
}
