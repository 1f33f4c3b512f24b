namespace Raster.Downscale.Pipelines;

/// <summary>How a pipeline is run or checked. None of this changes the values in the results.</summary>
public sealed record RunOptions
{
    /// <summary>Where the outputs go, in place of the pipeline's own <c>output.directory</c>.</summary>
    public string? OutputDirectory { get; init; }

    /// <summary>The most threads that work at once.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The bytes of memory to stay within. By default, three quarters of what the machine, container or Slurm job has.</summary>
    public long? Memory { get; init; }

    /// <summary>
    /// The ids of the partitions to solve; empty for all. The others keep stored results that still hold, and else have no
    /// data.
    /// </summary>
    public IReadOnlyCollection<string> Only { get; init; } = [];

    /// <summary>
    /// Solves and stores one share of the partitions, numbered from 1, and leaves the outputs to <see
    /// cref="Pipeline.Merge"/>.
    /// </summary>
    public (int Number, int Count)? Shard { get; init; }

    /// <summary>Solves partitions again even if their stored results still hold.</summary>
    public bool Force { get; init; }

    /// <summary>Has <see cref="Pipeline.Check"/> add a summary of what each table, layer and result was taken to mean.</summary>
    public bool ListQuantities { get; init; }

    /// <summary>Hears how far the work has come.</summary>
    public IProgress<RunProgress>? Progress { get; init; }
}
