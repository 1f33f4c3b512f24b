namespace Raster.Downscale;

/// <summary>How a partition came out.</summary>
public enum PartitionStatus
{
    /// <summary>At least one step was worked out for it in this run.</summary>
    Solved,

    /// <summary>Its stored results still hold.</summary>
    Reused,

    /// <summary>A step failed in it. The outputs of that step, and of those that use it, have no data there.</summary>
    Failed,

    /// <summary>A step was not run on it, since it was not asked for or needs a partition that failed.</summary>
    NotRun,
}

/// <summary>One zone of the level that a pipeline is partitioned by.</summary>
/// <param name="Id">The zone's id. It is empty for the finer zones that lie in no partition.</param>
/// <param name="Status">How it came out.</param>
public sealed record PartitionOutcome(string Id, PartitionStatus Status)
{
    /// <summary>The steps whose outputs have no data in it.</summary>
    public IReadOnlyList<string> Lacks { get; init; } = [];

    /// <summary>What the steps dropped, filled or moved in it.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}
