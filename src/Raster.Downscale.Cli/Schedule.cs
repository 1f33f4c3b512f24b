namespace Raster.Downscale.Cli;

/// <summary>Text for a scheduler that runs a pipeline again and again. Nothing is installed.</summary>
/// <param name="times">When to run.</param>
/// <param name="words">The pipeline's full path, and the options to run it with.</param>
internal sealed class Schedule(CronTimes times, List<string> words)
{
    private static readonly string[] CarriedVariables =
    [
        "DOWNSCALE_GDAL",
        "DOWNSCALE_SCRATCH",
        "DOTNET_ROOT",
        "PROJ_DATA",
        "PROJ_LIB",
        "GDAL_DATA",
        "GDAL_DRIVER_PATH",
        "LD_LIBRARY_PATH",
    ];

    private string Name => Shell.JobName(words[0]);

    /// <summary>It is quiet, so that cron sends mail only when something fails.</summary>
    public string ForCron()
    {
        // Cron reads a bare % as the end of the command.
        return $"{times} {Shell.Join(Command("run", "--quiet")).Replace("%", @"\%", StringComparison.Ordinal)}\n";
    }

    public string ForSystemd()
    {
        static string Escaped(char letter) =>
            letter switch
            {
                '\\' or '"' => $"\\{letter}",
                '%' or '$' => $"{letter}{letter}",
                _ => $"{letter}",
            };
        static string Quoted(string word) => Shell.IsPlain(word) ? word : $"\"{string.Concat(word.Select(Escaped))}\"";

        return $"""
            # Save these two parts in ~/.config/systemd/user/, and then run:
            #   systemctl --user enable --now {Name}.timer
            #   loginctl enable-linger

            # {Name}.service
            [Unit]
            Description=Run {Name}

            [Service]
            Type=oneshot
            ExecStart={string.Join(' ', Command("run").Select(Quoted))}

            # {Name}.timer
            [Unit]
            Description=Schedule of {Name}

            [Timer]
            {string.Join('\n', times.Calendar().Select(calendar => "OnCalendar=" + calendar))}
            Persistent=true

            [Install]
            WantedBy=timers.target

            """;
    }

    /// <summary>
    /// A partitioned pipeline is sent on as a job array, with the options for that; any other runs in the scheduled job
    /// itself.
    /// </summary>
    public string ForSlurm(string[]? submitOptions, string[] sbatchOptions)
    {
        string[] rest = sbatchOptions.Length > 0 ? ["--", .. sbatchOptions] : [];
        var command = submitOptions is null ? Command("run") : Command("submit", ["--slurm", .. submitOptions, .. rest]);
        string[] options = [$"--job-name={Name}", "--open-mode=append", $"--output={Name}.log", .. sbatchOptions];

        return $"#SCRON {string.Join(' ', options.Select(ForScrontab))}\n{times.ForScrontab()} {Shell.Join(command)}\n";
    }

    /// <summary>An option must start with its dash, so only its value may stand in quotes.</summary>
    private static string ForScrontab(string option)
    {
        var equals = option.StartsWith("--", StringComparison.Ordinal) ? option.IndexOf('=') + 1 : 0;
        var value = option[equals..];
        if (!value.Any(letter => char.IsWhiteSpace(letter) || letter is '"' or '\'' or '#' or '\\'))
            return option;
        return $"{option[..equals]}\"{value.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";
    }

    /// <summary>Schedulers start with a bare environment, so the variables that matter are written out.</summary>
    private string[] Command(string verb, params string[] more)
    {
        string[] variables =
        [
            .. CarriedVariables
                .Where(name => Environment.GetEnvironmentVariable(name) is [_, ..])
                .Select(name => $"{name}={Environment.GetEnvironmentVariable(name)}"),
        ];
        string[] command = [.. variables.Length > 0 ? variables.Prepend("/usr/bin/env") : [], .. Shell.Self, verb, .. words, .. more];
        return command.Any(word => word.Any(char.IsControl))
            ? throw new CallException("A path or option holds a line break, which a schedule cannot. Rename it.")
            : command;
    }
}
