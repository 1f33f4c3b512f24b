using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Steps.Balance;

/// <summary><c>balance</c>: fills each piece's land with crops so that, through their yields, they give each zone's production.</summary>
internal sealed class BalanceStep : Step
{
    private readonly BalanceSettings _settings;
    private readonly Table _totals;
    private readonly ZoneLevel _level;
    private readonly SeparateKeys _separate;
    private readonly StepInputs _inputs;
    private readonly BoundInput _land,
        _yield,
        _prior;

    // The areas have the totals' combinations first, and then each group's remainder.
    private readonly LayerResult _areas,
        _production;

    public BalanceStep(string name, BalanceSettings settings, StepContext context)
        : base(name, context)
    {
        var problems = new ProblemList();
        Tolerances.Check(settings.Tolerance, settings.LocationOf("tolerance"), problems);
        var totals = problems.Try(() => context.Tables.Amounts(context.Table(settings.Totals), "totals"));
        var level = problems.Try(() => totals?.LevelFor(settings.Totals));
        var separate = totals is null ? null : new SeparateKeys(totals.Keys, settings.Separate, context, problems, Note);
        var keys = totals is null ? null : problems.Try(() => Remainder.AddTo(totals.Keys, separate!.Groups, settings.Remainder));
        problems.Add(totals?.Negatives("A total") ?? []);

        _inputs = new StepInputs(context, new Scope(context, totals?.Keys, level), problems);
        var owner = $"'{settings.Totals}'";
        var land = new StepInput("land", settings.Land, new Takes(Use.Cap, Unit.Hectares, "land is"));
        var perHectare = new StepInput("yield", settings.Yield, new Takes(Use.Yield, totals?.Unit, "the totals are"));
        var weights = new StepInput("prior", settings.Prior ?? new Text("1", settings.Location), Takes.Value);
        _land = _inputs.Bind(land, level, separate?.Groups, "the land, which crops share,")!;
        var yield = _inputs.Bind(perHectare, level, totals?.Keys, owner);
        var prior = _inputs.Bind(weights, level, keys, owner);
        if (prior is null && yield is not null && keys is not null && settings.Remainder is { } remainder)
            problems.Add(remainder.Location, $"The prior must cover the remainder too: use 'cases' with one for '{remainder}'.");
        problems.ThrowIfAny();

        (_settings, _totals, _level, _separate) = (settings, totals!, level!, separate!);
        (_yield, _prior) = (yield!, prior!);
        _areas = new LayerResult(name, _level, keys!, Quantity.CellAmount(Unit.Hectares))
        {
            Remainder = settings.Remainder?.Value,
            TotalsLevel = _level,
        };
        var production = Quantity.CellAmount(_totals.Unit.OrLabelled(_totals.Heading));
        _production = new LayerResult($"{name}.production", _level, _totals.Keys, production) { TotalsLevel = _level };
        Layers.AddRange([_areas, _production]);
        TotalsKeys = _totals.Keys;
        if (_totals.Unit.IsArea)
            Warn($"'{_totals.Name}' is in hectares, but 'balance' takes production. To share out areas, use 'allocate'.");
        if (settings.Prior is null)
            Note("there is no prior, so all crops start with equal shares of the land.");
    }

    public override ZoneLevel[] Span => [_level];

    public override StepReport Check() =>
        _totals.IsFromStep || _inputs.NeedEarlierSteps
            ? StepReport.Nothing
            : ZoneTally.OfCheck("each target alone is in reach", ForEachZone(Part.Whole, solve: false));

    public override StepReport Run(Part part)
    {
        var report = Tally(ForEachZone(part, solve: true));
        double LandOf(IEnumerable<int> crops) => crops.Sum(crop => part.ZonesOf(_level).Sum(zone => _areas[crop, zone]?.Sum() ?? 0));
        var all = Enumerable.Range(0, _areas.Keys.Count);
        return _settings.Remainder is not null && LandOf(all) is > 0 and var land
            ? report with
            {
                Summary =
                [
                    .. report.Summary,
                    $"{_settings.Remainder} takes {Words.Percent(LandOf(all.Skip(_totals.Keys.Count)) / land)} of the land",
                ],
            }
            : report;
    }

