using System.Diagnostics;
using System.Globalization;

namespace Raster.Downscale.Cli;

/// <summary>Progress as plain lines: one when a stage begins, and one now and then while it lasts.</summary>
internal sealed class LogProgress(TextWriter log) : IProgress<RunProgress>
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(10);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _lastLine;

    public void Report(RunProgress value)
    {
        if (value.Done > 0 && _clock.Elapsed - _lastLine < Pause)
            return;
        _lastLine = _clock.Elapsed;
        var count = value.Done > 0 ? $": {value.Done} of {value.Total}" : "";
        log.WriteLine(string.Create(CultureInfo.InvariantCulture, $"[{_lastLine.TotalSeconds,5:0.0} s] {value.Stage}{count}"));
    }
}
