namespace Raster.Downscale.Cli;

/// <summary>Command lines that another process will run later.</summary>
internal static class Shell
{
    /// <summary>What starts this program with no help from PATH.</summary>
    public static string[] Self
    {
        get
        {
            var process = Environment.ProcessPath ?? "dotnet";
            return Path.GetFileNameWithoutExtension(process) == "dotnet" ? [process, typeof(Shell).Assembly.Location] : [process];
        }
    }

    /// <summary>Words as a POSIX shell must be given them.</summary>
    public static string Join(IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => IsPlain(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"));

    public static bool IsPlain(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-+=/.,:".Contains(letter));

    /// <summary>A name for jobs and units.</summary>
    public static string JobName(string pipeline) =>
        "downscale-"
        + string.Concat(Path.GetFileNameWithoutExtension(pipeline).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'));
}
