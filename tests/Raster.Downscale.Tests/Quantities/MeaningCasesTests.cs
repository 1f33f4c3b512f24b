namespace Raster.Downscale.Tests.Quantities;

/// <summary>The folders of cases/faults/meaning, each with the figures of its expected.md.</summary>
public class MeaningCasesTests : Sandbox
{
    [CasesTheory]
    [InlineData("figure-counted-per-cell", "by_number by_table by_raster by_zone_mean", new[] { 200.0 })]
    [InlineData("table-as-prior", "by_district", new[] { 0.5, 0.5 })]
    [InlineData("unused-level-undoes-clipped", "population", new[] { 200.0 })]
    [InlineData("yield-per-acre", "bushels", new[] { 18_000.0 })]
    [InlineData("split-years-compete", "area", new[] { 0.72, 0.08, 0.72, 0.08 })]
    public void The_figures_are_right(string folder, string results, double[] expected)
    {
        Assert.DoesNotContain("warning", RunCase(folder).Succeeds().Output);
        Assert.All(results.Split(' '), result => Expect.Close(expected, Values(result), 1e-6));
    }

    [CasesTheory]
    [InlineData("prior-without-cell-area", "cropland * cell_area")]
    [InlineData("sum-of-plain-raster", "kind: count")]
    public void A_doubtful_input_has_a_warning(string folder, string advice) => RunCase(folder).Succeeds().Says("warning", advice);

    [CasesFact]
    public void Cattle_are_not_hectares()
    {
        Assert.DoesNotContain("warning", RunCase("cattle-labelled-hectares").Succeeds().Output);
        Assert.Contains("Unit Type: cattle", Gdal("gdalinfo", "out/cattle.tif"));
    }

    [CasesFact]
    public void A_steps_copy_wraps_at_the_date_line()
    {
        RunCase("focal-dateline").Succeeds();
        Expect.Close([30, 30], [Values("g")[0], Values("g")[^1]], 1e-6);
        Assert.Equal(Values("f"), Values("g"));
    }

    [CasesFact]
    public void Cases_on_the_command_line_keep_their_own_recodes()
    {
        const string File = "path: landcover.asc, crs: EPSG:3035";
        const string Cases = "{maize: {" + File + ", recode: {1: 9, 2: 1}}, rice: {" + File + ", recode: {1: 1, 2: 9}}}";
        RunCase("set-cases-share-raster", "--set", $"layers.weight={{by: crop, cases: {Cases}}}").Succeeds();
        Expect.Close([0.45, 0.05, 0.05, 0.45], Values("area"), 1e-6);
    }

    [CasesFact]
    public void A_rerun_sees_the_neighbours_override()
    {
        RunCase("stale-neighbour-override").Succeeds();
        RunCase("stale-neighbour-override", "--set", "layers.national.scale=10").Succeeds();
        Expect.Close([0.2, 0.8], Values("area")[..2], 1e-6);
    }

    [CasesFact]
    public void A_rerun_sees_the_new_zip()
    {
        RunCase("stale-zip").Succeeds();
        File.Copy(PathOf("download-new.zip"), PathOf("download.zip"), overwrite: true);
        Downscale("run", PathOf("pipeline.yaml"), "--out", PathOf("out")).Succeeds();
        Expect.Close([0.1, 0.9], Values("area"), 1e-6);
    }

    [CasesFact]
    public void A_missing_yield_stays_missing_through_a_map()
    {
        RunCase("total-skips-missing-yield", "--set", "output.formats=[geotiff]").Succeeds();
        Assert.Equal(Missing, Cells("from_step")[1]);
        Assert.Equal(Cells("from_layer"), Cells("from_step"));
    }

    [CasesFact]
    public void An_id_with_its_underscore_elsewhere_has_no_polygon() => RunCase("underscore-ids").Fails(2, "'11_1' has no polygon");

    private Ended RunCase(string folder, params string[] options)
    {
        foreach (var file in Directory.GetFiles($"{Checkout.Cases}/faults/meaning/{folder}"))
            File.WriteAllBytes(PathOf(Path.GetFileName(file)), File.ReadAllBytes(file));
        return Downscale(["run", PathOf("pipeline.yaml"), "--out", PathOf("out"), .. options]);
    }
}
