using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Steps.Calibrate;

/// <summary><c>calibrate</c>: moves class probabilities as little as it can, so that they give each zone's areas.</summary>
internal sealed class CalibrateStep : Step
{
    private readonly CalibrateSettings _settings;
    private readonly Table _totals;
    private readonly ZoneLevel _level;
    private readonly SeparateKeys _separate;
    private readonly ClassPrior _prior;
    private readonly LandCalibration _calibration;

    // The totals' combinations come first, and then each group's remainder.
    private readonly LayerResult _shares;

    public CalibrateStep(string name, CalibrateSettings settings, StepContext context)
        : base(name, context)
    {
        var problems = new ProblemList();
        Tolerances.Check(settings.Tolerance, settings.LocationOf("tolerance"), problems);
        Tolerances.CheckError(settings.Error, settings.LocationOf("error"), problems);
        LandCalibration.CheckRounding(settings.Rounding, settings.LocationOf("rounding"), problems);
        if (settings.ErrorWeight <= 0)
            problems.Add(settings.LocationOf("error_weight"), "'error_weight' must be above 0.");
        (_settings, _totals) = (settings, problems.Try(() => context.Table(settings.Totals))!);
        problems.ThrowIfAny();

        (_level, _separate) = (
            _totals.LevelFor(settings.Totals),
            new SeparateKeys(_totals.Keys, settings.Separate, context, problems, Note)
        );
        problems.Add(_totals.Negatives("A total"));
        if (_totals.Keys.Names.Length != _separate.Groups.Names.Length + 1)
        {
            problems.Add(
                settings.Totals.Location,
                $"'{_totals.Name}' needs exactly one key of classes under 'by', besides those that are 'separate'. "
                    + $"Its keys are {Words.List(_totals.Keys.Names)}."
            );
        }
        const string TakesAreas = "'calibrate' takes areas. To share out other amounts, use 'allocate'.";
        var given = _totals;
        _totals = problems.Try(() => context.Tables.Areas(given, settings.Totals, TakesAreas))!;
        problems.ThrowIfAny();

        var classes = Remainder.AddTo(_totals.Keys, _separate.Groups, settings.Remainder);
        _prior = new ClassPrior(settings, classes, _separate.Groups, _level, context, Note);
        _calibration = new LandCalibration(settings.Rounding, settings.Tolerance, Workers)
        {
            Error = settings.Error,
            ErrorWeight = settings.ErrorWeight,
            CountsPieces = settings.Weighting == CalibrationWeighting.Cells,
            Advice = "A class gets no land where its prior is 0: add a small amount to the prior, or allow an 'error'.",
        };
        _shares = new LayerResult(name, _level, classes, Quantity.Share("share"))
        {
            TotalsLevel = _level,
            Remainder = settings.Remainder?.Value,
        };
        Layers.Add(_shares);
        TotalsKeys = _totals.Keys;
    }

    public override ZoneLevel[]? Span => _prior.NeedsAllZones ? null : [_level];

    public override StepReport Check() =>
        _totals.IsFromStep ? StepReport.Nothing
        : _prior.Inputs.NeedEarlierSteps ? ZoneTally.OfCheck("the totals are not more than the land", Oversized())
        : ZoneTally.OfCheck("each total alone fits", ForEachZone(Part.Whole, solve: false));

    public override StepReport Run(Part part) => Tally(ForEachZone(part, solve: true));

    public override StepReport Tally(List<ZoneOutcome> outcomes) => ZoneTally.OfRun(_level.Name, outcomes, hasErrors: _settings.Error > 0);

    private string Describe(int group, int zone) => $"{_level.Name} {_level.Labels[zone]}{_separate.Suffix(group)}";

    /// <summary>All that can be told without the prior: whether the totals would fit if every piece were open to them.</summary>
    private List<ZoneOutcome> Oversized() =>
        [
            .. _separate
                .Groups.MembersIn(_totals.Keys)
                .SelectMany((classes, group) => Workers.Map(_level.Count, zone =>
                        {
                            var (land, sum) = (
                                _prior.Inputs.Read(_level, [zone]).Areas.Sum(),
                                classes.Select(own => _totals.Values[own][zone]).Where(total => total > 0).Sum()
                            );
                            return _calibration
                                .Fit(
                                    ["", ""],
                                    [sum, double.NaN],
                                    [
                                        [1],
                                        [1],
                                    ],
                                    [land],
                                    solve: false
                                )
                                .ToOutcome(Name, _level.Ids[zone], Describe(group, zone));
                        })),
        ];

