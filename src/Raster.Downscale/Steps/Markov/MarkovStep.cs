using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Fitting;
using Raster.Downscale.Solvers.Markov;
using Raster.Downscale.Steps.Calibrate;

namespace Raster.Downscale.Steps.Markov;

/// <summary><c>markov</c>: each district's crop areas, year after year, from its last surveys and its region's totals.</summary>
internal sealed class MarkovStep : Step
{
    // About 2.5 GB.
    private const double MostTransitions = 60e6;

    private readonly MarkovInputs _inputs;
    private readonly HashSet<(int, int)> _forbidden;
    private readonly GivenTransitions? _given;
    private readonly LandCalibration _calibration;
    private readonly Table _areas;
    private readonly Sheet? _transitions;

    public MarkovStep(string name, MarkovSettings settings, StepContext context)
        : base(name, context)
    {
        var problems = new ProblemList();
        _inputs = new MarkovInputs(settings, context, Note);
        _forbidden = problems.Try(() => ForbiddenCrops.Read(settings.Forbidden, _inputs, context))!;
        _given = settings.Prior is null ? null : problems.Try(() => new GivenTransitions(settings.Prior, _inputs, context));
        problems.ThrowIfAny();

        var (totals, history) = (_inputs.Totals, _inputs.History);
        _calibration = new LandCalibration(Rounding: 0, settings.Tolerance, Workers)
        {
            Error = settings.Error,
            CountsPieces = HasChain && settings.Weighting == StateWeighting.States,
            Unit = totals.Unit.Label ?? "units of land",
            Advice = "Check the crops that are 'forbidden' and any zeros in 'prior', or allow a larger 'error'.",
        };

        string[] names = [.. totals.Keys.Names.Where(key => key != _inputs.Districts.RegionKey)];
        var choices = Enumerable
            .Range(0, _inputs.Scenarios.Count)
            .SelectMany(scenario => _inputs.Crops.SelectMany(crop => _inputs.Years.Targets.Select(year => ChoiceOf(scenario, crop, year))));
        var keys = new KeySpace(
            names,
            choices
                .Select(choice => Array.ConvertAll(names, key => choice[key]))
                .OrderBy(values => string.Join('\0', values), NameIndex.Order)
        );
        Tables.Add(
            _areas = new Table(name, history.Level, history.Ids, keys, Kind.Amount, totals.Unit)
            {
                IsFromStep = true,
                Location = settings.Location,
                Heading = totals.Heading,
                Regions = (_inputs.Districts.Regions, _inputs.Districts.RegionOf),
            }
        );
        if (HasChain)
            Sheets.Add(_transitions = new Sheet($"{name}.transitions", ["zone", .. _inputs.Scenarios.Names, "from", "to", "value"]));
    }

    public override Exhibit Exhibit => new TimeSeries(_areas, _inputs.History, _inputs.TimeKey, _inputs.CropKey);

    public override string TimeKey => _inputs.TimeKey;

    private MarkovSettings Settings => _inputs.Settings;

    private bool HasChain => Settings.Transitions != Transitions.Proportional;

    public override StepReport Check()
    {
        if (_inputs.NeedEarlierSteps)
            return StepReport.Nothing;

        var outcomes = ReadSeries()
            .SelectMany(job =>
            {
                var series = job.Series;
                var allowed = Array.ConvertAll(series.Crops, crop =>
                    Array.ConvertAll(series.Districts, district => _forbidden.Contains((district, crop)) ? 0.0 : 1)
                );
                return series.Totals.Select(
                    (totals, t) =>
                        OutcomeOf(
                            _calibration.Fit(NamesOf(series), totals, allowed, series.Sizes[t], solve: false),
                            series,
                            job.Scenario,
                            _inputs.Years.Targets[t]
                        )
                );
            });
        return ZoneTally.OfCheck("each crop alone fits the districts that may grow it", [.. outcomes]);
    }

    public override StepReport Run(Part part)
    {
        var jobs = ReadSeries();
        var done = Context.Workspace.Progress.Map(
            Name,
            jobs.Count,
            job => jobs[job].Series.Districts.Length,
            job => Estimate(jobs[job].Series, jobs[job].Scenario)
        );
        var report = ZoneTally.OfRun(
            $"a region in one {_inputs.TimeKey}",
            [.. done.SelectMany(job => job.Outcomes)],
            hasErrors: Settings.Error > 0
        );
        if (!HasChain)
            return report;

        foreach (var ((series, scenario), (chain, _)) in jobs.Zip(done))
            _transitions!.Rows.AddRange(RowsOf(series, scenario, chain!));
        if (jobs.Zip(done).Where(job => job.Second.Chain!.Widening > 1).ToList() is { Count: > 0 } widened)
        {
            Note(
                "no chain fits the totals within 'error_supports', so some were widened, by up to this factor: "
                    + $"{Words.List(widened.Select(job => $"{job.Second.Chain!.Widening} in {Describe(job.First.Series, job.First.Scenario)}"), 5)}."
            );
        }
        if (Settings.Prior is not null)
            Note($"the rows of '{Settings.Prior}' take the place of the fitted ones, which are still those that are written and scored.");
        var error = jobs.Zip(done, (job, own) => own.Chain!.ErrorOn(StatesOf(job.Series), job.Series.FittedShares)).Average();
        return report with
        {
            Summary =
            [
                .. report.Summary,
                $"left to itself, the chain fitted to {_inputs.Years.Fitted[0]} to {_inputs.Years.Fitted[^1]} misses the regional "
                    + $"shares by {Words.Percent(error)} on average",
            ],
        };
    }

