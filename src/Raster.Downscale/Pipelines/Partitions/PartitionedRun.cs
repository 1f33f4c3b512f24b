using Raster.Downscale.Inputs;
using Raster.Downscale.Model;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>
/// Runs the steps one after another, each partition by partition or else once, and reuses what is stored and still holds.
/// </summary>
internal sealed class PartitionedRun
{
    private readonly Workspace _workspace;
    private readonly PartitionStore _store;
    private readonly Fingerprints _fingerprints;
    private readonly Selection _selection;

    public PartitionedRun(
        IEnumerable<Step> steps,
        Selection selection,
        Fingerprints fingerprints,
        PartitionStore store,
        Workspace workspace
    )
    {
        (_selection, _fingerprints, _store, _workspace) = (selection, fingerprints, store, workspace);
        foreach (var step in steps)
            Schedule.Add(new ScheduledStep(step, Schedule, selection.Level));
    }

    public List<ScheduledStep> Schedule { get; } = [];

    /// <summary>For each step that was reached, how each partition came out, or the whole if it runs once.</summary>
    public Dictionary<ScheduledStep, Attempt[]> Attempts { get; } = [];

    /// <summary>The names of all that the store may hold for this pipeline.</summary>
    public IEnumerable<string> Names =>
        Schedule.SelectMany(scheduled => PartsOf(scheduled).Select(part => PartitionStore.NameOf(scheduled.Step.Name, part)));

    /// <summary>Returns false if a step failed as a whole, so that there is nothing worth writing.</summary>
    public bool Run()
    {
        foreach (var scheduled in Schedule.Where(scheduled => !_selection.IsShard || IsForShards(scheduled)))
        {
            var attempts = scheduled.IsLocal ? RunParts(scheduled) : [RunWhole(scheduled)];
            Attempts[scheduled] = attempts;
            scheduled.Step.Tables.ForEach(table => table.UpdateCopies());
            foreach (var attempt in attempts.Where(attempt => !attempt.IsSolved))
            {
                foreach (var layer in scheduled.Step.Layers.Concat(scheduled.Step.Exports))
                    layer.Withheld.UnionWith(attempt.Part.ZonesOf(layer.Level));
            }

            if (_selection.IsMerge && scheduled is { IsLocal: true, NeedsAllPartitions: false })
                RefuseGaps(scheduled, attempts);

            // A shard sees only its own partitions, so it cannot tell that all have failed.
            if (FailedEverywhere(attempts) && !(_selection.IsShard && scheduled.IsLocal))
            {
                var problems = new ProblemList();
                problems.Add(attempts.SelectMany(attempt => attempt.Result?.Problems ?? []));
                problems.ThrowIfAny();
                return false;
            }
        }
        return true;
    }

    /// <summary>A partition with no figures has nothing to solve, and is no success if others have zones and all of those failed.</summary>
    private static bool FailedEverywhere(Attempt[] attempts)
    {
        var solvesZones = attempts.Any(attempt => attempt.Result?.Zones.Count > 0);
        var anySolved = attempts.Any(attempt => attempt.IsSolved && (attempt.Result!.Zones.Count > 0 || !solvesZones));
        return !anySolved && attempts.Any(attempt => attempt.HasFailed);
    }

    /// <summary>Shards run the steps that go partition by partition, and those that such steps rest on.</summary>
    private bool IsForShards(ScheduledStep scheduled) =>
        !scheduled.NeedsAllPartitions
        && (scheduled.IsLocal || Schedule.Exists(later => later.Sources.Contains(scheduled) && IsForShards(later)));

    private Part[] PartsOf(ScheduledStep scheduled) => scheduled.IsLocal ? _selection.Parts : [Part.Whole];

    private bool IsComplete(ScheduledStep scheduled) =>
        Attempts[scheduled].All(attempt => attempt.IsSolved) && scheduled.Sources.All(IsComplete);

    private IEnumerable<string> Identities(IEnumerable<ScheduledStep> steps) =>
        steps.SelectMany(scheduled => Attempts[scheduled]).Select(attempt => attempt.Identity);

    /// <summary>A merge takes what its shards made, with whichever release or build. A run tries failures again.</summary>
    private bool MayReuse(StoredResult stored, Part part) =>
        _selection.IsMerge
        || !_selection.Includes(part)
        || (stored.Program == StoredResult.ThisProgram && !stored.HasFailed() && !_selection.IsForced);

