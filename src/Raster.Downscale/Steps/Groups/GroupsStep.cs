using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Steps.Calibrate;

namespace Raster.Downscale.Steps.Groups;

/// <summary><c>groups</c>: the probability that a piece of land is farmed by each group, from the land uses that the groups have.</summary>
internal sealed class GroupsStep : Step
{
    private readonly GroupsSettings _settings;
    private readonly GroupAreas _areas;
    private readonly Regions _regions;
    private readonly StepInputs _inputs;
    private readonly BoundInput _shares;
    private readonly BoundInput? _eligible;
    private readonly LandCalibration _calibration;

    // The groups, followed by the land that none farms.
    private readonly LayerResult _probabilities;

    public GroupsStep(string name, GroupsSettings settings, StepContext context)
        : base(name, context)
    {
        var problems = new ProblemList();
        Tolerances.Check(settings.Tolerance, settings.LocationOf("tolerance"), problems);
        LandCalibration.CheckRounding(settings.Rounding, settings.LocationOf("rounding"), problems);
        var table = problems.Try(() => context.Table(settings.Areas));
        var scope = new Scope(context, table?.Keys, table?.Level);
        var shares = problems.Try(() => scope.Bind(settings.Shares))!;
        problems.ThrowIfAny();

        (_settings, _areas) = (settings, new GroupAreas(table!, settings, shares.Keys, context.Tables));
        var fields = shares.ForAll(_areas.Classes);
        if (fields.Any(field => field.Quantity.IsCellAmount))
        {
            problems.Add(
                settings.Shares.Location,
                $"'{settings.Shares}' holds amounts, but 'shares' takes shares of the land. Divide amounts by cell_area."
            );
        }
        _regions = new Regions(
            table!.IsEverywhere ? FieldLevels.Finest(fields) ?? context.Domain.FirstLevel : table.LevelFor(settings.Areas),
            table.IsEverywhere
        );
        _inputs = new StepInputs(context, scope, problems);
        _shares = _inputs.Bind(
            new StepInput("share", settings.Shares, Takes.Share),
            _regions.Level,
            _areas.Classes,
            "a class's share"
        )!;
        _eligible = _inputs.Bind(
            settings.Eligible is null ? null : new StepInput("eligibility", settings.Eligible, Takes.Share),
            _regions.Level,
            _areas.Groups,
            "a group"
        );
        problems.ThrowIfAny();

        var remainder = settings.Remainder ?? new Text("non_farm", settings.Location);
        if (_areas.Groups.Spelling(_areas.Groups.Names[0], remainder.Value) is not null)
        {
            throw remainder.Location.Error(
                $"A group is called '{remainder}', and so is the land that no group farms. Give that land another name with 'remainder'."
            );
        }
        _calibration = new LandCalibration(settings.Rounding, settings.Tolerance, Workers)
        {
            Advice = "A group can use only land where it is 'eligible' and where one of its classes has a share above 0.",
        };
        var groups = Remainder.AddTo(_areas.Groups, KeySpace.None, remainder);
        _probabilities = new LayerResult(name, _regions.Level, groups, Quantity.Share("probability"))
        {
            TotalsLevel = table.Level,
            Remainder = remainder.Value,
        };
        Layers.Add(_probabilities);
    }

    public override ZoneLevel[]? Span => _regions.Span;

    public override StepReport Check() =>
        _areas.Table.IsFromStep || _inputs.NeedEarlierSteps
            ? StepReport.Nothing
            : ZoneTally.OfCheck("each group alone fits", ForEachRegion(Part.Whole, solve: false));

    public override StepReport Run(Part part) => Tally(ForEachRegion(part, solve: true));

    public override StepReport Tally(List<ZoneOutcome> outcomes) => ZoneTally.OfRun(_regions.Level.Name, outcomes);