    private KeyChoice ChoiceOf(int scenario, string crop, string year) =>
        _inputs.Scenarios.Choice(scenario).With([_inputs.CropKey, _inputs.TimeKey], [crop, year]);

    private string[] NamesOf(RegionSeries series) => Array.ConvertAll(series.Crops, crop => _inputs.Crops[crop]);

    private ZoneOutcome OutcomeOf(CalibratedZone fitted, RegionSeries series, int scenario, string year) =>
        fitted.ToOutcome(Name, _inputs.Districts.IdOfRegion(series.Region), $"{Describe(series, scenario)}, {year}") with
        {
            Keys = _inputs.Scenarios.Choice(scenario).With([_inputs.TimeKey], [year]).Values,
        };

    private States StatesOf(RegionSeries series) => new(series.Crops.Length, HasChain ? Settings.Order : 0);

    private string Describe(RegionSeries series, int scenario) => _inputs.Describe(series.Region, scenario);

    private List<(RegionSeries Series, int Scenario)> ReadSeries()
    {
        var (all, problems) = (_inputs.Districts, new ProblemList());
        var everyone = Enumerable.Range(0, all.Ids.Length).ToList();
        var sizes = _inputs.HasSizes ? _inputs.SizesOf([.. everyone], 0, _inputs.Years.Targets[^1]) : new double[everyone.Count];
        var members = everyone
            .Where(district => _inputs.IsSurveyed(district) || sizes[district] > 0)
            .ToLookup(district => all.RegionOf[district]);
        int[] regions = [.. Enumerable.Range(0, all.Regions.Length).Where(region => members.Contains(region) && _inputs.HasTotals(region))];
        if (regions.Length == 0)
        {
            throw Settings.Totals.Location.Error(
                $"No region has both totals in '{Settings.Totals}' and districts in '{Settings.History}'. "
                    + "Check the ids and 'where' of both."
            );
        }
        if (everyone.Except(regions.SelectMany(region => members[region])).ToList() is { Count: > 0 } leftOut)
        {
            Note(
                "these districts have no survey, or no region with totals, and are left empty: "
                    + $"{Words.List(leftOut.Select(district => all.Labels[district]))}."
            );
        }
        if (Enumerable.Range(0, all.Regions.Length).Except(regions).Where(_inputs.HasTotals).ToList() is { Count: > 0 } unsurveyed)
            Note($"no district of {Words.List(unsurveyed.Select(all.Describe))} has a survey, so those totals are not shared out.");

        var jobs = regions
            .SelectMany(region =>
                Enumerable
                    .Range(0, _inputs.Scenarios.Count)
                    .Select(scenario =>
                        (
                            Series: problems.Try(() => Fitting(new RegionSeries(_inputs, region, scenario, [.. members[region]])))!,
                            Scenario: scenario
                        )
                    )
            )
            .ToList();
        problems.ThrowIfAny();
        NoteFallbacks(jobs.ConvertAll(job => job.Series));
        return jobs;
    }

    private RegionSeries Fitting(RegionSeries series)
    {
        var (crops, districts) = (series.Crops.Length, series.Districts.Length);
        var states = HasChain ? Math.Pow(crops, Settings.Order) : 1;
        return states * crops * Math.Max(districts, _inputs.Years.Fitted.Length) <= MostTransitions
            ? series
            : throw Settings
                .LocationOf("order")
                .Error(
                    $"{crops} crops at order {Settings.Order} make {Words.Number(states)} states, too many to hold for the "
                        + $"{Words.Count(districts, "district")} of {_inputs.Districts.Describe(series.Region)}: "
                        + $"the limit is {Words.Number(MostTransitions)} for states x crops x districts (or fitted years, if more). "
                        + "Lower 'order', merge crops, or use smaller regions."
                );
    }

