namespace Raster.Downscale.Common;

/// <summary>A spot in a file. Lines and columns count from 1; 0 means unknown.</summary>
internal readonly record struct SourceLocation(string File, int Line = 0, int Column = 0)
{
    public Problem Problem(string message) => new(File, Line, Column, message);

    public PipelineException Error(string message) => new([Problem(message)]);

    /// <summary>The spot some characters further along the same line.</summary>
    public SourceLocation Shifted(int characters) => Column == 0 ? this : this with { Column = Column + characters };

    public override string ToString() =>
        Line == 0 ? File
        : Column == 0 ? $"{File}:{Line}"
        : $"{File}:{Line}:{Column}";
}

/// <summary>A piece of text that remembers where it was written, so that errors can point at it.</summary>
internal sealed record Text(string Value, SourceLocation Location)
{
    public override string ToString() => Value;
}
