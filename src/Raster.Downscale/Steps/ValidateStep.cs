using System.Numerics.Tensors;
using Raster.Downscale.Expressions;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Solvers;

namespace Raster.Downscale.Steps;

internal sealed record ValidateSettings : Settings
{
    public required Text Estimate { get; init; }

    public required Text Observed { get; init; }

    public Entries<Text> Baselines { get; init; } = [];
}

/// <summary><c>validate</c>: scores a layer against figures for smaller zones, beside simple ways to share out the same totals.</summary>
internal sealed class ValidateStep : Step
{
    private const string EstimateMethod = "estimate";

    private readonly Table _observed;
    private readonly KeySpace _keys;

    // The estimate's combinations that have an observed counterpart. Several add up to one if it has more keys.
    private readonly (int Own, int Observed)[] _matches;
    private readonly Field[] _estimates;
    private readonly ZoneSums _estimateSums;
    private readonly List<(string Name, PieceInput Input, Field[] Weights)> _baselines = [];
    private readonly (ZoneLevel Level, ZoneSums Totals, ZoneSums Shared)? _sharing;

    public ValidateStep(string name, ValidateSettings settings, Catalog catalog)
        : base(name, catalog)
    {
        var (scope, problems) = (new Scope(catalog), new ProblemList());
        var estimate = problems.Try(() => scope.Bind(settings.Estimate))!;
        _observed = problems.Try(() => catalog.Tables.Get(settings.Observed))!;
        var weights = settings.Baselines.ConvertAll(baseline => problems.Try(() => scope.Bind(baseline.Value))!);
        problems.ThrowIfAny();

        var target = _observed.LevelFor(settings.Observed);
        var all = scope.KeySpaceOf(estimate, settings.Estimate.Place);
        _matches = Match(all, settings);
        _keys = new KeySpace(all.Names, _matches.Select(match => all.Combinations[match.Own]));
        _estimates = estimate.ForAll(_keys);
        if (_estimates[0].Unit is { } unit && _observed.Unit is { } other && unit != other)
            Note($"the estimate is in {unit}, but '{_observed.Name}' is in {other}.");

        if (Catalog.TotalsLevelOf(_estimates) is { } fitted && (fitted == target || fitted.IsWithin(target)))
        {
            Note(
                $"the estimate was made to add up by {fitted.Name}, so scores by {target.Name} say nothing about the map. "
                    + "Use figures for smaller zones."
            );
        }

        var source = Catalog.LevelToSum(_estimates, target);
        catalog.Prepare(_estimates, source);
        _estimateSums = new ZoneSums(source, target, catalog);
        Sheets.Add(new Sheet(name, [.. _observed.Keys.Names, "method", .. Scores.Columns]));
        if (weights.Count == 0)
            return;

        var totalsLevel = Catalog.TotalsLevelOf(_estimates)
            ?? target.Parent
            ?? throw settings
                .PlaceOf("baselines")
                .Error("Baselines share out the estimate's totals, but this estimate comes from no 'allocate' step.");
        _sharing = (totalsLevel, new ZoneSums(source, totalsLevel, catalog), new ZoneSums(totalsLevel, target, catalog));
        foreach (var ((method, text), weight) in settings.Baselines.Zip(weights))
        {
            if (method.Value == EstimateMethod)
            {
                throw method.Place.Error(
                    $"'{EstimateMethod}' is what the output calls the estimate itself. Give this baseline another name."
                );
            }

            weight.RequireKeysIn(_keys, text, "the estimate");
            _baselines.Add((method.Value, new PieceInput($"baseline {method}", text), weight.ForAll(_keys)));
            catalog.Prepare(_baselines[^1].Weights, totalsLevel);
        }
    }

    public override StepReport Check()
    {
        foreach (var (_, input, weights) in _baselines.Where(baseline => !Catalog.NeedEarlierSteps(baseline.Weights)))
        {
            foreach (var (k, weight) in weights.Index().DistinctBy(entry => entry.Item))
                SharesOf(input, weight, _keys.Label(k));
        }
        return StepReport.Nothing;
    }

