using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Uncertainty;

namespace Raster.Downscale.Steps.Validate;

/// <summary>
/// <c>validate</c>: scores a layer or a table against figures for smaller zones, beside simple ways to share out the same
/// totals.
/// </summary>
internal sealed class ValidateStep : Step
{
    private readonly Table _observed;
    private readonly Estimate _estimate;

    // Each year or other separate group, with its places in the estimate's list of scored combinations.
    private readonly (int Group, int[] Members)[] _mixes;
    private readonly KeySpace _groups;
    private readonly Sheet _byKey;
    private readonly Sheet _pairs;
    private readonly Sheet _figures;
    private readonly SortedSet<string> _caveats = new(StringComparer.Ordinal);
    private readonly (Sheet Overall, Sheet ByZone)? _mixSheets;

    public ValidateStep(string name, ValidateSettings settings, StepContext context)
        : base(name, context)
    {
        _estimate = TableEstimate.Of(settings, context, Note) ?? (Estimate)LayerEstimate.Of(settings, context, Note);
        _observed = context.Table(settings.Observed);

        var problems = new ProblemList();
        _groups = new SeparateKeys(_observed.Keys, settings.Separate, context, problems, _ => { }).Groups;
        problems.ThrowIfAny();
        _mixes =
        [
            .. _estimate
                .Scored.Index()
                .GroupBy(entry => _groups.Find(_observed.Keys.Choice(entry.Item)), entry => entry.Index)
                .OrderBy(mix => mix.Key)
                .Select(mix => (mix.Key, mix.ToArray())),
        ];
        var ofIntervals = _estimate.Interval is null ? [] : IntervalScores.Columns;
        Sheets.Add(_byKey = new Sheet(name, [.. _observed.Keys.Names, "method", .. Scores.Columns, .. ofIntervals]));
        if (Array.Exists(_mixes, mix => mix.Members.Length > 1))
        {
            _mixSheets = (
                new Sheet($"{name}.overall", [.. _observed.Keys.Names, "method", .. MixScores.Columns]),
                new Sheet($"{name}.zones", ["zone", .. _groups.Names, "method", .. MixScores.Columns.Skip(1)])
            );
            Sheets.AddRange([_mixSheets.Value.Overall, _mixSheets.Value.ByZone]);
        }
        Sheets.Add(
            _pairs = new Sheet(
                $"{name}.pairs",
                [
                    "zone",
                    .. _observed.Keys.Names,
                    "observed",
                    Estimate.OwnMethod,
                    .. settings.Baselines.Select(baseline => baseline.Name.Value),
                ]
            )
            {
                IsWritten = false,
            }
        );
        _figures = new Sheet($"{name}.figures", [.. _observed.Keys.Names, "method"]) { IsWritten = false };
        Sheets.Add(_figures);
    }

    public override bool CopesWithGaps => _estimate is LayerEstimate { CopesWithGaps: true };

    public override Exhibit Exhibit => new Comparison(_pairs, _byKey, _observed, _figures, _estimate.Interval);

    public override StepReport Check()
    {
        _estimate.Check();
        return StepReport.Nothing;
    }

    public override StepReport Run(Part part)
    {
        Context.Workspace.Progress.Begin(Name);
        var (methods, scored) = (_estimate.Methods(), _estimate.Scored);
        var scores = methods.ConvertAll(method =>
        {
            var own = new Scores[scored.Count];
            foreach (var (_, members) in _mixes)
            {
                foreach (var (k, score) in members.Zip(Scores.Of(Array.ConvertAll(members, k => method.Figures[k]), Observed(members))))
                    own[k] = score;
            }
            return (Name: method.Method, Scores: own);
        });
        var intervals = ScoreIntervals(methods[0].Figures);
        foreach (var (k, combination) in scored.Index())
        {
            foreach (var (method, own) in scores)
            {
                var ofIntervals =
                    intervals is null ? null
                    : method == Estimate.OwnMethod ? intervals[k]
                    : IntervalScores.None;
                _byKey.Rows.Add(
                    new OutputRow([.. _observed.Keys.Combinations[combination], method], [.. own[k].Numbers, .. ofIntervals?.Numbers ?? []])
                );
            }
        }

        KeepPairs(methods);
        KeepFigures(methods);
        var against =
            $"against '{_observed.Name}', "
            + $"over up to {Words.Count(scores[0].Scores.Max(score => score.N), "zone")}"
            + (_observed.Level is { } level ? $" ({level.Name})" : "");
        var overall = _mixSheets is var (all, byZone)
            ? methods.ConvertAll(method =>
                (method.Method, Scores: Array.ConvertAll(_mixes, mix => ScoreMix(method, mix.Group, mix.Members, all, byZone)))
            )
            : [];
        if (_caveats.Count > 0 && _mixes.Length > 1)
            Note($"in {Name}.overall.csv and {Name}.zones.csv, {string.Join("; and ", _caveats)}.");
        List<string> summary =
            overall.Count > 0 && _mixes.Length > 1
                ?
                [
                    $"WPAPE and DIG in per cent {against}",
                    .. ScoreLines.OfMixes([.. _mixes.Select(mix => _groups.Label(mix.Group))], overall),
                ]
                : [$"r2 {against}", .. ScoreLines.Of(_observed.Keys, scored, scores, Name)];
        var counted = intervals?.Zip(scores[0].Scores).Where(own => own.Second.N > 0).ToList() ?? [];
        if (counted.Count > 0)
        {
            var coverage = counted.Sum(own => own.First.Coverage * own.Second.N) / counted.Sum(own => own.Second.N);
            summary.Add(
                $"coverage: the {Words.Percent(_estimate.Interval!.Value)} intervals hold {Words.Percent(coverage)} of the figures"
            );
        }
        return new StepReport(summary, []);
    }

