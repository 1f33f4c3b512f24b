using System.Numerics.Tensors;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>
/// <c>allocate</c>: shares totals among pieces, as near to the prior as the caps allow. Each top zone is solved with all
/// within it.
/// </summary>
internal sealed class AllocateStep : Step
{
    private readonly AllocateSettings _settings;
    private readonly AllocateInputs _inputs;
    private readonly AllocateResults _results;
    private readonly AllocateIntervals? _intervals;

    public AllocateStep(string name, AllocateSettings settings, StepContext context)
        : base(name, context)
    {
        (_settings, _inputs) = (settings, new AllocateInputs(settings, context, Note));
        _results = new AllocateResults(name, _inputs, relaxes: settings.Infeasible is WhenInfeasible.Relax or WhenInfeasible.Intensify);
        Layers.AddRange(_results.All);
        if (_inputs.Totals.Tables.Length > 1)
            TellZonesByTotal();
        if (settings.Interval is not null)
        {
            _intervals = new AllocateIntervals(_inputs, settings, _results.Harvested, context.Workspace);
            Layers.AddRange([_intervals.Low, _intervals.High]);
        }
        TotalsKeys = _inputs.Systems.Keys;
        if (settings.Prior is null)
            Note("there is no prior, so the totals are spread by land area.");
    }

    public override ZoneLevel[] Span => [.. _inputs.Totals.Levels.Union(_inputs.Production?.Levels ?? [])];

    public override Provenance Provenance =>
        _inputs.Totals.Tables.Length > 1 ? base.Provenance with { HasNestedTotals = true } : base.Provenance;

    public override StepReport Check()
    {
        if (_inputs.NeedEarlierSteps)
        {
            Note("it rests on an earlier step's result, so whether its totals fit shows only in a run.");
            return StepReport.Nothing;
        }

        var (outcomes, _) = ForEachZone(Part.Whole, (allocator, _, _, diagnostics) => diagnostics.Foresee(allocator));
        var fitting = outcomes.Count(outcome => outcome.Status == ZoneStatus.Solved);
        return ZoneTally.Report($"the totals fit in {Words.Number(fitting)} of {Words.Count(outcomes.Count, "zone")}", outcomes);
    }

    public override StepReport Run(Part part)
    {
        long overfull = 0;
        var (outcomes, production) = ForEachZone(part, (allocator, zone, rows, diagnostics) =>
        {
            var store = _results.Receive(zone, rows.Ranges);
            long overfullInZone = 0;
            var outcome = diagnostics.Tell(allocator.Solve(_settings.Infeasible, (chunk, problem, values, excess) =>
                {
                    Interlocked.Add(ref overfullInZone, OverfullPieces(problem, values));
                    store(chunk, problem, values, excess);
                }));

            // Implied harvests already say that crops follow one another, and a ceiling would undo them.
            if (outcome.ImpliedHarvests is null)
                Interlocked.Add(ref overfull, overfullInZone);
            return outcome;
        });
        if (overfull > 0 && _inputs.Totals.Unit.IsSameAs(Unit.Hectares) && _settings.Ceiling is null)
        {
            Warn(
                $"in {Words.Count(overfull, "piece")} more hectares were placed than there is land. "
                    + "Unless crops follow one another there, set ceiling: cell_area."
            );
        }

        if (outcomes.TrueForAll(outcome => outcome.Status != ZoneStatus.Failed))
        {
            production?.Share(part, _results, _settings.Infeasible == WhenInfeasible.Shortfall, Workers, Note);
            if (production is not null && outcomes.Exists(outcome => outcome.Status == ZoneStatus.Shortfall))
                Note("production goes to the area that was placed, so yields are too high where some was not.");
            _results.Derive(part.ZonesOf(_inputs.Level), Workers);
            _intervals?.BoundPieces(part, Note);
        }
        return Tally(outcomes);
    }

    private void TellZonesByTotal()
    {
        var placed = new Lazy<PlacedTotals>(() => new PlacedTotals(_inputs.Totals, _settings.Rounding, _results.Harvested));
        foreach (var layer in Layers.Where(layer => layer.Name == Name || layer.Name == $"{Name}.all"))
            layer.ZonesByTotal = k => placed.Value.Of(_inputs.Totals.Keys.Find(layer.Keys.Choice(k))).Select(own => own.Constraint.Leaves);
    }

    private static int OverfullPieces(AllocationProblem problem, double[][] values)
    {
        var held = new double[problem.Rows];
        foreach (var column in values)
            TensorPrimitives.Add<double>(held, column, held);
        return held.Where((sum, piece) => sum > problem.Areas[piece] * 1.001).Count();
    }