    public override StepReport Run()
    {
        Catalog.Workspace.Stages.Begin(Name);
        var (sums, totals) = (new ZoneSum[_keys.Count][], new ZoneSum[_keys.Count][]);
        for (var k = 0; k < _keys.Count; k++)
        {
            var values = _estimateSums.EvaluateToSum(_estimates[k]);
            (sums[k], totals[k]) = (_estimateSums.Of(values), _sharing?.Totals.Of(values) ?? []);
        }

        var methods = new List<(string Name, Scores[] Scores)> { (EstimateMethod, Score(sums)) };
        foreach (var (method, input, weights) in _baselines)
        {
            foreach (var same in weights.Index().GroupBy(entry => entry.Item, entry => entry.Index))
            {
                var (shares, empty) = SharesOf(input, same.Key, _keys.Label(same.First()));
                foreach (var k in same)
                    sums[k] = _sharing!.Value.Shared.Of([.. shares.Select((zone, index) => Scaled(zone, totals[k][index].Sum))]);
                if (empty.Exists(zone => same.Any(k => totals[k][zone].Sum > 0)))
                    Note($"where the {input.Role} is 0 in a whole {_sharing!.Value.Level.Name}, it shares out the total by land area.");
            }
            methods.Add((method, Score(sums)));
        }

        var scored = _matches.Select(match => match.Observed).Distinct().ToList();
        Sheets[0]
            .Rows.AddRange(
                scored.SelectMany(
                    (combination, k) =>
                        methods.Select(method => new OutputRow(
                            [.. _observed.Keys.Combinations[combination], method.Name],
                            method.Scores[k].Numbers
                        ))
                )
            );
        return new StepReport([.. Summary(scored, methods)], []);
    }

    private static double[] Scaled(double[] values, double factor)
    {
        var scaled = new double[values.Length];
        TensorPrimitives.Multiply<double>(values, factor, scaled);
        return scaled;
    }

    private (int Own, int Observed)[] Match(KeySpace own, ValidateSettings settings)
    {
        if (_observed.Keys.Names.Except(own.Names).FirstOrDefault() is { } extra)
        {
            throw settings.Observed.Place.Error(
                $"'{_observed.Name}' is by {extra}, but the estimate is not; its keys are {Words.List(own.Names)}. "
                    + $"Choose one {extra} with 'where', and take it out of 'by'."
            );
        }

        (int Own, int Observed)[] matches =
        [
            .. Enumerable.Range(0, own.Count).Select(k => (k, _observed.Keys.Find(own.Choice(k)))).Where(match => match.Item2 >= 0),
        ];
        var unmatched = Words.List(
            Enumerable.Range(0, _observed.Keys.Count).Except(matches.Select(match => match.Observed)).Select(_observed.Keys.Label)
        );
        if (matches.Length == 0)
        {
            throw settings.Observed.Place.Error(
                $"'{_observed.Name}' has {unmatched}, and the estimate has none of these. Spell the keys the same way in both."
            );
        }

        if (matches.DistinctBy(match => match.Observed).Count() < _observed.Keys.Count)
            Note($"there is no estimate to score for {unmatched}.");
        if (own.Names.Except(_observed.Keys.Names).ToList() is { Count: > 0 } summed)
            Note($"the estimate was summed over {Words.List(summed)}, since '{_observed.Name}' is not broken down that way.");
        return matches;
    }

    /// <summary>Values per whole cell that add up to 1 in each zone, and the zones in which the weight is 0 throughout.</summary>
    private (double[][] Shares, List<int> Empty) SharesOf(PieceInput input, Field weight, string keys)
    {
        var (level, _, sums) = _sharing!.Value;
        var (shares, empty) = (sums.Evaluate(weight), new List<int>());
        for (var zone = 0; zone < shares.Length; zone++)
        {
            var (own, fractions) = (shares[zone], level.Pieces.Zones[zone].Fractions);
            input.ToAmounts(own, level, zone, keys, sums.CellAreas[zone], new int[own.Length]);
            if (own.Sum() == 0)
            {
                empty.Add(zone);
                TensorPrimitives.Multiply<double>(sums.CellAreas[zone], fractions, own);
            }
            TensorPrimitives.Divide<double>(Scaled(own, 1 / own.Sum()), fractions, own);
        }
        return (shares, empty);
    }

    private Scores[] Score(ZoneSum[][] sums)
    {
        var groups = _matches.Index().GroupBy(match => match.Item.Observed, match => match.Index).ToList();
        double SumOfKnown(IEnumerable<int> parts, int zone) =>
            parts.Select(k => sums[k][zone].Sum).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum();
        return Scores.Of(
            [.. groups.Select(parts => Enumerable.Range(0, _observed.Ids.Length).Select(zone => SumOfKnown(parts, zone)).ToArray())],
            [.. groups.Select(parts => _observed.Values[parts.Key])]
        );
    }

    private IEnumerable<string> Summary(List<int> scored, List<(string Name, Scores[] Scores)> methods)
    {
        yield return $"r2 against '{_observed.Name}', "
            + $"over up to {Words.Count(methods[0].Scores.Max(score => score.N), "zone")} ({_observed.Level!.Name})";
        foreach (var line in ScoreLines.Of(_observed.Keys, scored, methods, Name))
            yield return line;
    }
}
