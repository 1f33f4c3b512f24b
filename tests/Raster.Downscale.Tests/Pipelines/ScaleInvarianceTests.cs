using Raster.Downscale.Storage;

namespace Raster.Downscale.Tests.Pipelines;

/// <summary>Neither partitions nor a memory budget may change what the example pipelines give.</summary>
public class ScaleInvarianceTests : Sandbox
{
    [Theory]
    [InlineData("spam")]
    [InlineData("balance")]
    [InlineData("farm-groups")]
    [InlineData("climate")]
    public void Shards_of_provinces_give_what_one_plain_run_does(string name)
    {
        string[] call =
        [
            Checkout.PathOf($"pipelines/{name}.yaml"),
            "--set",
            name == "farm-groups" ? "grid.resolution=2 km" : "grid.resolution=2 arcmin",
        ];
        string[] partitioned = [.. call, "--out", PathOf("parts"), "--set", "partition=province"];
        Downscale(["run", .. call, "--out", PathOf("out")]).Succeeds();

        Parallel.For(1, 3, shard => Downscale(["run", .. partitioned, "--shard", $"{shard}/2"]).Succeeds());
        Downscale(["merge", .. partitioned]).Succeeds();
        Assert.Equal(Maps(), Maps("parts"));

        File.Delete(PathOf("parts/" + Maps().Keys.First()));
        Downscale(["run", .. partitioned]).Succeeds();
        Assert.Equal(Maps(), Maps("parts"));
    }

    [Theory]
    [InlineData("capacity: cell_area")]
    [InlineData("capacity: fit * cell_area / 20, infeasible: relax")]
    [InlineData("capacity: fit * cell_area / 20, limit: 0.1, infeasible: shortfall")]
    public void A_zone_solved_from_a_scratch_file_gives_the_same_bytes(string caps)
    {
        // 160,000 pieces, and so several chunks. They hold 24,000 ha, or less under the limit.
        WriteZones("zones", Plane, ("a", Box(0, 0, 40000, 40000)));
        WriteGrid("fit", "1 2 / 4 5", size: 20000);
        Write("totals.csv", "code,crop,ha\na,rice,20000\na,maize,10000\n");
        var yaml = $$$"""
            grid: {crs: {{{Plane}}}, resolution: 100 m}
            zones: {state: {path: zones.geojson, id: code}}
            layers: {fit: {path: fit.tif}, weight: {by: crop, cases: {rice: fit * x, maize: y} } }
            tables: {totals: {path: totals.csv, zones: state, id: code, by: [crop], value: ha}}
            steps: {area: {allocate: {totals: totals, prior: weight, {{{caps}}} } } }
            """;
        Run(yaml).Succeeds();
        var roomy = Snapshot();

        Run(yaml, "--memory", "1MB", "--threads", "3").Succeeds();

        Assert.Equal(roomy, Snapshot());
        Expect.Close([caps.Contains("shortfall") ? 22000 : 30000], Query("select sum(value) from 'out/area.parquet'"), 1e-6);
    }

    [Theory]
    [InlineData("SLURM_MEM_PER_NODE=400", 300)]
    [InlineData("SLURM_MEM_PER_CPU=100 SLURM_CPUS_ON_NODE=2", 150)]
    public void The_usual_budget_is_three_quarters_of_a_slurm_jobs_memory(string variables, long megabytes) =>
        Assert.Equal(
            megabytes << 20,
            MemoryBudget.Usual(
                variables.Split(' ').ToDictionary(entry => entry.Split('=')[0], entry => entry.Split('=')[1]).GetValueOrDefault
            )
        );
}
