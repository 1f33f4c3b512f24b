namespace Raster.Downscale.Tests.Pipelines;

public class PartitionTests : ThreeCountries
{
    private const string Capped = "prior: fit, capacity: cell_area";

    private static readonly double[] Usual = [0.5, 0.7, 0.6, 0.8, 0.5, 0.6];

    [Fact]
    public void Countries_are_merged_and_border_cells_sum_their_pieces()
    {
        Run(Yaml()).Succeeds().Says("partitions: 3 zones (country): 3 solved");

        Expect.Close(Usual, Cells("area/rice"), 1e-6);
        Expect.Close([1, 1.6, 1.1], Query("select sum(value) from 'out/area.parquet' group by zone order by zone"), 1e-7);
    }

    [Fact]
    public void With_no_change_nothing_is_solved_or_written_again()
    {
        Run(Yaml()).Succeeds();
        var written = File.GetLastWriteTimeUtc(PathOf("out/area/rice.tif"));
        WriteTotals();

        Run("# A comment\n" + Yaml()).Succeeds().Says("3 reused", "nothing has changed");

        Assert.Equal(written, File.GetLastWriteTimeUtc(PathOf("out/area/rice.tif")));
    }

    [Theory]
    [InlineData("rows", "b")]
    [InlineData("raster", "c")]
    [InlineData("border cell", "ab")]
    [InlineData("polygon", "c")]
    [InlineData("table in an expression", "a")]
    [InlineData("layer", "abc")]
    [InlineData("step", "abc")]
    [InlineData("--force", "abc")]
    public void A_change_redoes_the_countries_that_it_touches_and_gives_what_a_fresh_run_does(string change, string redone)
    {
        var yaml = Yaml(
            "worth: {map: twice * area * price}",
            layers: "twice: 2",
            tables: "price: {path: price.csv, zones: country, id: code, value: usd}"
        );
        Write("price.csv", "code,usd\na,1\nb,2\nc,3\n");
        Run(yaml).Succeeds();
        Dictionary<string, Action> changes = new()
        {
            ["rows"] = () => WriteTotals(b: 2),
            ["raster"] = () => WriteGrid("fit", "1 2 3 4 5 9"),
            ["border cell"] = () => WriteGrid("fit", "1 7 3 4 5 6"),
            ["polygon"] = () => WriteCountries(end: 550),
            ["table in an expression"] = () => Write("price.csv", "code,usd\nc,3\nb,2\na,5\n"),
            ["layer"] = () => yaml = yaml.Replace("twice: 2", "twice: 3"),
            ["step"] = () => yaml = yaml.Replace("prior: fit", "prior: fit ^ 2"),
        };
        changes.GetValueOrDefault(change)?.Invoke();

        Run(yaml, change == "--force" ? [change] : []).Succeeds();

        Assert.Equal(redone, With("solved"));
        Downscale("run", PathOf("pipeline.yaml"), "--out", PathOf("fresh"), "--set", "partition=").Succeeds();
        Assert.Equal(Maps("fresh"), Maps());
    }

    [Fact]
    public void A_neighbours_cell_counts_where_a_focal_mean_reaches_it()
    {
        var yaml = Yaml(allocate: "prior: 'focal_mean(fit, 1)'");
        Run(yaml).Succeeds();
        WriteGrid("fit", "1 2 3 4 9 6");

        Run(yaml).Succeeds();

        Assert.Equal("bc", With("solved"));
    }

    [Fact]
    public void A_step_that_reads_across_borders_runs_once_for_all()
    {
        var yaml = Yaml("smooth: {map: 'focal_mean(area, 1)'}\ntwice: {map: smooth * 2}");
        Run(yaml, "--shard", "1/1").Succeeds();

        Do("merge", yaml).Succeeds().Says("run for all at once");

        Expect.Close(2 * (0.6 + 0.8 + 0.5) / 3, Cells("twice/rice")[3], 1e-6);
    }