    /// <summary>For each scored combination; null if the estimate has no intervals.</summary>
    private IntervalScores[]? ScoreIntervals(double[][] figures)
    {
        IntervalScores Score(BoundRatios[] ratios, int k)
        {
            var observed = _observed.Values[_estimate.Scored[k]];
            var zones = figures[k].Select((figure, zone) => (figure * ratios[zone].Low, figure * ratios[zone].High, observed[zone]));
            return IntervalScores.Of(zones, _estimate.Interval!.Value);
        }
        return _estimate.Bounds()?.Select(Score).ToArray();
    }

    /// <summary>All zones that have both figures, or evenly spaced ones if that would be too many to plot.</summary>
    private void KeepPairs(List<(string Method, double[][] Figures)> methods)
    {
        const int MostPairs = 40_000;
        var labels = _observed.Level?.Labels ?? _observed.Ids;
        var stride = (int)Math.Ceiling((double)labels.Length * _estimate.Scored.Count / MostPairs);
        foreach (var (k, combination) in _estimate.Scored.Index())
        {
            var observed = _observed.Values[combination];
            _pairs.Rows.AddRange(
                Enumerable
                    .Range(0, labels.Length)
                    .Where(zone => double.IsFinite(observed[zone] + methods[0].Figures[k][zone]))
                    .Where((_, rank) => rank % stride == 0)
                    .Select(zone => new OutputRow(
                        [labels[zone], .. _observed.Keys.Combinations[combination]],
                        [observed[zone], .. methods.Select(method => method.Figures[k][zone])]
                    ))
            );
        }
    }

    /// <summary>The map of errors needs every zone, which the pairs may not have.</summary>
    private void KeepFigures(List<(string Method, double[][] Figures)> methods)
    {
        if (_observed.Level is null)
            return;
        foreach (var (method, figures) in methods)
        {
            foreach (var (k, combination) in _estimate.Scored.Index())
                _figures.Rows.Add(new OutputRow([.. _observed.Keys.Combinations[combination], method], figures[k]));
        }
    }

    private double[][] Observed(int[] members) => Array.ConvertAll(members, k => _observed.Values[_estimate.Scored[k]]);

    private MixScores ScoreMix((string Method, double[][] Figures) method, int group, int[] members, Sheet overall, Sheet byZone)
    {
        var (shares, choice) = (
            MixScores.SharesOf(Array.ConvertAll(members, k => method.Figures[k]), Observed(members)),
            _groups.Choice(group).Values
        );
        var all = MixScores.Of(shares);
        if (method.Method == Estimate.OwnMethod && shares.Where(share => share.True == 0).Sum(share => share.Estimate) > 0.02 * all.N)
            _caveats.Add("over 2% of the estimated mixes is on crops that a zone does not grow, which their dig leaves out: go by wpape");
        if (method.Method == Estimate.OwnMethod && shares.Count < all.N * members.Length)
        {
            var advice = _observed.AbsentIsZero ? "" : " (if an absent row means 0, add absent: zero)";
            _caveats.Add("a crop with no figure in a zone is left out of its mix" + advice);
        }
        overall.Rows.Add(
            new OutputRow([.. _observed.Keys.Names.Select(key => choice.GetValueOrDefault(key, "")), method.Method], all.Numbers)
        );

        // One crop's part of the entropy can be negative, so it has no gain of this kind.
        overall.Rows.AddRange(
            shares
                .GroupBy(share => share.Crop)
                .OrderBy(crop => crop.Key)
                .Select(crop => new OutputRow(
                    [.. _observed.Keys.Combinations[_estimate.Scored[members[crop.Key]]], method.Method],
                    (MixScores.Of(crop) with { Dig = double.NaN }).Numbers
                ))
        );
        byZone.Rows.AddRange(
            shares
                .GroupBy(share => share.Zone)
                .Select(zone => new OutputRow(
                    [_observed.Ids[zone.Key], .. _groups.Combinations[group], method.Method],
                    MixScores.Of(zone).Numbers[1..]
                ))
        );
        return all;
    }
}
