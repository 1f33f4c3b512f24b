namespace Raster.Downscale.Formats;

/// <summary>A file that exists, with the name that messages call it by and the place where the pipeline asks for it.</summary>
internal sealed record InputFile(string FullPath, string Name, SourceLocation NamedAt)
{
    /// <summary>A problem with the file as a whole. The predicate follows its name: "cannot be read".</summary>
    public PipelineException Error(string predicate) => NamedAt.Error($"{Name} {predicate}");

    /// <summary>A path as users would type it: from the working folder if it lies below that, and else in full.</summary>
    public static string NameOf(string fullPath)
    {
        var relative = Path.GetRelativePath(Environment.CurrentDirectory, fullPath);
        return relative.StartsWith("..", StringComparison.Ordinal) ? fullPath : relative;
    }
}