    private Attempt RunWhole(ScheduledStep scheduled)
    {
        var step = scheduled.Step;
        if (!step.CopesWithGaps && !scheduled.Sources.All(IsComplete))
            return new Attempt(Part.Whole, null);

        var name = PartitionStore.NameOf(step.Name, Part.Whole);
        var fingerprint = _fingerprints.OfWhole(scheduled, Identities(scheduled.Sources));
        bool IsCurrent(StoredResult stored) => stored.Fingerprint == fingerprint && !stored.HasFailed() && MayReuse(stored, Part.Whole);

        using var turn = _selection.IsShard ? _store.Turn(name, _workspace.Workers) : null;
        var notes = new List<Note>();
        var reused = Notes.Divert(notes, () => _store.Load(name, IsCurrent, step, Part.Whole));
        var result = reused ?? _store.Save(name, Solve(step, Part.Whole, fingerprint, () => fingerprint), step, Part.Whole);
        return new Attempt(Part.Whole, result) { IsReused = reused is not null, Notes = notes };
    }

    private Attempt[] RunParts(ScheduledStep scheduled)
    {
        var parts = _selection.Parts;
        long SizeOf(int index) => _selection.SizeOf(parts[index]);
        return _workspace.Progress.Map(scheduled.Step.Name, parts.Length, SizeOf, index => RunPart(scheduled, index));
    }

    private Attempt RunPart(ScheduledStep scheduled, int index)
    {
        var step = scheduled.Step;
        var part = _selection.Parts[index];
        var own = scheduled.Sources.Where(source => source.IsLocal).Select(source => Attempts[source][index]).ToList();
        var shared = scheduled.Sources.Where(source => !source.IsLocal).ToList();
        var hasSources = own.TrueForAll(attempt => attempt.IsSolved) && shared.TrueForAll(IsComplete);
        if (!hasSources || (_selection.IsShard && !_selection.Includes(part)))
            return new Attempt(part, null);

        // The cells are read only if the files have changed, or the partition is solved.
        var known = _fingerprints.Of(scheduled, part, own.Select(attempt => attempt.Identity), Identities(shared));
        var withCells = new Lazy<Fingerprint>(() => known with { Cells = _fingerprints.Cells(scheduled, part) });
        bool HasSameCells(Fingerprint stored) =>
            stored.Files == known.Files || stored.Cells == new ProblemList().Try(() => withCells.Value)?.Cells;
        bool IsCurrent(StoredResult stored) =>
            MayReuse(stored, part) && stored.Fingerprint.Own == known.Own && HasSameCells(stored.Fingerprint);

        var name = PartitionStore.NameOf(step.Name, part);
        var notes = new List<Note>();
        if (Notes.Divert(notes, () => _store.Load(name, IsCurrent, step, part)) is { } reused)
            return new Attempt(part, reused) { IsReused = true, Notes = notes };
        if (!_selection.Includes(part) || (_selection.IsMerge && !scheduled.NeedsAllPartitions))
            return new Attempt(part, null) { IsLacking = true, Notes = notes };
        return new Attempt(part, _store.Save(name, Solve(step, part, known, () => withCells.Value), step, part)) { Notes = notes };
    }

    /// <summary>Reading the cells for the fingerprint may fail as solving may. The failure is then stored without them.</summary>
    private static StoredResult Solve(Step step, Part part, Fingerprint known, Func<Fingerprint> withCells)
    {
        var notes = new List<Note>();
        var result = new StoredResult { Fingerprint = known, Notes = notes };
        try
        {
            result = result with { Fingerprint = withCells() };
            var report = Notes.Divert(notes, () => step.Run(part));
            return result with { Summary = part.IsWhole ? report.Summary : [], Zones = report.Zones };
        }
        catch (PipelineException error)
        {
            return result with { Problems = error.Problems };
        }
    }

    private void RefuseGaps(ScheduledStep scheduled, Attempt[] attempts)
    {
        if (attempts.Where(attempt => attempt.IsLacking).Select(attempt => attempt.Part.Name).ToList() is { Count: > 0 } lacking)
        {
            throw _selection.Location.Error(
                $"The step '{scheduled.Step.Name}' has no stored result from today's inputs for "
                    + $"{Words.Count(lacking.Count, "partition")}: {Words.List(lacking, 30)}. "
                    + "Nothing was merged. Run their shards again with the same --out and --set, or use 'run', "
                    + "which solves only what is lacking."
            );
        }
    }
}
