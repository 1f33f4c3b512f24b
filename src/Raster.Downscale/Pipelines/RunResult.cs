namespace Raster.Downscale.Pipelines;

/// <summary>What one step did, in words.</summary>
/// <param name="Step">The step's name.</param>
/// <param name="Lines">A headline, and then details such as the zones that were relaxed.</param>
public sealed record StepSummary(string Step, IReadOnlyList<string> Lines);

/// <summary>What a run did, or what a check expects it to do.</summary>
/// <param name="OutputDirectory">The output folder's full path.</param>
/// <param name="Files">The files written, relative to that folder. None after a check or a shard, or if a step failed as a whole.</param>
/// <param name="Steps">The steps that have something to say.</param>
/// <param name="Zones">Each zone of each step that solves zones.</param>
/// <param name="Notes">All that was dropped, filled, repaired or moved.</param>
public sealed record RunResult(
    string OutputDirectory,
    IReadOnlyList<string> Files,
    IReadOnlyList<StepSummary> Steps,
    IReadOnlyList<ZoneOutcome> Zones,
    IReadOnlyList<string> Notes
)
{
    /// <summary>Each partition; none unless the pipeline is partitioned.</summary>
    public IReadOnlyList<PartitionOutcome> Partitions { get; init; } = [];

    /// <summary>Whether the files were there already, as a rerun with no change finds them.</summary>
    public bool IsUnchanged { get; init; }

    /// <summary>False if a zone could not be solved. Nothing is written then, unless other partitions were solved.</summary>
    public bool Succeeded => Zones.All(zone => zone.Status != ZoneStatus.Failed);
}
