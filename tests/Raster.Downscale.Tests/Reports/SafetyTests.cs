using System.Diagnostics;
using Raster.Downscale.Reports;
using Raster.Downscale.Storage;
using Raster.Downscale.Tests.Pipelines;

namespace Raster.Downscale.Tests.Reports;

public class SafetyTests : ThreeCountries
{
    [Fact]
    public void A_second_run_is_kept_out_until_the_first_lets_go()
    {
        using (new FolderLock(PathOf("out"), isShared: false))
        {
            Run(Yaml()).Fails(2, "Another run is using this output folder");
            Run(Yaml(), "--shard", "1/2").Fails(2, "Another run");
        }
        using (new FolderLock(PathOf("out"), isShared: true))
        {
            Run(Yaml(), "--shard", "1/1").Succeeds();
            Do("merge", Yaml()).Fails(2, "Another run");
        }
        Do("merge", Yaml()).Succeeds();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void A_changeover_that_is_cut_short_mixes_nothing_and_is_undone(int move)
    {
        var changeover = new Changeover(PathOf("out"));
        foreach (var name in new[] { "run.json", "a.tif", "old/b.tif" })
            Write("out/" + name, "old");
        var before = Snapshot();
        Write(changeover.Draft + "/a.tif", "new");
        Write(changeover.Draft + "/new/c.tif", "new");
        Write(changeover.Draft + "/run.json", """{"format_version": 1, "files": ["a.tif", "new/c.tif"]}""");

        Assert.Throws<OperationCanceledException>(() =>
            changeover.Replace(["a.tif", "old/b.tif"], ["a.tif", "new/c.tif"], () =>
                new CancellationToken(--move == 0).ThrowIfCancellationRequested()
            )
        );

        Assert.True(Maps().Values.Distinct().Count() <= 1);
        changeover.Settle();
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void A_folder_looks_as_it_did_until_its_change_is_whole()
    {
        Write("out/area/rice.tif", "old");
        var before = Snapshot();

        FolderTwin.Change(PathOf("out"), "draft", folder =>
        {
            File.Move(folder + "/area/rice.tif", folder + "/area/maize.tif");
            Assert.True(!OperatingSystem.IsLinux() || before.SequenceEqual(Snapshot()));
            Write("out/notes.txt", "saved just now");
        });

        Assert.Equal(["area/maize.tif", "notes.txt"], Snapshot().Keys);
        Assert.Equal([PathOf("out")], Directory.GetDirectories(Folder));
    }

    /// <summary>
    /// A limit on the size of files stands in for a full disk. The smaller one stops a partition, and the larger one a map.
    /// </summary>
    [Theory]
    [InlineData(0, "geotiff")]
    [InlineData(1, "geotiff")]
    [InlineData(1, "parquet")]
    public void A_full_disk_leaves_the_last_outputs(int kilobytes, string format)
    {
        var yaml = Yaml() + $"output: {{formats: [{format}]}}";
        Run(yaml).Succeeds();
        var (before, record) = (Maps(), Snapshot()["run.json"]);
        WriteTotals(b: 2);
        var start = new ProcessStartInfo(
            "bash",
            [
                "-c",
                $"\"$0\" --version; trap '' XFSZ; ulimit -f {kilobytes}; exec \"$0\" run pipeline.yaml --out out",
                Checkout.PathOf("scripts/downscale"),
            ]
        )
        {
            WorkingDirectory = Folder,
        };

        // The runtime would otherwise map its code through a large file.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        var (status, output, errors) = Checkout.Start(start);

        new Ended(status, output, errors).Fails(2, "as they were");
        Assert.Equal(before, Maps());
        Assert.Equal(record, Snapshot()["run.json"]);
        Assert.DoesNotContain(Snapshot().Keys, name => name.Contains("draft"));
    }
}
