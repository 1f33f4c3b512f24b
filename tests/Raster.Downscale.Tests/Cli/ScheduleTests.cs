using Raster.Downscale.Cli;
using Raster.Downscale.Tests.Pipelines;

namespace Raster.Downscale.Tests.Cli;

public class ScheduleTests : ThreeCountries
{
    [Theory]
    [InlineData("0 3 * * 1", "Mon *-*-* 03:00:00")]
    [InlineData("*/20 9-11 * jan,JUL sat-7", "Sat,Sun *-01,07-* 09,10,11:00,20,40:00")]
    [InlineData("30 2 1 * 0", "Sun *-*-* 02:30:00", "*-*-01 02:30:00")]
    [InlineData("0 0 */10 * 5", "Fri *-*-01,11,21,31 00:00:00")]
    [InlineData("@monthly", "*-*-01 00:00:00")]
    public void Cron_times_become_systemds(string times, params string[] calendar) =>
        Assert.Equal(calendar, new CronTimes(times).Calendar());

    [Theory]
    [InlineData("0 3-23/6 * jan,jul mon-fri", "0 3,9,15,21 * 1,7 1,2,3,4,5")]
    [InlineData("*/1 * 1 * 7", "* * 1 * 0")]
    [InlineData("0 0 1-31 * 1", "0 0 * * *")]
    public void Scrontab_gets_plain_numbers(string times, string plain) => Assert.Equal(plain, new CronTimes(times).ForScrontab());

    [Theory]
    [InlineData("0 3 * *", "five fields")]
    [InlineData("60 3 * * 1", "'60' is no minute")]
    [InlineData("0 5-3 * * *", "'5-3' is no hour")]
    [InlineData("*/0 * * * *", "is no minute")]
    [InlineData("0 0 30 2 *", "would never come")]
    public void Times_that_are_wrong_are_refused(string times, string says) => Do("schedule", Yaml(), "--cron", times).Fails(2, says);

    [Fact]
    public void The_crontab_line_runs_from_anywhere_with_a_bare_environment()
    {
        Write("pipeline.yaml", Yaml());
        var line = Checkout.Tool(
            Folder,
            Checkout.PathOf("scripts/downscale"),
            "schedule",
            "pipeline.yaml",
            "--cron",
            "0 3 * * 1",
            "--out",
            "it's 100%",
            "--set",
            "steps.area.allocate.prior=1"
        );

        Assert.StartsWith("0 3 * * 1 /", line);
        Assert.DoesNotMatch(@"[^\\]%", line);
        Assert.Equal("", Checkout.Tool("/", "env", "-i", "/bin/sh", "-c", line[10..].Replace(@"\%", "%")));
        Directory.Move(PathOf("it's 100%"), PathOf("out"));
        Expect.Close([0.55, 0.55], Cells("area/rice")[4..], 1e-6);
    }

    [Fact]
    public void A_systemd_unit_escapes_what_systemd_would_expand() =>
        Do("schedule", Yaml(), "--cron", "0 3 * * 1", "--for", "systemd", "--set", "title=5% \"$x\"")
            .Succeeds()
            .Says("Type=oneshot", " --set \"title=5%% \\\"$$x\\\"\"\n", "OnCalendar=Mon *-*-* 03:00:00");

    [Fact]
    public void Scrontab_submits_a_partitioned_pipeline_and_runs_any_other()
    {
        string[] options = ["--cron", "@daily", "--for", "slurm", "--shards", "4", "--", "--account=farm"];

        Do("schedule", Yaml(), options)
            .Succeeds()
            .Says(
                "#SCRON --job-name=downscale-pipeline",
                "--account=farm\n0 0 * * * ",
                " submit ",
                " --slurm --shards 4 -- --account=farm\n"
            );
        Do("schedule", Yaml().Replace("partition: country", ""), options).Succeeds().Says(" run ");
    }

    [Fact]
    public void Submit_passes_the_users_options_to_an_array_and_to_a_merge_that_follows_it()
    {
        Write("pipeline.yaml", Yaml());
        Write("bin/sbatch", "#!/bin/sh\necho \"$*\" >>calls\necho \"4$(wc -l <calls);cluster\"\n");
        Checkout.Tool(Folder, "chmod", "+x", "bin/sbatch");

        Checkout.Tool(
            Folder,
            "bash",
            "-c",
            "PATH=$PWD/bin:$PATH \"$0\" submit pipeline.yaml --slurm --force --memory 2GB -- -A farm --time=5",
            Checkout.PathOf("scripts/downscale")
        );

        var calls = File.ReadAllLines(PathOf("calls"));
        Assert.Matches(@"-A farm --time=5 --array=1-3 --wrap .* run .*--memory 2GB --force --shard ""\$SLURM_ARRAY_TASK_ID/3""$", calls[0]);
        Assert.Matches("-A farm --time=5 --dependency=afterany:41 --wrap .* merge .*--memory 2GB$", calls[1]);
        Do("submit", Yaml(), "--slurm", "--only", "a").Fails(2, "does not take '--only'");
        Do("submit", Yaml(), "--slurm", "--", "--array=1-9").Fails(2, "sets sbatch's --array itself");
    }
}
