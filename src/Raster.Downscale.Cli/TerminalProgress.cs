using Spectre.Console;

namespace Raster.Downscale.Cli;

/// <summary>Progress as a bar for each stage, which make way for the summary when the work ends.</summary>
internal sealed class TerminalProgress(ProgressContext bars) : IProgress<RunProgress>
{
    private ProgressTask? _current;

    public static T While<T>(Func<IProgress<RunProgress>, T> work, TextWriter terminal) =>
        AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(bars => work(new TerminalProgress(bars)));

    public void Report(RunProgress value)
    {
        if (value.Done == 0 || _current is null)
        {
            _current?.IsIndeterminate(false).Value(_current.MaxValue).StopTask();
            _current = bars.AddTask(Markup.Escape(value.Stage), maxValue: Math.Max(1, value.Total)).IsIndeterminate(value.Total == 1);
        }
        _current.Value = value.Done;
    }
}
