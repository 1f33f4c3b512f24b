namespace Raster.Downscale;

/// <summary>One thing that is wrong with a pipeline or an input.</summary>
/// <param name="File">The file at fault, or the override that set the value.</param>
/// <param name="Line">The line, from 1; 0 where the file as a whole is meant.</param>
/// <param name="Column">The column, from 1; 0 where the whole line is meant.</param>
/// <param name="Message">The cause, and what to do about it.</param>
public sealed record Problem(string File, int Line, int Column, string Message)
{
    /// <summary>The problem as <c>file:line:column: message</c>.</summary>
    public override string ToString() => $"{new SourceLocation(File, Line, Column)}: {Message}";
}
