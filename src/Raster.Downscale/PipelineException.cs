namespace Raster.Downscale;

/// <summary>The pipeline, one of its inputs or its output folder cannot be used. Earlier outputs are as they were.</summary>
public sealed class PipelineException : Exception
{
    internal PipelineException(IReadOnlyList<Problem> problems)
        : base(string.Join(Environment.NewLine, problems)) => Problems = problems;

    /// <summary>Everything that was found to be wrong.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>Stops work that rests on something whose problems have been collected already.</summary>
    internal static PipelineException AlreadyReported() => new([]);
}