    private void NoteFallbacks(List<RegionSeries> all)
    {
        if (_inputs.HasSizes && all.SelectMany(series => series.SizeScales).Max(scale => Math.Abs(scale - 1)) is > 1e-7 and var gap)
            Note($"the sizes were scaled to each {_inputs.TimeKey}'s totals, by up to {Words.Number(Math.Round(100 * gap, 5))}%.");
        if (
            all.DistinctBy(series => series.Region)
                .Where(series => double.IsFinite(series.SurveyCover) && Math.Abs(series.SurveyCover - 1) > Settings.Rounding)
                .ToList() is
            { Count: > 0 } odd
        )
        {
            Note(
                $"the surveys of {_inputs.Years.Surveys[^1]} do not add up to that year's totals, "
                    + $"but to {Words.List(odd.Select(series => $"{Words.Percent(series.SurveyCover)} in {_inputs.Districts.Describe(series.Region)}"), 5)}. "
                    + "The totals are shared among these districts all the same: check that they are the region's, and all of them."
            );
        }
        if (all.SelectMany(series => series.Unsurveyed).Distinct().ToList() is { Count: > 0 } bare)
        {
            Note(
                "these districts have no land in a starting survey, and take their region's mix for it: "
                    + $"{Words.List(bare.Select(district => _inputs.Districts.Labels[district]))}."
            );
        }
        var added = all.SelectMany(series =>
            series
                .NewCrops.Where(crop => series.Totals.Any(totals => totals[crop] > 0))
                .Select(crop => $"{_inputs.Crops[series.Crops[crop]]} in {_inputs.Districts.Describe(series.Region)}")
        );
        if (added.Distinct().ToList() is { Count: > 0 } crops)
        {
            Note(
                $"the surveys or the fitted totals have none of {Words.List(crops)}, "
                    + "so that is spread about evenly over the districts' land."
            );
        }
    }

    private (RegionalChain? Chain, List<ZoneOutcome> Outcomes) Estimate(RegionSeries series, int scenario)
    {
        var (states, outcomes) = (StatesOf(series), new List<ZoneOutcome>());
        var chain = HasChain ? FitChain(series, states) : null;
        var priors = new DistrictPriors(series, states, chain, Settings.Transitions, _given, _forbidden);
        var districts = new DistrictStates(
            states,
            Array.ConvertAll(series.SurveyShares, shares => HasChain ? States.Probabilities(shares) : [1])
        );
        foreach (var (t, year) in _inputs.Years.Targets.Index())
        {
            // Last year's matrices are garbage now, and the collector would let several years' pile up.
            if (t > 0 && (double)states.Count * states.Crops * series.Districts.Length > 4e6)
                GC.Collect();

            var totals = series.Totals[t];
            var (areas, prior) = districts.Pose(
                series.Sizes[t],
                priors.With([.. series.NewCrops.Select(crop => (crop, totals[crop] / totals.Sum()))]),
                Workers
            );

            // Counted in districts, the cost of an error does not depend on the unit of area.
            var calibration = _calibration.CountsPieces
                ? _calibration
                : _calibration with
                {
                    ErrorWeight = totals.Sum() / series.Districts.Length,
                };
            var fitted = calibration.Fit(NamesOf(series), totals, prior, areas, solve: true);
            outcomes.Add(OutcomeOf(fitted, series, scenario, year));
            if (fitted.Shares is null)
                break;

            var shares = districts.Advance(fitted.Shares);
            foreach (var (crop, name) in _inputs.Crops.Index())
            {
                var (values, own) = (_areas.Values[_areas.Keys.Find(ChoiceOf(scenario, name, year))], Array.IndexOf(series.Crops, crop));
                foreach (var (d, district) in series.Districts.Index())
                    values[district] = own < 0 ? 0 : shares[d][own] * series.Sizes[t][d];
            }
        }
        return (chain, outcomes);
    }

    private RegionalChain FitChain(RegionSeries series, States states)
    {
        try
        {
            return RegionalChain.Fit(
                states,
                series.FittedShares,
                new Supports(Settings.Supports),
                new Supports(Settings.ErrorSupports),
                Workers
            );
        }
        catch (FitException error)
        {
            throw Settings.Location.Error(
                $"In {_inputs.Districts.Describe(series.Region)} {error.Message}. "
                    + "Try other years in 'fit', a lower 'order', or transitions: proportional."
            );
        }
    }

    private IEnumerable<OutputRow> RowsOf(RegionSeries series, int scenario, RegionalChain chain)
    {
        var (states, names) = (StatesOf(series), NamesOf(series));
        return chain.Transitions.SelectMany(
            (row, state) =>
            {
                var from = string.Join(GivenTransitions.Separator, states.CropsOf(state).Select(crop => names[crop]));
                return row.Select(
                    (value, crop) =>
                        new OutputRow(
                            [_inputs.Districts.IdOfRegion(series.Region), .. _inputs.Scenarios.Combinations[scenario], from, names[crop]],
                            [value]
                        )
                );
            }
        );
    }
}
