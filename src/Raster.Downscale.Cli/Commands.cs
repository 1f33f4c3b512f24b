using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Cli;

/// <summary>The command line. The summary goes to standard output; progress and errors go to standard error.</summary>
internal sealed class Commands(TextWriter output, TextWriter errors, bool isTerminal)
{
    private const string DebugVariable = "DOWNSCALE_DEBUG";

    private readonly Argument<string> _pipeline = new("PIPELINE") { Description = "The pipeline's YAML file." };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The output folder, in place of the pipeline's own.",
        HelpName = "DIR",
    };
    private readonly Option<string[]> _set = new("--set")
    {
        Description = "Change a setting, as in tables.harvested.where.year=2023. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<int?> _threads = new("--threads")
    {
        Description = "The most threads to use; all cores by default. The outputs do not depend on it.",
        HelpName = "N",
        CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[^1].Value, out var threads) && threads > 0)
                return threads;
            result.AddError($"--threads takes a whole number from 1 up, not '{result.Tokens[^1].Value}'.");
            return null;
        },
    };

    private readonly Option<bool> _quiet = new("--quiet") { Description = "Print errors only. Notes are still kept in run.json." };

    public int Run(string[] args)
    {
        Command run = new("run", "Run a pipeline and write its maps and tables.") { _pipeline, _out, _set, _threads, _quiet };
        Command check = new("check", "Report every problem in a pipeline and its inputs, without solving.")
        {
            _pipeline,
            _out,
            _set,
            _threads,
            _quiet,
        };
        run.SetAction(call => Execute(call, isRun: true));
        check.SetAction(call => Execute(call, isRun: false));
        RootCommand root = new("Turns statistics by zone into maps that add up exactly.") { run, check };

        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count == 0)
        {
            return parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = output,
                    Error = errors,
                    EnableDefaultExceptionHandler = false,
                }
            );
        }

        foreach (var error in parsed.Errors)
            errors.WriteLine($"error: {error.Message}");
        errors.WriteLine("Use 'downscale run PIPELINE' or 'downscale check PIPELINE'; --help lists the options.");
        return ExitStatus.WrongInput;
    }

    private int Execute(ParseResult call, bool isRun)
    {
        // The first signal lets the run clear away its temporary files; a second one ends it at once.
        using var interrupt = new CancellationTokenSource();
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = !interrupt.IsCancellationRequested;
            interrupt.Cancel();
        }
        using PosixSignalRegistration onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
            onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);

        try
        {
            return Work(call, isRun, interrupt.Token);
        }
        catch (PipelineException error)
        {
            Summary.WriteProblems(error.Problems, isRun, errors);
            return ExitStatus.WrongInput;
        }
        catch (OperationCanceledException)
        {
            errors.WriteLine("Interrupted. Earlier outputs are as they were.");
            return ExitStatus.Interrupted;
        }
        catch (OutOfMemoryException)
        {
            errors.WriteLine(
                "error: There is not enough memory for this run. Use larger cells, fewer zones or keys with 'where', or fewer --threads."
            );
            return ExitStatus.WrongInput;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            errors.WriteLine($"error: {error.Message}");
            return ExitStatus.WrongInput;
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable(DebugVariable) is null)
        {
            errors.WriteLine(
                $"error: A fault in downscale itself stopped the run: {error.Message} Please report it, with what {DebugVariable}=1 prints."
            );
            return ExitStatus.Fault;
        }
    }

    private int Work(ParseResult call, bool isRun, CancellationToken cancellation)
    {
        if (call.GetValue(_out) is "")
        {
            errors.WriteLine("error: --out needs a folder.");
            return ExitStatus.WrongInput;
        }

        var (clock, quiet) = (Stopwatch.StartNew(), call.GetValue(_quiet));
        var pipeline = Pipeline.Load(call.GetRequiredValue(_pipeline), call.GetValue(_set) ?? []);
        RunResult Go(IProgress<RunProgress>? progress)
        {
            var options = new RunOptions
            {
                OutputDirectory = call.GetValue(_out),
                Threads = call.GetValue(_threads) ?? Environment.ProcessorCount,
                Progress = progress,
            };
            return isRun ? pipeline.Run(options, cancellation) : pipeline.Check(options, cancellation);
        }

        var result =
            quiet ? Go(null)
            : isTerminal ? TerminalProgress.While(Go, errors)
            : Go(new LogProgress(errors));
        if (!quiet)
            Summary.Write(result, isRun, clock.Elapsed, output);
        if (result.Succeeded)
            return ExitStatus.Done;
        Summary.WriteFailures(result, isRun, errors);
        return ExitStatus.Unsolved;
    }
}