    [Fact]
    public void A_failed_country_is_named_and_has_no_data_while_the_others_are_new()
    {
        Run(Yaml(allocate: Capped)).Succeeds();
        WriteTotals(a: 9, c: 0.55);

        Run(Yaml(allocate: Capped), "--quiet").Fails(1, "country a", "no data for a");

        Expect.Close([Missing, Missing, 0.6, 0.8, 0.25, 0.3], Cells("area/rice"), 1e-6);
        Assert.Empty(Query("select value from 'out/area.parquet' where zone = 'a'"));
        Assert.Equal(("a", "b", "c"), (With("failed"), With("reused"), With("solved")));
        Run(Yaml(allocate: Capped)).Says("failed, and without data in area: a").Fails(1);

        WriteTotals();
        Run(Yaml(allocate: Capped)).Succeeds();
        Expect.Close(Usual, Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void Sums_that_touch_a_failed_country_are_empty_and_steps_that_need_all_are_not_run()
    {
        WriteZones("basins", Plane, ("p", Box(0, 0, 300, 100)), ("q", Box(300, 0, 600, 100)));
        WriteTotals(a: 9);

        Run(
                Yaml(
                    "sums: {aggregate: {layer: area, zones: basin}}\nsmooth: {map: 'focal_mean(area, 1)'}",
                    "basin: {path: basins.geojson, id: code}",
                    allocate: Capped
                )
            )
            .Says("step smooth: it needs every country")
            .Fails(1);

        Expect.Close([Missing, 1.9], Values("sums"), 1e-6);
        Assert.All(Cells("smooth/rice"), cell => Assert.True(double.IsNaN(cell)));
    }

    [Theory]
    [InlineData("each: {aggregate: {layer: area, zones: country}}", "each")]
    [InlineData("", "'area / zone_sum(area, world)'")]
    public void A_sum_over_the_world_is_never_made_without_a_failed_country(string first, string layer)
    {
        WriteZones("world", Plane, ("w", Box(0, 0, 600, 100)));
        WriteTotals(a: 9);

        Run(
                Yaml(
                    $"{first}\nall: {{aggregate: {{layer: {layer}, zones: world}}}}",
                    "world: {path: world.geojson, id: code}",
                    allocate: Capped
                )
            )
            .Fails(1);

        Expect.Close([Missing], Values("all"));
    }

    [Fact]
    public void A_negative_share_fails_only_its_own_country()
    {
        Write("shares.csv", "code,system,share\na,low,1\nb,low,-1\nc,low,1\n");

        Run(Yaml(tables: "shares: {path: shares.csv, zones: country, id: code, by: [system], value: share}", allocate: "split: shares"))
            .Fails(1, "no data for b.");
    }

    [Theory]
    [InlineData("total(pair, kind)", "keys", 111)]
    [InlineData("dots", "points", 0)]
    [InlineData("deep", "nested VRT", 9)]
    public void No_hidden_input_leaves_a_stale_result(string expression, string change, double first)
    {
        Write("both.csv", "code,x,y,v\na,50,50,5\n");
        Gdal("gdalbuildvrt", "-q inner.vrt fit.tif");
        File.Copy(PathOf("fit.tif"), PathOf("deep.tif"));
        Write("inner.vrt", File.ReadAllText(PathOf("inner.vrt")).Replace("fit.tif", "deep.tif"));
        Gdal("gdalbuildvrt", "-q outer.vrt inner.vrt");
        var yaml = Yaml(
            $"m: {{map: '{expression}'}}",
            layers: "deep: {path: outer.vrt}, pair: {by: kind, cases: {p: 1, q: 10, default: 100}}",
            tables: $"dots: {{path: both.csv, x: x, y: y, crs: {Plane}, value: v}}, rows: {{path: both.csv, zones: country, id: code, value: v}}"
        );
        Run(yaml + "keys: {kind: [p, q]}").Succeeds();
        if (change == "points")
            Write("both.csv", "code,x,y,v\na,550,50,5\n");
        if (change == "nested VRT")
            WriteGrid("deep", "9 9 9 9 9 9");

        Run(yaml + (change == "keys" ? "keys: {kind: [p, q, r]}" : "keys: {kind: [p, q]}")).Succeeds();

        Assert.Equal(first, Cells("m")[0]);
    }

    [Fact]
    public void A_country_with_no_row_at_all_is_named_where_absent_rows_are_zero()
    {
        Write("totals.csv", "code,crop,ha\na,rice,1\nc,rice,1\n");

        Run(Yaml(), "--set", "tables.totals.absent=zero")
            .Succeeds()
            .Says("no row at all for 1 zone, which absent: zero maps as having nothing: b");
    }

    [Fact]
    public void Bad_cells_fail_their_own_country_and_stop_the_run_only_if_they_are_in_all()
    {
        WriteGrid("fit", "1 2 3 4 5 -6");
        Run(Yaml()).Fails(1, "country c", "is negative");
        Expect.Close([.. Usual[..4], Missing, Missing], Cells("area/rice"), 1e-6);
        var before = Maps();

        Run(Yaml(allocate: "prior: -abs(fit)")).Fails(2, "is negative");
        WriteGrid("fit", "x x x x x x");
        Run(Yaml(allocate: "prior: fit, infeasible: relax")).Fails(2, "no value anywhere");

        Assert.Equal(before, Maps());
    }

    [Fact]
    public void Only_solves_those_named_and_never_shows_stale_values_of_the_others()
    {
        Run(Yaml()).Succeeds();
        WriteTotals(a: 2, c: 2.2);

        Run(Yaml(), "--only", "a").Succeeds().Says("not run, and without data in area: c");

        Expect.Close([1, 1.2, 0.6, 0.8, Missing, Missing], Cells("area/rice"), 1e-6);
        Run(Yaml(), "--only", "a,x").Fails(2, "There is no country 'x'");
    }

    [Fact]
    public void A_merge_refuses_missing_and_stale_partitions()
    {
        // By size, b goes to the first shard, and a and c to the second.
        Run(Yaml(), "--shard", "1/2").Succeeds();
        Do("merge", Yaml()).Fails(2, "2 partitions: a, c");
        Assert.Empty(Maps());

        Run(Yaml(), "--shard", "2/2").Succeeds();
        Do("merge", Yaml()).Succeeds();
        WriteTotals(b: 2);
        Do("merge", Yaml()).Fails(2, "1 partition: b");
        Expect.Close(Usual, Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void A_merge_reports_what_failed_in_a_shard()
    {
        WriteTotals(b: 9);
        Run(Yaml(allocate: Capped), "--shard", "1/2").Fails(1, "country b");
        Run(Yaml(allocate: Capped), "--shard", "2/2").Succeeds();

        Do("merge", Yaml(allocate: Capped)).Fails(1, "no data for b");

        Expect.Close([0.5, Missing, Missing, Missing, 0.5, 0.6], Cells("area/rice"), 1e-6);
    }

    [Theory]
    [InlineData(40, "is damaged")]
    [InlineData(13, "has format version 257")]
    public void A_stored_partition_that_cannot_be_read_is_solved_again(int at, string why)
    {
        Run(Yaml()).Succeeds();
        var path = Directory.GetFiles(PathOf("out/.partitions"), "area.b-*").Single();
        var bytes = File.ReadAllBytes(path);
        bytes[at] ^= 1;
        File.WriteAllBytes(path, bytes);

        Run(Yaml()).Succeeds().Says(why, "solved now: b");

        Expect.Close(Usual, Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void An_output_that_was_deleted_is_written_again()
    {
        Run(Yaml()).Succeeds();
        File.Delete(PathOf("out/area/rice.tif"));

        Run(Yaml()).Succeeds().Says("3 reused");

        Expect.Close(Usual, Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void Notes_on_countries_and_rasters_are_told_again_when_results_are_reused()
    {
        WriteGrid("fit", "1 2 3 4 5 7");
        var yaml = Yaml(layers: "coded: {path: fit.tif, recode: {1: 1, 2: 1, 3: 1, 4: 1, 5: 1}}", allocate: "prior: coded");
        Run(yaml, "--shard", "1/1").Succeeds();

        Do("merge", yaml).Succeeds().Says("country c, step area: the prior is missing in 1 of 2 pieces", "became missing: 7");
        Run(yaml).Succeeds().Says("3 reused", "the prior is missing in 1 of 2 pieces", "became missing: 7");
    }

    /// <summary>The fixture was stored by an early build, and is never to be made again.</summary>
    [Fact]
    public void Partitions_of_format_1_are_merged_as_they_are_and_a_run_solves_them_again()
    {
        var fixture = Checkout.PathOf("tests/Raster.Downscale.Tests/Fixtures/format-1");
        Directory.CreateDirectory(PathOf("out/.partitions"));
        foreach (var file in Directory.GetFiles(fixture, "*.part"))
            File.Copy(file, PathOf("out/.partitions/" + Path.GetFileName(file)));

        Downscale("merge", fixture + "/pipeline.yaml", "--out", PathOf("out")).Succeeds().Says("2 reused", "from another build");

        // The prior is x: 50 and half of 150 in a; half of 150, and 250, in b.
        Expect.Close([4, 6 + 3, 10], Cells("area/rice"), 1e-6);
        Downscale("run", fixture + "/pipeline.yaml", "--out", PathOf("out")).Succeeds().Says("2 solved");
    }

    [Theory]
    [InlineData("run --shard 1/2", "--shard needs a pipeline with a partition")]
    [InlineData("run --only a", "--only needs")]
    [InlineData("merge", "'merge' needs")]
    [InlineData("submit --slurm", "Shards need")]
    [InlineData("run --shard 0/2", "a share such as 3/16")]
    [InlineData("run --shard 3/2", "a share such as 3/16")]
    [InlineData("run --memory 2", "a size with its unit")]
    [InlineData("run --set partition=contry", "'country'")]
    public void A_call_that_does_not_fit_the_pipeline_is_refused(string call, string says) =>
        Do(call.Split(' ')[0], Yaml().Replace("partition: country\n", ""), call.Split(' ')[1..]).Fails(2, says);
}
