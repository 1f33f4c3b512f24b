using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Reports;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>What one step gave for one partition, or for all land if it runs once: all of a stored file but its pages of values.</summary>
internal sealed record StoredResult
{
    /// <summary>The release and build that worked it out.</summary>
    public static string ThisProgram { get; } = $"{RunRecord.ThisVersion}+{typeof(StoredResult).Module.ModuleVersionId:N}";

    public string Program { get; init; } = ThisProgram;

    public required Fingerprint Fingerprint { get; init; }

    public IReadOnlyList<Note> Notes { get; init; } = [];

    public IReadOnlyList<string> Summary { get; init; } = [];

    public IReadOnlyList<ZoneOutcome> Zones { get; init; } = [];

    /// <summary>What was wrong with the partition's input.</summary>
    public IReadOnlyList<Problem> Problems { get; init; } = [];

    /// <summary>For each layer, combination of keys and zone in turn, its place in <see cref="Pages"/>; -1 where it is missing.</summary>
    public List<int[]> Layers { get; init; } = [];

    /// <summary>The addresses of the pages of each distinct run of values. There are none where all are 0.</summary>
    public List<long[]> Pages { get; init; } = [];

    /// <summary>Indexed [table][combination of keys][zone].</summary>
    public List<double[][]> Tables { get; init; } = [];

    public List<OutputRow[]> Sheets { get; init; } = [];

    public bool HasFailed() => Problems.Count > 0 || Zones.Any(zone => zone.Status == ZoneStatus.Failed);
}
