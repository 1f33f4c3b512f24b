using System.Diagnostics;
using Raster.Downscale.Benchmarks.Synthetic;

namespace Raster.Downscale.Tests.Pipelines;

/// <summary>pipelines/global.yaml on a small synthetic world, by every way of running it.</summary>
public class WorldTests : Sandbox
{
    public WorldTests() => new WorldWriter(PathOf("world data"), arcminutes: 60, countries: 12, crops: 3).Write();

    [Fact]
    public void One_run_shards_and_no_partitions_give_the_same_bytes_and_meet_the_statistics()
    {
        Downscale(Call("run", "out")).Succeeds().Says("12 solved");
        Downscale([.. Call("run", "plain"), "--set", "partition="]).Succeeds();
        Parallel.For(1, 4, shard => Downscale([.. Call("run", "shards"), "--shard", $"{shard}/3"]).Succeeds());
        Downscale(Call("merge", "shards")).Succeeds();

        Assert.Equal(Maps(), Maps("shards"));
        Assert.Equal(Maps(), Maps("plain"));
        Expect.Close(
            Query("select Value from 'world data/faostat.csv' where Year = 2023 order by \"Area Code (M49)\", Item"),
            Query("select sum(value) from 'out/area.parquet' group by zone, Item order by zone, Item"),
            1e-6
        );
    }

    [SlurmFact]
    public void A_real_slurm_array_gives_the_same_bytes()
    {
        Downscale(Call("run", "out")).Succeeds();

        var said = Checkout.Tool(
            Folder,
            Checkout.PathOf("scripts/slurm"),
            [
                Checkout.PathOf("scripts/downscale"),
                .. Call("submit", "it's here"),
                "--slurm",
                "--shards",
                "3",
                "--wait",
                "--",
                "--time=5",
                "--mem=1G",
            ]
        );

        Assert.Contains("12 reused", said);
        Assert.Equal(4, Directory.GetFiles(PathOf("it's here/slurm-logs")).Length);
        Assert.Equal(Maps(), Maps("it's here"));
    }

    [Fact]
    public void A_run_killed_at_any_moment_leaves_one_whole_set_of_outputs_and_resumes_to_the_same_bytes()
    {
        Process Start(string folder, int year) =>
            Process.Start(
                Checkout.PathOf("scripts/downscale"),
                [.. Call("run", folder), "--quiet", "--set", $"tables.harvested.where.Year={2022 + year}"]
            );
        SortedDictionary<string, string> Finish(string folder, int year)
        {
            using var run = Start(folder, year);
            run.WaitForExit();
            Assert.Equal(0, run.ExitCode);
            return Maps(folder);
        }

        var (random, first, clock) = (new Random(5), Finish("first", 0), Stopwatch.StartNew());
        SortedDictionary<string, string>[] whole = [first, Finish("out", 1)];
        var length = clock.Elapsed;
        for (var round = 0; round < 20; round++)
        {
            using (var run = Start("out", round % 2))
            {
                run.WaitForExit(length * (round + random.NextDouble()) / 20);
                run.Kill();
                run.WaitForExit();
            }

            Assert.Contains(whole, maps => maps.SequenceEqual(Maps()));
            // The other rounds start from what a killed run left.
            if (round % 3 == 1)
                Assert.Equal(whole[round % 2], Finish("out", round % 2));
        }
        Assert.DoesNotContain(Snapshot(".").Keys, name => name.Contains("draft") || name.Contains("twin"));
    }

    private string[] Call(string command, string folder) =>
        [
            command,
            Checkout.PathOf("pipelines/global.yaml"),
            "--out",
            PathOf(folder),
            "--set",
            "data=" + PathOf("world data"),
            "--set",
            "grid.resolution=1",
        ];

    private sealed class SlurmFactAttribute : FactAttribute
    {
        public SlurmFactAttribute() =>
            Skip = Environment.GetEnvironmentVariable("DOWNSCALE_TEST_SLURM") is null
                ? "scripts/test runs this if scripts/slurm can start a cluster."
                : null;
    }
}
