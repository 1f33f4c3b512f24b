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
