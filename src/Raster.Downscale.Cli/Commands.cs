using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Raster.Downscale.Inspection;
using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Cli;

/// <summary>The command line. The summary goes to standard output; progress and errors go to standard error.</summary>
internal sealed class Commands(TextWriter output, TextWriter errors, bool isTerminal)
{
    private const string DebugVariable = "DOWNSCALE_DEBUG";

    private readonly Options _options = new();
    private readonly Option<bool> _slurm = new("--slurm") { Description = "Send the jobs to Slurm.", Required = true };
    private readonly Option<bool> _wait = new("--wait")
    {
        Description = "Wait for the merge, print its summary, and end with its exit status.",
    };
    private readonly Option<string> _cron = new("--cron")
    {
        Description = "When to run, as in \"0 3 * * 1\" for Mondays at 3:00.",
        HelpName = "TIMES",
        Required = true,
    };
    private readonly Option<string> _for = Options.Parsed(
        "--for",
        "cron|systemd|slurm",
        "The scheduler; cron by default.",
        "cron, systemd or slurm",
        text => text is "cron" or "systemd" or "slurm" ? text : null
    );

    private delegate RunResult Work(Pipeline pipeline, RunOptions options, CancellationToken cancellation);

    /// <summary>Is told of --memory before a run starts.</summary>
    public Action<long>? OnMemory { get; init; }

    public int Run(string[] args)
    {
        RootCommand root = new("Turns statistics by zone into maps that add up exactly.")
        {
            Command(
                "run",
                "Run a pipeline and write its maps and tables.",
                call => Execute(call, (pipeline, options, stop) => pipeline.Run(options, stop)),
                _options.Only,
                _options.Shard,
                _options.Force,
                _options.Quiet
            ),
            Command(
                "check",
                "Report every problem in a pipeline and its inputs, without solving.",
                call => Execute(call, (pipeline, options, stop) => pipeline.Check(options, stop)),
                _options.Quantities,
                _options.Quiet
            ),
            Inspect(),
            Init(),
            Schema(),
            Command(
                "merge",
                "Write the maps and tables from what shards have stored.",
                call => Execute(call, (pipeline, options, stop) => pipeline.Merge(options, stop)),
                _options.Quiet
            ),
            Command(
                "submit",
                "Send shards and their merge to a cluster.",
                Submit,
                _slurm,
                _options.Shards,
                _wait,
                _options.Force,
                _options.Sbatch
            ),
            Command(
                "schedule",
                "Print the entry that has a scheduler run a pipeline.",
                PrintSchedule,
                _cron,
                _for,
                _options.Shards,
                _options.Sbatch
            ),
        };

        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count == 0)
        {
            return parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = output,
                    Error = errors,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }

        foreach (var error in parsed.Errors)
            errors.WriteLine($"error: {error.Message}");
        errors.WriteLine("Use 'downscale run PIPELINE' or 'downscale check PIPELINE'; --help lists the other commands and the options.");
        return ExitStatus.WrongInput;
    }

    private static bool IsRun(ParseResult call) => call.CommandResult.Command.Name is not ("check" or "inspect");

    private Command Command(string name, string description, Func<ParseResult, int> action, params Symbol[] own)
    {
        Command command = new(name, description) { _options.Pipeline, _options.Out, _options.Set, _options.Threads, _options.Memory };
        foreach (var option in own.OfType<Option>())
            command.Add(option);
        foreach (var argument in own.OfType<Argument>())
            command.Add(argument);
        command.SetAction(call => Guarded(call, action));
        return command;
    }

    private Command Inspect()
    {
        Argument<string> file = new("FILE") { Description = "A table, raster or vector file." };
        Argument<string> zones = new("ZONES")
        {
            Description = "A file of polygons, to find the columns by which the table joins it.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string> layer = new("--layer") { Description = "The layer of ZONES, if it has several." };
        Option<string> encoding = new("--encoding") { Description = "The table's code page, such as gbk, if the one found is wrong." };
        Command command = new("inspect", "Tell how a file is read, and the YAML that would declare it.") { file, zones, layer, encoding };
        command.SetAction(call => Guarded(call, _ =>
            {
                var path = call.GetRequiredValue(file);
                var lines = FileInspector.Describe(path, call.GetValue(zones), call.GetValue(layer), call.GetValue(encoding));
                Summary.WriteLines(lines, output);
                return ExitStatus.Done;
            }));
        return command;
    }

    private Command Init()
    {
        Argument<string> folder = new("DIR")
        {
            Description = "The folder to write in; the working folder by default.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Command command = new("init", "Write a small pipeline with its data, ready to run.") { folder };
        command.SetAction(call => Guarded(call, _ =>
            {
                var pipeline = Starter.Write(call.GetValue(folder) is [_, ..] given ? given : ".");
                output.WriteLine($"Wrote {pipeline} and its synthetic data. Next: downscale run {Shell.Join([pipeline])}");
                return ExitStatus.Done;
            }));
        return command;
    }

    private Command Schema()
    {
        Command command = new("schema", "Print the JSON Schema of pipeline files, for editors.");
        command.SetAction(_ => output.Write(Pipeline.JsonSchema()));
        return command;
    }

    private int Guarded(ParseResult call, Func<ParseResult, int> action)
    {
        try
        {
            return action(call);
        }
        catch (PipelineException error)
        {
            Summary.WriteProblems(error.Problems, IsRun(call), errors);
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
                "error: There is not enough memory for this run. "
                    + "Allow more with --memory, or use larger cells, fewer zones or keys with 'where', or fewer --threads."
            );
            return ExitStatus.WrongInput;
        }
        catch (Exception error) when (error is CallException or IOException or UnauthorizedAccessException)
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

    private int Execute(ParseResult call, Work work)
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
        var (clock, quiet, pipeline, options) = (
            Stopwatch.StartNew(),
            call.GetValue(_options.Quiet),
            _options.Load(call),
            _options.ForRun(call)
        );
        if (options.Memory is { } bytes)
            OnMemory?.Invoke(bytes);

        RunResult Go(IProgress<RunProgress>? progress) => work(pipeline, options with { Progress = progress }, interrupt.Token);
        var result =
            quiet ? Go(null)
            : isTerminal ? TerminalProgress.While(Go, errors)
            : Go(new LogProgress(errors));
        if (!quiet)
            Summary.Write(result, IsRun(call), options.Shard is not null, clock.Elapsed, output);
        if (result.Succeeded)
            return ExitStatus.Done;
        Summary.WriteFailures(result, IsRun(call) && options.Shard is null, errors);
        return ExitStatus.Unsolved;
    }

    private int Submit(ParseResult call)
    {
        var userOptions = _options.ForSbatch(call);
        SlurmSubmission.RefuseClashes(userOptions);

        // A slip should show now, and not after hours in the queue.
        var plan = _options.Load(call).ListPartitions(_options.ForRun(call));
        var shards = Math.Min(call.GetValue(_options.Shards) ?? SlurmSubmission.UsualShards, plan.Partitions.Count);
        return new SlurmSubmission(_options.Repeat(call, _options.Force), _options.Repeat(call), userOptions, output).Send(
            shards,
            plan.OutputDirectory,
            call.GetValue(_wait),
            errors
        );
    }

    private int PrintSchedule(ParseResult call)
    {
        var (times, pipeline, userOptions) = (new CronTimes(call.GetRequiredValue(_cron)), _options.Load(call), _options.ForSbatch(call));
        var (scheduler, shards) = (call.GetValue(_for) ?? "cron", call.GetValue(_options.Shards));
        if (scheduler != "slurm" && (userOptions.Length > 0 || shards is not null))
        {
            throw new CallException(
                $"'{userOptions.FirstOrDefault("--shards")}' has no place here. "
                    + "Only --for slurm takes --shards and options for sbatch; the times go in quotes after --cron."
            );
        }
        SlurmSubmission.RefuseClashes(userOptions);

        var schedule = new Schedule(times, _options.Repeat(call));
        output.Write(
            scheduler switch
            {
                "cron" => schedule.ForCron(),
                "systemd" => schedule.ForSystemd(),
                _ => schedule.ForSlurm(
                    !pipeline.IsPartitioned ? null
                        : shards is null ? []
                        : ["--shards", $"{shards}"],
                    userOptions
                ),
            }
        );
        return ExitStatus.Done;
    }
}
