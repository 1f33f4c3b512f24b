namespace Raster.Downscale.Cli;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int Unsolved = 1;
    public const int WrongInput = 2;

    /// <summary>A fault in this program: EX_SOFTWARE of sysexits.h.</summary>
    public const int Fault = 70;

    /// <summary>What a shell reports after Ctrl-C.</summary>
    public const int Interrupted = 130;
}
