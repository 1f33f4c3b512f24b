using Raster.Downscale.Model;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>How one step came out on one part. There is no result if it was not run.</summary>
internal sealed record Attempt(Part Part, StoredResult? Result)
{
    public bool IsReused { get; init; }

    /// <summary>Whether it could have been run, but was not asked for.</summary>
    public bool IsLacking { get; init; }

    /// <summary>What there was to say about its stored file.</summary>
    public IReadOnlyList<Note> Notes { get; init; } = [];

    public bool HasFailed => Result?.HasFailed() == true;

    public bool IsSolved => Result?.HasFailed() == false;

    public string Identity => IsSolved ? Result!.Fingerprint.Identity() : "";
}
