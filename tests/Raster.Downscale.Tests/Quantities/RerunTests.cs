using CsCheck;

namespace Raster.Downscale.Tests.Quantities;

public class RerunTests : Sandbox
{
    [Fact]
    public void After_any_edits_a_resumed_run_equals_a_forced_one()
    {
        var reused = 0;
        Expect.ForAll(
            Gen.Int[0, int.MaxValue],
            seed =>
            {
                var pipeline = new GeneratedPipeline(seed);
                var settings = Partitioned(pipeline);
                RunInto("out", pipeline, settings);
                for (var round = 0; round < 8; round++)
                {
                    var edit = Edit(pipeline, settings);
                    RunInto("out", pipeline, settings);
                    reused += RunJson().GetProperty("partitions").GetRawText().Contains("reused", StringComparison.Ordinal) ? 1 : 0;
                    RunInto("forced", pipeline, settings, "--force");
                    Assert.True(Maps("forced").SequenceEqual(Maps()), $"The outputs are stale after a change of {edit}.");
                }
            },
            count: 12
        );

        // A rerun that solved everything again would pass too.
        Assert.InRange(reused, 20, 96);
    }

    /// <summary>One state has its own layer, each sees into the other, and one zip file is both a table and a raster.</summary>
    private static Dictionary<string, string> Partitioned(GeneratedPipeline pipeline) =>
        new()
        {
            ["partition"] = "state",
            [$"overrides.{pipeline.Any(0, 1)}.layers.access"] = "national",
            ["layers.access.path"] = "download.zip",
            ["tables.harvested.path"] = "download.zip",
            ["zones.region"] = "{path: district.geojson, id: code}",
            ["zones.basin"] = "{path: state.geojson, id: code}",
            ["steps.near"] = "{map: 'focal_mean(access, 1) * people'}",
            ["steps.worth"] = "{map: {expression: 'total(area * yields, crop) * price', zones: district}}",
            ["steps.load"] = "{map: 'exports * cropland'}",
        };

    /// <summary>Returns what it changed.</summary>
    private static string Edit(GeneratedPipeline pipeline, Dictionary<string, string> settings)
    {
        switch (pipeline.Any("raster", "raster", "table", "border", "setting", "setting", "setting"))
        {
            case "raster":
                var raster = pipeline.Any("access", "access", "national", "cropland", "people", "yield_rice");
                return Lower(raster, pipeline.Rasters[raster]);
            case "table":
                var table = pipeline.Any([.. pipeline.Tables.Keys]);
                return Lower(table, pipeline.Tables[table]);
            case "border":
                pipeline.Borders[pipeline.Any(1, 2, 3)] += pipeline.Between(-0.02, 0.02);
                pipeline.MarketBorder += pipeline.Between(-0.1, 0.1);
                return "the borders";
            default:
                var (key, value) = AnySetting(pipeline);
                if (!settings.Remove(key))
                    settings[key] = value;
                return key;
        }

        string Lower(string name, double[] values)
        {
            values[(int)pipeline.Between(0, values.Length)] *= 0.95;
            return name;
        }
    }

    private static (string Key, string Value) AnySetting(GeneratedPipeline pipeline) =>
        pipeline.Any(
            ("layers.national.scale", "10"),
            ("layers.access.scale", "3"),
            ("layers.people.clipped", "false"),
            ("layers.weight.cases.rice.recode.1", "4"),
            ("layers.yields.cases.maize.unit", "kg/ha"),
            ("layers.yields.cases.rice.missing", "2"),
            ("tables.price.zones", "basin"),
            ("tables.tonnes.zones", "region"),
            ("tables.price.unit", "USD/kg"),
            ("tables.exports.kind", "value"),
            ("tables.harvested.where.season", "2020"),
            ("steps.area.allocate.weighting", "shares"),
            ("grid.resolution", pipeline.IsGlobe ? "30 deg" : "100 m")
        );

    private void RunInto(string folder, GeneratedPipeline pipeline, Dictionary<string, string> settings, params string[] options)
    {
        Write("pipeline.yaml", GeneratedPipeline.Yaml(pipeline.Write(Folder, new Form())));
        var sets = settings.SelectMany(setting => new[] { "--set", $"{setting.Key}={setting.Value}" });
        Downscale(["run", PathOf("pipeline.yaml"), "--out", PathOf(folder), .. sets, .. options]).Succeeds();
    }
}