    private List<ZoneOutcome> ForEachZone(Part part, bool solve)
    {
        var crops = _separate.Groups.MembersIn(_totals.Keys);
        bool IsKnown(int crop, int zone) => !double.IsNaN(_totals.Values[crop][zone]);
        var jobs = Enumerable
            .Range(0, crops.Length)
            .SelectMany(group => part.ZonesOf(_level).Select(zone => (Group: group, Zone: zone)))
            .ToList();
        if (jobs.FindAll(job => !crops[job.Group].All(crop => IsKnown(crop, job.Zone))) is { Count: > 0 } patchy)
        {
            Warn(
                $"'{_totals.Name}' lacks figures in "
                    + $"{Words.List(patchy.Select(job => _level.Labels[job.Zone]).Distinct(), 5)}. "
                    + "A crop with no figure takes land as its prior "
                    + $"says, and a zone with none has no data. {_totals.AdviceOnGaps}"
            );
        }
        jobs.RemoveAll(job => !crops[job.Group].Any(crop => IsKnown(crop, job.Zone)));
        if (jobs.Count == 0 && part.IsWhole)
            throw _settings.Totals.Location.Error($"Every figure in '{_totals.Name}' is unknown, so there is nothing to balance.");

        var done = Context.Workspace.Progress.Map(
            Name,
            jobs.Count,
            job => _level.Pieces.Zones[jobs[job].Zone].Count,
            job =>
                Context.Workspace.Memory.Admit(64L * _level.Pieces.Zones[jobs[job].Zone].Count * crops[jobs[job].Group].Length, () =>
                    Balance(jobs[job].Group, jobs[job].Zone, crops[jobs[job].Group], solve)
                )
        );
        _inputs.ReportGaps(part, _level, done.SelectMany(job => job.Gaps), Note);
        if (done.Sum(job => (long)job.LeftOver) is > 0 and var leftOver)
        {
            Note(
                $"in {Words.Count(leftOver, "piece")} with land no crop can grow, "
                    + $"so '{_settings.Remainder}' takes it all despite its prior of 0."
            );
        }

        return [.. done.Select(job => job.Outcome)];
    }

    private (ZoneOutcome Outcome, List<PieceGaps> Gaps, int LeftOver) Balance(int group, int zone, int[] crops, bool solve)
    {
        int[] all = _settings.Remainder is null ? crops : [.. crops, _totals.Keys.Count + group];
        var data = _inputs.Read(_level, [zone], (_land, [group]), (_yield, crops), (_prior, all));
        double[] land = data[_land]![0],
            targets = [.. all.Select((crop, j) => j < crops.Length ? _totals.Values[crop][zone] : double.NaN)];
        double[][] yields = [.. data[_yield]!, .. all.Skip(crops.Length).Select(_ => new double[land.Length])];

        // A crop that yields nothing in a piece would only take up its land.
        double[][] prior =
        [
            .. data[_prior]!.Select(
                (column, j) => column.Select((q, row) => j == crops.Length || (yields[j][row] > 0 && targets[j] != 0) ? q : 0).ToArray()
            ),
        ];
        var empty = Enumerable
            .Range(0, land.Length)
            .Where(row => land[row] > 0 && Array.TrueForAll(prior, column => column[row] == 0))
            .ToList();
        if (_settings.Remainder is not null)
            empty.ForEach(row => prior[^1][row] = 1);

        var diagnostics = new BalanceDiagnostics(
            $"{_level.Name} {_level.Labels[zone]}{_separate.Suffix(group)}",
            [.. all.Select(_areas.Keys.Label)],
            targets,
            _production.Quantity.Unit.Label!,
            _settings.Remainder is not null
        );
        var balancer = new LandBalancer(targets, prior, yields, land, _settings.Tolerance, Workers);
        var failure =
            _settings.Remainder is null && empty.Count > 0
                ? diagnostics.Unfillable(
                    empty.Sum(row => land[row]),
                    _level.Pieces.Grid.Describe(_level.Pieces.Zones[zone].Locate(empty[0]))
                )
                : diagnostics.OutOfReach(balancer.TargetsOutOfReach());
        var balance = failure is null && solve ? balancer.Solve() : null;
        foreach (var (j, areas) in (balance?.Values ?? []).Index())
        {
            _areas[all[j], zone] = areas;
            if (j < crops.Length)
                _production[all[j], zone] = [.. areas.Zip(yields[j], (area, yield) => area * yield)];
        }

        failure ??= balance is { Values: null } ? diagnostics.Unsolved(balance) : null;
        var outcome = new ZoneOutcome(
            Name,
            _level.Ids[zone],
            failure is null ? ZoneStatus.Solved : ZoneStatus.Failed,
            balance?.Passes ?? 0,
            balance?.Error ?? 0
        )
        {
            Keys = _separate.ValuesOf(group),
            Message = failure,
        };
        return (outcome, data.Gaps, _settings.Remainder is null ? 0 : empty.Count);
    }
}