    /// <summary>Settles the statistics, then reads and handles each top zone and group that has any figure.</summary>
    private (List<ZoneOutcome> Outcomes, ProductionSharing? Production) ForEachZone(
        Part part,
        Func<Allocator, ZoneProblem, ZoneRows, AllocateDiagnostics, ZoneOutcome> handle
    )
    {
        var (totals, crops) = (_inputs.Totals.In(part), _inputs.Separate.Groups.MembersIn(_inputs.Totals.Keys));
        var (reconciled, production) = SettleStatistics(part, totals);
        var jobs = Enumerable
            .Range(0, crops.Length)
            .SelectMany(group => totals.Roots.Select(root => (Group: group, Root: root)))
            .Where(job => crops[job.Group].Any(crop => reconciled.Constraints(crop, job.Root).Count > 0))
            .ToList();
        if (jobs.Count == 0 && part.IsWhole)
            throw _settings.Totals[0].Location.Error($"Every figure in {totals.Name} is unknown, so there is nothing to allocate.");

        var done = Context.Workspace.Progress.Map(
            Name,
            jobs.Count,
            job => jobs[job].Root.Leaves.Sum(leaf => (long)_inputs.Level.Pieces.Zones[leaf].Count),
            job =>
            {
                var (group, root) = jobs[job];
                var zone = new ZoneProblem(_inputs, reconciled, root, group, crops[group], _settings.Weighting, Workers);
                var (rows, memory) = (new ZoneRows(_inputs, zone), Context.Workspace.Memory);
                var isHeld = memory.Allows(rows.BytesInMemory) || rows.Ranges.Count == 1;
                var outcome = memory.Admit(isHeld ? rows.BytesInMemory : rows.BytesSpilled(Workers.Threads), () =>
                {
                    using var store = isHeld ? null : memory.NewSpillFile();
                    var allocator = new Allocator(rows.Read(store ?? ArrayStore.InMemory, Workers), _settings.Tolerance, Workers);
                    return handle(allocator, zone, rows, new AllocateDiagnostics(Name, _settings, _inputs, zone, rows.Gaps));
                });
                return (Outcome: outcome, rows.Gaps, zone.Divided, zone.Land);
            }
        );

        _inputs.Pieces.ReportGaps(part, _inputs.Level, done.SelectMany(job => job.Gaps), Note);
        NoteUnknownTotals(totals, reconciled);
        if (_inputs.Intensifies)
        {
            var labels = jobs.Select(job => job.Root.Label + _inputs.Separate.Suffix(job.Group));
            foreach (var warning in ImpliedHarvests.Warnings([.. labels.Zip(done, (label, job) => (label, job.Outcome))]))
                Warn(warning);
        }

        if (done.SelectMany(job => job.Divided).ToList() is { Count: > 0 } divided)
        {
            Note(
                "some zones have system shares but no total, so these were first divided among them by prior and capacity: "
                    + $"{Words.List(divided, 5)}."
            );
        }

        if (done.Sum(job => job.Outcome.Excess + job.Outcome.Shortfall) / done.Sum(job => job.Land) is > 0.6 and var share)
        {
            Note(
                $"{Words.Percent(share)} of all totals do not fit. "
                    + "Check the table's 'unit', and that each cap is an amount per cell, as in cropland * cell_area."
            );
        }

        return ([.. done.Select(job => job.Outcome)], production);
    }

    /// <summary>Finds all that is wrong in the tables themselves, before any zone is solved.</summary>
    private (Reconciliation Areas, ProductionSharing? Production) SettleStatistics(Part part, NestedTables totals)
    {
        var problems = new ProblemList();
        Reconciliation? Settle(NestedTables tables, Func<int, int, bool> canHold) =>
            problems.Try(() => new Reconciliation(tables, _settings.Rounding, _settings.Infeasible != WhenInfeasible.Fail, canHold, Note));
        var areas = Settle(totals, (_, _) => true);
        problems.Try(() => _inputs.Systems.Check(part, Note));

        ProductionSharing? production = null;
        if (areas is not null && _inputs.Production?.In(part) is { } tables)
        {
            var grown = _inputs
                .Systems.Of.SelectMany(
                    (systems, crop) =>
                        totals
                            .Roots.SelectMany(root => areas.Constraints(crop, root))
                            .Where(constraint => constraint.Amount > 0)
                            .SelectMany(constraint => constraint.Leaves)
                            .SelectMany(leaf => systems.Select(system => (system, leaf)))
                )
                .ToHashSet();
            var makers = ProductionSharing.MakersOf(_inputs);
            bool IsGrown(int product, int leaf) => makers[product].Any(combination => grown.Contains((combination, leaf)));
            production = Settle(tables, IsGrown) is { } tonnes ? new ProductionSharing(_inputs, tables, tonnes, makers) : null;
            problems.Try(() => production?.RefuseWithoutArea(IsGrown));
        }
        problems.ThrowIfAny();
        return (areas!, production);
    }

    private void NoteUnknownTotals(NestedTables totals, Reconciliation reconciled)
    {
        var unknown = totals
            .Roots.Select(root =>
                (
                    Label: root.Level.Labels[root.Zone],
                    Keys: Enumerable
                        .Range(0, totals.Keys.Count)
                        .Where(crop => reconciled.Constraints(crop, root).Sum(constraint => constraint.Leaves.Length) < root.Leaves.Length)
                        .ToList()
                )
            )
            .Where(zone => zone.Keys.Count > 0)
            .Select(zone =>
                zone.Label + (zone.Keys.Count < totals.Keys.Count ? $" [{Words.List(zone.Keys.Select(totals.Keys.Label), 3)}]" : "")
            )
            .ToList();
        if (unknown.Count > 0)
        {
            Warn(
                $"'{totals.Tables[0].Name}' lacks figures for all or part of {Words.Count(unknown.Count, "zone")}, "
                    + $"where the maps have no data rather than 0: {Words.List(unknown, 5)}. "
                    + totals.Tables[0].AdviceOnGaps
            );
        }
    }
}
