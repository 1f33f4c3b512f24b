using System.ComponentModel;
using System.Diagnostics;

namespace Raster.Downscale.Cli;

/// <summary>Sends a job array of shards to Slurm, and a merge that starts when they have all ended, well or not.</summary>
/// <param name="shardWords">The pipeline and options for each shard.</param>
/// <param name="mergeWords">The same for the merge.</param>
/// <param name="userOptions">The user's own options for sbatch.</param>
/// <param name="output">Where to tell what was sent.</param>
internal sealed class SlurmSubmission(List<string> shardWords, List<string> mergeWords, string[] userOptions, TextWriter output)
{
    public const int UsualShards = 16;

    private static readonly string[] OwnOptions = ["--array", "-a", "--wrap", "--wait", "-W"];

    public static void RefuseClashes(string[] userOptions)
    {
        if (userOptions is [var first, ..] && !first.StartsWith('-'))
            throw new CallException($"'{first}' is not an option for sbatch. Write those after --, as in -- --time=2:00:00 --mem=8G.");
        if (Array.Find(userOptions, option => OwnOptions.Contains(option.Split('=')[0])) is { } own)
            throw new CallException($"'submit' sets sbatch's {own.Split('=')[0]} itself. Use its own --shards and --wait, before the --.");
    }

    /// <summary>Returns the merge's exit status if it waits for that, and else <see cref="ExitStatus.Done"/>.</summary>
    public int Send(int shards, string outputFolder, bool waits, TextWriter errors)
    {
        var (logs, name) = (Directory.CreateDirectory(Path.Combine(outputFolder, "slurm-logs")).FullName, Shell.JobName(shardWords[0]));
        string Log(string pattern) => "--output=" + Path.Combine(logs.Replace("%", "%%", StringComparison.Ordinal), pattern);

        var shard = $"exec {Shell.Join([.. Shell.Self, "run", .. shardWords])} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"";
        var (array, _) = Sbatch(
            [$"--job-name={name}", Log("%A-shard-%a.log")],
            [$"--array=1-{shards}", "--wrap", shard],
            "Nothing was sent.",
            id => output.WriteLine($"Sent job {id}, an array of {shards} {(shards == 1 ? "shard" : "shards")}.")
        );

        var merge = Shell.Join([.. Shell.Self, "merge", .. mergeWords]);

        // The summary is read from the merge's log, so that must be where it is looked for.
        string[] waiting = waits
            ? ["--wait", Log("%j-merge.log"), Log("%j-merge.log").Replace("--output=", "--error=", StringComparison.Ordinal)]
            : [];
        var (job, status) = Sbatch(
            [$"--job-name={name}-merge", Log("%j-merge.log")],
            [$"--dependency=afterany:{array}", .. waiting, "--wrap", "exec " + merge],
            $"The shards were sent as job {array}. When they have ended, run: {merge}",
            id => output.WriteLine($"Sent job {id}, which merges them into {outputFolder}. The logs go to {logs}.")
        );
        if (!waits)
            return ExitStatus.Done;

        var log = Path.Combine(logs, $"{job}-merge.log");
        (status == ExitStatus.Done ? output : errors).Write(File.Exists(log) ? File.ReadAllText(log) : "");
        if (status != ExitStatus.Done)
            errors.WriteLine($"error: The merge, job {job}, ended with status {status}. The shards' logs are in {logs}.");
        return status is ExitStatus.Done or ExitStatus.WrongInput ? status : ExitStatus.Unsolved;
    }

    /// <summary>The last of two like options wins, so the user's stand between our defaults and what must hold.</summary>
    private (string Job, int Status) Sbatch(string[] defaults, string[] needed, string ifRefused, Action<string> onSent)
    {
        var start = new ProcessStartInfo("sbatch", ["--parsable", .. defaults, .. userOptions, .. needed])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Sent from within a job, as scrontab does, the new jobs would take that one's memory and cores for their own.
        foreach (
            var variable in start
                .Environment.Keys.Where(key =>
                    key.StartsWith("SLURM_MEM_", StringComparison.Ordinal) || key.StartsWith("SLURM_CPUS_", StringComparison.Ordinal)
                )
                .ToList()
        )
        {
            start.Environment.Remove(variable);
        }
        try
        {
            using var process = Process.Start(start)!;
            var complaint = process.StandardError.ReadToEndAsync();
            string? job = null;
            while (process.StandardOutput.ReadLine() is { } line)
            {
                if (job is null && line.Split(';')[0].Trim() is [_, ..] id && id.All(char.IsAsciiDigit))
                    onSent(job = id);
            }
            process.WaitForExit();
            return (
                job
                    ?? throw new CallException(
                        $"sbatch took no job. It says: {complaint.Result.Trim().ReplaceLineEndings(" ")} {ifRefused}"
                    ),
                process.ExitCode
            );
        }
        catch (Win32Exception)
        {
            throw new CallException(
                "Slurm's sbatch is not on the PATH. Submit from a login node of the cluster, or use 'run' on this machine."
            );
        }
    }
}