    private List<ZoneOutcome> ForEachZone(Part part, bool solve)
    {
        var classes = _separate.Groups.MembersIn(_shares.Keys);
        double TotalOf(int own, int zone) => own < _totals.Keys.Count ? _totals.Values[own][zone] : double.NaN;
        (int Group, int Zone, double[] Totals)[] jobs =
        [
            .. classes.SelectMany(
                (own, group) => part.ZonesOf(_level).Select(zone => (group, zone, Array.ConvertAll(own, k => TotalOf(k, zone))))
            ),
        ];
        jobs = Array.FindAll(jobs, job => _level.Pieces.Zones[job.Zone].Count > 0 || job.Totals.Any(total => total > 0));
        if (part.IsWhole && jobs.All(job => job.Totals.All(double.IsNaN)))
            throw _settings.Totals.Location.Error($"Every figure in '{_totals.Name}' is unknown, so there is nothing to calibrate to.");
        if (
            jobs.Where(job => job.Totals.SkipLast(_settings.Remainder is null ? 0 : 1).Any(double.IsNaN))
                .Select(job => _level.Labels[job.Zone])
                .Distinct()
                .ToList() is
            { Count: > 0 } patchy
        )
        {
            Warn(
                $"'{_totals.Name}' lacks figures in {_level.Name} {Words.List(patchy, 5)}. "
                    + "Classes with no figure share the land that the others leave, as their prior says. "
                    + _totals.AdviceOnGaps
            );
        }

        if (_prior.SettleRemainder(_level, Workers) is { } rule)
            Note(rule);

        var done = Context.Workspace.Progress.Map(
            Name,
            jobs.Length,
            job => _level.Pieces.Zones[jobs[job].Zone].Count,
            job =>
            {
                var (group, zone, totals) = jobs[job];
                var hasFigures = !totals.All(double.IsNaN);
                var (prior, isBlind, data) = _prior.Read(_level, zone, group, classes[group], hasFigures);

                // Nothing then says how to divide what is left between a class with no figure and the remainder.
                bool[] merged = [.. totals.Select((total, j) => isBlind && hasFigures && j < totals.Length - 1 && double.IsNaN(total))];
                var fitted = _calibration.Fit(
                    Array.ConvertAll(classes[group], _shares.Keys.Label),
                    [.. totals.Select((total, j) => merged[j] ? 0 : total)],
                    prior,
                    data.Areas,
                    solve
                );
                foreach (var (own, shares, isMerged) in classes[group].Zip(fitted.Shares ?? [], merged))
                    _shares[own, zone] = isMerged ? null : shares;
                var label = Describe(group, zone);
                return (
                    Label: label,
                    Merged: merged.Contains(true),
                    Fitted: fitted,
                    data.Gaps,
                    Outcome: fitted.ToOutcome(Name, _level.Ids[zone], label) with
                    {
                        Keys = _separate.ValuesOf(group),
                    }
                );
            }
        );

        _prior.Inputs.ReportGaps(part, _level, done.SelectMany(job => job.Gaps), Note);
        if (done.Where(job => job.Merged).Select(job => job.Label).ToList() is { Count: > 0 } blind)
        {
            Note(
                $"the prior does not cover '{_settings.Remainder}', so in {Words.List(blind, 5)} a class with no figure has no "
                    + $"data, and its land counts as '{_settings.Remainder}'."
            );
        }
        if (LandCalibration.ScalingNote(done.Select(job => (job.Label, job.Fitted.Scale))) is { } scaled)
            Note(scaled);
        if (done.Sum(job => job.Fitted.EmptyLand) is > 0 and var empty)
        {
            Note(
                $"on {Words.Number(empty)} ha no class with a total has a prior above 0, so every share is 0 there. "
                    + "A 'remainder' would take that land."
            );
        }
        return [.. done.Select(job => job.Outcome)];
    }
}
