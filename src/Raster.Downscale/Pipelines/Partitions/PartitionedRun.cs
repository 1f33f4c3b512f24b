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
        bool IsForShards(ScheduledStep scheduled) =>
            !scheduled.NeedsAllPartitions && (scheduled.IsLocal || Schedule.Exists(later => later.Sources.Contains(scheduled) && IsForShards(later)));
        foreach (var scheduled in Schedule.Where(scheduled => !_selection.IsShard || IsForShards(scheduled)))
        {
            var parts = PartsOf(scheduled);
            var attempts = Attempts[scheduled] = scheduled.IsLocal
                ? _workspace.Progress.Map(
                    scheduled.Step.Name,
                    parts.Length,
                    index => _selection.SizeOf(parts[index]),
                    index => RunPart(scheduled, index)
                )
                : [RunWhole(scheduled)];

            foreach (var attempt in attempts.Where(attempt => !attempt.IsSolved))
            {
                foreach (var layer in scheduled.Step.Layers.Concat(scheduled.Step.Exports))
                    layer.Withheld.UnionWith(attempt.Part.ZonesOf(layer.Level));
            }
            if (_selection.IsMerge && scheduled is { IsLocal: true, NeedsAllPartitions: false })
                RefuseGaps(scheduled, attempts);
            if (
                attempts.Any(attempt => attempt.HasFailed)
                && !attempts.Any(attempt =>
                    attempt.IsSolved && (attempt.Result!.Zones.Count > 0 || !attempts.Any(other => other.Result?.Zones.Count > 0))
                )
                && !(_selection.IsShard && scheduled.IsLocal)
            )
            {
                // What is wrong everywhere is wrong with the input as a whole.
                var problems = new ProblemList();
                problems.Add(attempts.SelectMany(attempt => attempt.Result?.Problems ?? []));
                problems.ThrowIfAny();
                return false;
            }
        }
        return true;
    }

    private Part[] PartsOf(ScheduledStep scheduled) => scheduled.IsLocal ? _selection.Parts : [Part.Whole];

    private bool IsComplete(ScheduledStep scheduled) => Attempts[scheduled].All(attempt => attempt.IsSolved) && scheduled.Sources.All(IsComplete);

    private IEnumerable<string> Identities(IEnumerable<ScheduledStep> steps) =>
        steps.SelectMany(scheduled => Attempts[scheduled]).Select(attempt => attempt.Identity);

    /// <summary>A merge takes what its shards made, with whichever release or build. A run tries failures again.</summary>
    private bool MayReuse(StoredResult stored, Part part) =>
        _selection.IsMerge
        || !_selection.Includes(part)
        || (stored.Program == StoredResult.ThisProgram && !stored.HasFailed() && !_selection.IsForced);

    private Attempt RunWhole(ScheduledStep scheduled)
    {
        var (step, name) = (scheduled.Step, PartitionStore.NameOf(scheduled.Step.Name, Part.Whole));
        if (!step.CopesWithGaps && !scheduled.Sources.All(IsComplete))
            return new Attempt(Part.Whole, null);

        var fingerprint = _fingerprints.OfWhole(scheduled, Identities(scheduled.Sources));
        using var turn = _selection.IsShard ? _store.Turn(name, _workspace.Workers) : null;
        var notes = new List<Note>();
        var stored = Notes.Divert(notes, () =>
            _store.Load(
                name,
                stored => stored.Fingerprint == fingerprint && !stored.HasFailed() && MayReuse(stored, Part.Whole),
                step,
                Part.Whole
            )
        );
        return new Attempt(Part.Whole, stored ?? _store.Save(name, Solve(step, Part.Whole, () => fingerprint), step, Part.Whole))
        {
            IsReused = stored is not null,
            Notes = notes,
        };
    }

    private Attempt RunPart(ScheduledStep scheduled, int index)
    {
        var (step, part) = (scheduled.Step, _selection.Parts[index]);
        var own = scheduled.Sources.Where(source => source.IsLocal).Select(source => Attempts[source][index]).ToList();
        var shared = scheduled.Sources.Where(source => !source.IsLocal).ToList();
        if (
            (_selection.IsShard && !_selection.Includes(part))
            || !own.TrueForAll(attempt => attempt.IsSolved)
            || !shared.TrueForAll(IsComplete)
        )
        {
            return new Attempt(part, null);
        }

        var (name, known) = (
            PartitionStore.NameOf(step.Name, part),
            _fingerprints.Of(scheduled, part, own.Select(attempt => attempt.Identity), Identities(shared))
        );
        var whole = new Lazy<Fingerprint>(() => known with { Cells = _fingerprints.Cells(scheduled, part) });
        bool Holds(Fingerprint stored) =>
            stored.Own == known.Own && (stored.Files == known.Files || stored.Cells == new ProblemList().Try(() => whole.Value)?.Cells);

        var notes = new List<Note>();
        if (
            Notes.Divert(notes, () => _store.Load(name, stored => MayReuse(stored, part) && Holds(stored.Fingerprint), step, part)) is
            { } reused
        )
        {
            return new Attempt(part, reused) { IsReused = true, Notes = notes };
        }
        if (!_selection.Includes(part) || (_selection.IsMerge && !scheduled.NeedsAllPartitions))
            return new Attempt(part, null) { IsLacking = true, Notes = notes };
        return new Attempt(part, _store.Save(name, Solve(step, part, () => whole.Value, known), step, part)) { Notes = notes };
    }

    private static StoredResult Solve(Step step, Part part, Func<Fingerprint> fingerprint, Fingerprint? inPart = null)
    {
        var (notes, known) = (new List<Note>(), inPart ?? fingerprint());
        try
        {
            known = fingerprint();
            var report = Notes.Divert(notes, () => step.Run(part));
            return new StoredResult
            {
                Fingerprint = known,
                Notes = notes,
                Summary = part.IsWhole ? report.Summary : [],
                Zones = report.Zones,
            };
        }
        catch (PipelineException error)
        {
            return new StoredResult
            {
                Fingerprint = known,
                Notes = notes,
                Problems = error.Problems,
            };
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
