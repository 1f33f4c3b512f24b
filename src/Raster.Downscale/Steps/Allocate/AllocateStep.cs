using System.Globalization;
using System.Numerics.Tensors;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary><c>allocate</c>: shares each zone's totals among its pieces, as near to the prior as the caps allow.</summary>
internal sealed class AllocateStep : Step
{
    private const int MostZonesInSummary = 30;

    private readonly AllocateSettings _settings;
    private readonly AllocateInputs _inputs;
    private readonly LayerResult _amounts;
    private readonly LayerResult? _excess;

    public AllocateStep(string name, AllocateSettings settings, Catalog catalog)
        : base(name, catalog)
    {
        (_settings, _inputs) = (settings, new AllocateInputs(settings, catalog));
        LayerResult Declare(string layer, KeySpace keys)
        {
            Layers.Add(
                new LayerResult(layer, _inputs.Level, keys)
                {
                    IsAmount = true,
                    Unit = _inputs.Unit,
                    TotalsLevel = _inputs.Level,
                }
            );
            return Layers[^1];
        }
        _amounts = Declare(name, _inputs.Totals.Keys);
        _excess = settings.Infeasible == WhenInfeasible.Relax ? Declare($"{name}.excess", _inputs.Groups) : null;
        catalog.KeySources.Add(new KeySource(KeyOrigin.EarlierTotals, _inputs.Totals.Keys));

        if (settings.Prior is null)
            Note("there is no prior, so the totals are spread by land area.");
        if (settings.Separate is null && _inputs.Groups.Count > 1)
        {
            Note(
                $"each {string.Join(" and ", _inputs.Groups.Names)} is allocated on its own. Set separate: [] to make them share the land."
            );
        }
    }

    public override StepReport Check()
    {
        if (_inputs.NeedEarlierSteps)
        {
            Note("it rests on an earlier step's result, so whether its totals fit shows only in a run.");
            return StepReport.Nothing;
        }

        var outcomes = ForEachZone(
            (read, teller) => teller.Foresee(new Allocator(read.Problem, _settings.Tolerance, Workers).FindMisfit())
        );
        var misfits = outcomes.Count(outcome => outcome.Status != ZoneStatus.Solved);
        return Report($"the totals fit in {Words.Number(outcomes.Count - misfits)} of {Words.Count(outcomes.Count, "zone")}", outcomes);
    }

    public override StepReport Run()
    {
        long overfull = 0;
        var outcomes = ForEachZone(
            (read, teller) =>
            {
                var result = new Allocator(read.Problem, _settings.Tolerance, Workers).Solve(_settings.Infeasible);
                if (result.Values.Length == read.Combinations.Length)
                {
                    Store(teller.Group, teller.Zone, read, result);
                    Interlocked.Add(ref overfull, OverfullPieces(read.Problem, result));
                }
                return teller.Tell(result);
            }
        );
        if (overfull > 0 && _inputs.Unit == Units.Hectares && _settings.Ceiling is null)
        {
            Note(
                $"in {Words.Count(overfull, "piece")} more hectares were placed than there is land. "
                    + "Unless crops follow one another there, set ceiling: cell_area."
            );
        }

        var counts = outcomes
            .CountBy(outcome => outcome.Status)
            .OrderBy(count => count.Key)
            .Select(count =>
                $"{Words.Number(count.Value)} "
                + count.Key switch
                {
                    ZoneStatus.Solved => "solved",
                    ZoneStatus.Relaxed => "relaxed",
                    ZoneStatus.Shortfall => "with a shortfall",
                    _ => "failed",
                }
            );
        var met = outcomes.Where(outcome => outcome.Status is ZoneStatus.Solved or ZoneStatus.Relaxed).ToList();
        var error =
            met.Count == 0
                ? ""
                : string.Create(
                    CultureInfo.InvariantCulture,
                    $"; {(met.Count < outcomes.Count ? "the others' " : "")}totals met to {met.Max(outcome => outcome.Error):0.0e+0}"
                );
        return Report($"{Words.Count(outcomes.Count, "zone")} ({_inputs.Level.Name}): {Words.List(counts)}{error}", outcomes);
    }

    private static int OverfullPieces(AllocationProblem problem, AllocationResult result)
    {
        var held = new double[problem.Rows];
        foreach (var column in result.Values)
            TensorPrimitives.Add<double>(held, column, held);
        return held.Where((sum, piece) => sum > problem.Areas[piece] * 1.001).Count();
    }

    /// <summary>Failed zones are left out of the lines: they are the run's errors, and are reported as such.</summary>
    private static StepReport Report(string headline, List<ZoneOutcome> outcomes)
    {
        var bent = outcomes
            .Where(outcome => outcome.Status is ZoneStatus.Relaxed or ZoneStatus.Shortfall)
            .OrderByDescending(outcome => (outcome.Excess + outcome.Shortfall, outcome.OnZeroPrior))
            .ToList();
        string[] more =
            bent.Count > MostZonesInSummary ? [$"and {bent.Count - MostZonesInSummary} more, which a run lists in run.json"] : [];
        return new StepReport([headline, .. bent.Take(MostZonesInSummary).Select(outcome => outcome.Message!), .. more], outcomes);
    }