    private List<ZoneOutcome> ForEachRegion(Part part, bool solve)
    {
        int[] listed = [.. _regions.In(part).Where(_areas.HasFiguresFor)];
        if (_regions.In(part).Except(listed).ToList() is { Count: > 0 } absent)
        {
            Note(
                $"'{_areas.Table.Name}' has no figures for {Words.List(absent.Select(_regions.Describe), 5)}, where the result has no data."
            );
        }
        var done = Context.Workspace.Progress.Map(
            Name,
            listed.Length,
            job => _regions.PiecesIn(listed[job]),
            job => Locate(listed[job], solve)
        );

        _inputs.ReportGaps(part, _regions.Level, done.SelectMany(region => region.Gaps), Note);
        if (LandCalibration.ScalingNote(done.Select(region => (region.Name, region.Fitted.Scale))) is { } scaled)
            Note(scaled);
        foreach (var isShort in (bool[])[true, false])
        {
            var odd = done.SelectMany(region =>
                    region.Odd.Where(own => own.Mapped < own.Farmed == isShort).Select(own => (region.Name, Class: own))
                )
                .OrderByDescending(own => Math.Abs(own.Class.Mapped - own.Class.Farmed));
            if (
                odd.Select(own =>
                        $"{_areas.Classes.Label(own.Class.Class)} in {own.Name} ({Words.Number(own.Class.Mapped)} ha against "
                        + $"{Words.Number(own.Class.Farmed)})"
                    )
                    .ToList() is
                { Count: > 0 } list
            )
            {
                Note(
                    $"the shares give {(isShort ? "less" : "more")} than the groups have of {Words.List(list, 3)}. "
                        + (
                            isShort
                                ? "The groups take other land too; calibrate the shares to the same areas to avoid that."
                                : $"The rest counts as {_probabilities.Remainder}."
                        )
                );
            }
        }
        if (done.Where(region => region.Moved > 0.01).OrderByDescending(region => region.Moved).ToList() is { Count: > 0 } moved)
        {
            Note(
                "to give each group its area, part of the farmland was put where the shares have none: "
                    + $"{Words.List(moved.Select(region => $"{Words.Percent(region.Moved)} in {region.Name}"), 5)}."
            );
        }
        return [.. done.Zip(listed, (region, index) => region.Fitted.ToOutcome(Name, _regions.IdOf(index), region.Name))];
    }

    private Located Locate(int region, bool solve)
    {
        var hectares = _areas.In(region);
        int[] present = [.. Enumerable.Range(0, hectares.Length).Where(group => hectares[group].Sum() > 0)];
        var data = _inputs.Read(
            _regions.Level,
            _regions.ZonesOf(region),
            (_shares, [.. Enumerable.Range(0, _areas.Classes.Count)]),
            (_eligible, present)
        );
        var prior = new GroupPrior(data[_shares]!, data.Areas, Array.ConvertAll(present, group => hectares[group]), data[_eligible]);
        if (prior.LargestShareSum > 1 + 1e-4)
        {
            throw _settings.Shares.Location.Error(
                $"The shares '{_settings.Shares}' add up to {Words.Value(prior.LargestShareSum)} in a piece of "
                    + $"{_regions.Describe(region)}. They must be shares of the land, at most 1 in all."
            );
        }

        int[] columns = [.. present, hectares.Length];
        var fitted = _calibration.Fit(
            Array.ConvertAll(columns, _probabilities.Keys.Label),
            [.. present.Select(group => hectares[group].Sum()), double.NaN],
            prior.Columns,
            data.Areas,
            solve
        );
        if (fitted.Shares is { } shares)
        {
            var none = new double[data.Areas.Length];
            _regions.Store(
                _probabilities,
                region,
                [
                    .. Enumerable
                        .Range(0, hectares.Length + 1)
                        .Select(group => Array.IndexOf(columns, group) is >= 0 and var at ? shares[at] : none),
                ]
            );
        }
        return new Located(
            _regions.Describe(region),
            fitted,
            data.Gaps,
            prior.Classes.FindAll(own =>
                Math.Abs(own.Mapped - own.Farmed) > (_settings.Rounding + 1e-6) * Math.Max(own.Mapped, own.Farmed)
            ),
            fitted.Shares is null ? 0 : prior.ShareMoved(fitted.Shares[^1])
        );
    }

    private sealed record Located(string Name, CalibratedZone Fitted, List<PieceGaps> Gaps, List<ClassArea> Odd, double Moved);
}
