namespace Raster.Downscale.Pipelines;

/// <summary>How a pipeline is run or checked. None of this changes the results.</summary>
public sealed record RunOptions
{
    /// <summary>Where the outputs go, in place of the pipeline's own <c>output.directory</c>.</summary>
    public string? OutputDirectory { get; init; }

    /// <summary>The most threads that work at once.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Hears how far the work has come.</summary>
    public IProgress<RunProgress>? Progress { get; init; }
}