    /// <summary>Reads and handles each zone and group that has any figure, and notes what was missing.</summary>
    private List<ZoneOutcome> ForEachZone(Func<ZoneProblem, OutcomeTeller, ZoneOutcome> handle)
    {
        _inputs.CheckTotals();
        var (level, totals) = (_inputs.Level, _inputs.Totals);
        var jobs = Enumerable
            .Range(0, _inputs.Groups.Count)
            .SelectMany(group => Enumerable.Range(0, level.Count).Select(zone => (Group: group, Zone: zone)))
            .Where(job => _inputs.Members[job.Group].Any(combination => !double.IsNaN(totals.Values[combination][job.Zone])))
            .ToList();
        if (jobs.Count == 0)
            throw _settings.Totals[0].Place.Error($"Every figure in '{totals.Name}' is unknown, so there is nothing to allocate.");

        var done = Catalog.Workspace.Stages.Map(
            Name,
            jobs.Count,
            job => level.Pieces.Zones[jobs[job].Zone].Count,
            job =>
            {
                var (group, zone) = jobs[job];
                var read = _inputs.Read(group, zone);
                return (
                    Outcome: handle(read, new OutcomeTeller(Name, _settings, _inputs, group, zone, read)),
                    Zone: zone,
                    read.Missing,
                    read.Problem.Totals
                );
            }
        );

        foreach (var input in _inputs.Inputs)
            ReportMissing(input, [.. done.Where(job => job.Totals.Length > 0).Select(job => (job.Zone, job.Missing[input]))]);
        NoteUnknownTotals();
        if (done.Sum(job => job.Outcome.Excess + job.Outcome.Shortfall) / done.Sum(job => job.Totals.Sum()) is > 0.6 and var share)
        {
            Note(
                $"{Words.Percent(share)} of all totals do not fit. "
                    + "Check the table's 'unit', and that each cap is an amount per cell, as in cropland * cell_area."
            );
        }

        return [.. done.Select(job => job.Outcome)];
    }

    private void ReportMissing(PieceInput input, List<(int Zone, PieceGaps Gaps)> zones)
    {
        var level = _inputs.Level;
        long PiecesOf(int zone) => level.Pieces.Zones[zone].Count;
        if (zones.Count > 0 && zones.TrueForAll(zone => zone.Gaps.InEveryKey == PiecesOf(zone.Zone)))
        {
            var files = _inputs.EmptyFilesBehind(input).ToList();
            throw input.Source.Place.Error(
                $"The {input.Role} '{input.Source}' has no value anywhere in the zones. "
                    + (
                        files.Count > 0
                            ? $"Nothing lies under them in {Words.List(files, 3)}: check the CRS and the extent."
                            : "Check the layers and tables that it uses."
                    )
            );
        }

        var shares = new double[level.Count];
        foreach (var (zone, gaps) in zones)
            shares[zone] = Math.Max(shares[zone], (double)gaps.InAnyKey / PiecesOf(zone));
        if (zones.Sum(zone => (long)zone.Gaps.InAnyKey) is > 0 and var missing)
        {
            Note(
                $"the {input.Role} is missing in {Words.Number(missing)} of "
                    + $"{Words.Count(zones.Sum(zone => PiecesOf(zone.Zone)), "piece")}, and counts as 0 there."
                    + (level.Worst(shares, above: 0.1) is { } worst ? $" That is much of {worst}." : "")
            );
        }
    }

    private void NoteUnknownTotals()
    {
        var (level, totals) = (_inputs.Level, _inputs.Totals);
        var unknown = Enumerable
            .Range(0, level.Count)
            .Select(zone =>
                (Zone: zone, Keys: Enumerable.Range(0, totals.Keys.Count).Where(k => double.IsNaN(totals.Values[k][zone])).ToList())
            )
            .Where(entry => entry.Keys.Count > 0)
            .Select(entry =>
                level.Labels[entry.Zone]
                + (entry.Keys.Count < totals.Keys.Count ? $" [{Words.List(entry.Keys.Select(totals.Keys.Label), 3)}]" : "")
            )
            .ToList();
        if (unknown.Count > 0)
        {
            Note(
                $"'{totals.Name}' lacks figures for {Words.Count(unknown.Count, "zone")}, "
                    + $"where the maps have no data rather than 0: {Words.List(unknown, 5)}. "
                    + "If a row that is absent means 0, add absent: zero to the table."
            );
        }
    }

    private void Store(int group, int zone, ZoneProblem read, AllocationResult result)
    {
        var zeros = new double[read.Problem.Rows];
        foreach (var combination in _inputs.Members[group].Where(combination => _inputs.Totals.Values[combination][zone] == 0))
            _amounts[combination, zone] = zeros;
        foreach (var (combination, values) in read.Combinations.Zip(result.Values))
            _amounts[combination, zone] = values;
        _excess?[group, zone] = result.Excess ?? zeros;
    }
}
