using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>Tells how a partitioned run came out, in a few lines however many partitions there are.</summary>
internal sealed class PartitionReport(PartitionedRun run, Selection selection, Notes notes, bool isWritten)
{
    private const int LettersOfAKind = 24;

    /// <summary>A step's summary and zones. Its notes go to the run's.</summary>
    public StepReport Of(ScheduledStep scheduled)
    {
        var (attempts, name) = (run.Attempts[scheduled], scheduled.Step.Name);
        foreach (var note in attempts.SelectMany(attempt => attempt.Notes))
            notes.Add(note);
        if (
            attempts
                .Select(attempt => attempt.Result?.Program)
                .OfType<string>()
                .Where(program => program != StoredResult.ThisProgram)
                .Distinct()
                .ToList() is
            { Count: > 0 } others
        )
        {
            notes.Add(
                $"step {name}",
                $"some stored results are from another build ({Words.List(others)}). A full run would solve them again."
            );
        }

        if (!scheduled.IsLocal)
        {
            if (attempts[0].Result is not { } whole)
            {
                notes.Add($"step {name}", $"it needs every {selection.Level.Name}, so it was not run, and its outputs are empty.");
                return StepReport.Nothing;
            }
            if (scheduled.Step.Span is not null || scheduled.Step.Layers.Count > 0 && scheduled.NeedsAllPartitions)
            {
                notes.Add(
                    $"step {name}",
                    $"its zones or inputs reach across the borders of a {selection.Level.Name}, so it is run for all at once."
                );
            }
            foreach (var note in whole.Notes)
                notes.Add(note);
            return new StepReport(whole.Summary, whole.Zones);
        }

        Gather(attempts);
        var zones = attempts.SelectMany(attempt => ZonesOf(name, attempt)).ToList();
        return attempts.Any(attempt => attempt.Result is not null) ? scheduled.Step.Tally(zones) : StepReport.Nothing;
    }

    /// <summary>Each partition over all steps. A shard tells only of its own.</summary>
    public List<PartitionOutcome> Partitions()
    {
        var local = run.Schedule.Where(scheduled => scheduled.IsLocal && run.Attempts.ContainsKey(scheduled)).ToList();
        return
        [
            .. selection
                .Parts.Index()
                .Where(part => !selection.IsShard || selection.Includes(part.Item))
                .Select(part =>
                {
                    var own = local.ConvertAll(scheduled => run.Attempts[scheduled][part.Index]);
                    var status =
                        own.Exists(attempt => attempt.HasFailed) ? PartitionStatus.Failed
                        : own.Exists(attempt => !attempt.IsSolved) ? PartitionStatus.NotRun
                        : own.TrueForAll(attempt => attempt.IsReused) ? PartitionStatus.Reused
                        : PartitionStatus.Solved;
                    return new PartitionOutcome(part.Item.Id, status)
                    {
                        Lacks = [.. local.Where((_, step) => !own[step].IsSolved).Select(scheduled => scheduled.Step.Name)],
                        Notes = [.. own.SelectMany(attempt => attempt.Result?.Notes ?? []).Select(note => note.ToString())],
                    };
                }),
        ];
    }

    public StepSummary Summary(List<PartitionOutcome> partitions)
    {
        IEnumerable<string> Named(PartitionStatus status, string what, int most) =>
            partitions
                .Where(part => part.Status == status)
                .GroupBy(part => Words.List(part.Lacks), part => Array.Find(selection.Parts, other => other.Id == part.Id)!.Name)
                .Select(alike =>
                    $"{what}{(isWritten && status != PartitionStatus.Solved ? $", and without data in {alike.Key}" : "")}: "
                    + $"{Words.List(alike, most)}"
                );

        if (partitions.Count == 0)
            return new StepSummary("partitions", ["none falls to this shard"]);
        var counts = partitions
            .CountBy(part => part.Status)
            .OrderBy(count => count.Key)
            .Select(count => $"{Words.Number(count.Value)} {Words.SnakeCase(count.Key.ToString()).Replace('_', ' ')}");
        return new StepSummary(
            "partitions",
            [
                $"{Words.Count(partitions.Count, "zone")} ({selection.Level.Name}): {Words.List(counts)}",
                .. partitions.Exists(part => part.Status != PartitionStatus.Solved) ? Named(PartitionStatus.Solved, "solved now", 30) : [],
                .. Named(PartitionStatus.Failed, "failed", 200),
                .. Named(PartitionStatus.NotRun, "not run", 12),
            ]
        );
    }

    private static IEnumerable<ZoneOutcome> ZonesOf(string step, Attempt attempt) =>
        attempt.Result is { Problems: [_, ..] problems }
            ?
            [
                new ZoneOutcome(step, attempt.Part.Id, ZoneStatus.Failed, 0, 0)
                {
                    Message = $"{attempt.Part.Label}: {string.Join(' ', problems.Take(5))}",
                },
            ]
            : attempt.Result?.Zones ?? [];

    /// <summary>Notes that begin alike, numbers and plurals aside, are told for the largest partition, and the others are named.</summary>
    private void Gather(Attempt[] attempts)
    {
        static (Severity, string) KindOf(Note note) =>
            (note.Severity, string.Concat(note.Text.Where(letter => char.IsLetter(letter) && letter != 's').Take(LettersOfAKind)));

        var all = attempts
            .OrderByDescending(attempt => selection.SizeOf(attempt.Part))
            .SelectMany(attempt => (attempt.Result?.Notes ?? []).Select(note => (attempt.Part, Note: note)));
        foreach (var kind in all.GroupBy(entry => KindOf(entry.Note)))
        {
            var first = kind.First().Part;
            var others = kind.Select(entry => entry.Part).Where(part => part != first).Distinct().Select(part => part.Name).ToList();
            var likewise = others.Count == 0 ? "" : $" The like goes for {Words.List(others, 5)}; run.json has each.";
            foreach (var (_, note) in kind.Where(entry => entry.Part == first))
                notes.Add(note with { Subject = $"{first.Label}, {note.Subject}", Text = note.Text + likewise });
        }
    }
}
