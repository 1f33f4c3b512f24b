namespace Raster.Downscale.Tests.Pipelines;

public class OverrideTests : ThreeCountries
{
    private const string States = "state: {path: states.geojson, id: code, within: country}";
    private const string Finer = "overrides: {b: {tables: {totals: {path: states.csv, zones: state, id: code, by: [crop], value: ha}}}}";

    public OverrideTests()
    {
        WriteZones("states", Plane, ("west", Box(150, 0, 300, 100)), ("east", Box(300, 0, 400, 100)));
        Write("states.csv", "code,crop,ha\nwest,rice,2\neast,rice,0.1\n");
    }

    [Fact]
    public void A_national_map_replaces_the_global_one_in_its_own_pieces_alone()
    {
        Run(Yaml()).Succeeds();
        WriteGrid("national", "6 3 2 9", west: 100);

        Run(Yaml() + "overrides: {b: {layers: {fit: {path: national.tif}}}}").Succeeds();

        Expect.Close([0.5, 0.5 + 0.6, 0.6, 0.4, 0.5, 0.6], Cells("area/rice"), 1e-6);
        Assert.Equal("b", With("solved"));
    }

    [Fact]
    public void An_overridden_figure_still_counts_once_in_a_sum()
    {
        Run(
                Yaml("sums: {aggregate: {layer: figure, zones: country}}", layers: "figure: totals")
                    + "overrides: {a: {layers: {figure: totals * 2}}}"
            )
            .Succeeds();

        Expect.Close([2, 1.6, 1.1], Values("sums"));
    }

    [Fact]
    public void A_layer_that_only_one_override_uses_redoes_only_that_country()
    {
        var yaml = Yaml(layers: "own: 2") + "overrides: {b: {layers: {fit: own * x}}}";
        Run(yaml).Succeeds();

        Run(yaml, "--set", "layers.own=3").Succeeds();

        Assert.Equal("b", With("solved"));
    }

    [Fact]
    public void Production_is_not_heaped_on_the_states_whose_area_is_known()
    {
        Write("states.csv", "code,crop,ha\nwest,rice,2\n");

        Run(
                Yaml(
                    zones: States,
                    tables: "made: {path: totals.csv, zones: country, id: code, by: [crop], value: ha, unit: t}",
                    allocate: "production: made"
                ) + Finer
            )
            .Succeeds()
            .Says("the area is unknown in some of the zones");

        Expect.Close([Missing, Missing, 0.55, 0.55], Cells("area.production/rice")[2..], 1e-6);
    }

    [Fact]
    public void Shares_of_classes_follow_an_override()
    {
        WriteGrid("cover", "1 1 1 1 1 1");
        WriteGrid("national", "7 7 1", west: 100);

        Run(
                Yaml(layers: "cover: {path: cover.tif, kind: class}", allocate: "prior: 'share(cover, 1)'")
                    + "overrides: {b: {layers: {cover: {path: national.tif, kind: class}}}}"
            )
            .Succeeds();

        Expect.Close([2 / 3.0, 1 / 3.0, 0, 1.6, 0.55, 0.55], Cells("area/rice"), 1e-6);
    }

    [Fact]
    public void Finer_statistics_replace_a_countrys_own()
    {
        Run(Yaml(zones: States)).Succeeds();

        Run(Yaml(zones: States) + Finer).Succeeds();

        Expect.Close([0.5, 0.5 + 0.5, 1.5, 0.1, 0.5, 0.6], Cells("area/rice"), 1e-6);
        Expect.Close([2], Query("select sum(value) from 'out/area.parquet' where zone = 'b/west'"), 1e-7);
        Assert.Equal("b", With("solved"));
    }

    [Fact]
    public void A_national_table_replaces_all_of_a_countrys_rows_and_says_which_crops_differ()
    {
        Write("national.csv", "crop,ha\npaddy,0.8\n");

        Run(Yaml() + "overrides: {b: {tables: {totals: {path: national.csv, by: [crop], value: ha, absent: zero}}}}")
            .Succeeds()
            .Says("lacks rice", "adds paddy");

        Expect.Close([0.5, 0.5, 0, 0, 0.5, 0.6], Cells("area/rice"), 1e-6);
        Expect.Close([Missing, 0.1, 0.3, 0.4, Missing, Missing], Cells("area/paddy"), 1e-6);
    }

    [Theory]
    [InlineData("overrides: {d: {layers: {fit: 1}}}", "There is no country 'd'")]
    [InlineData("overrides: {b: {layers: {fat: 1}}}", "There is no layer 'fat'")]
    [InlineData("overrides: {b: {layers: {fit: {path: fit.tif, kind: count}}}}", "another kind")]
    [InlineData(
        "overrides: {a: {tables: {totals: {path: states.csv, zones: state, id: code, by: [crop], value: ha}}}}",
        "no row for country a"
    )]
    [InlineData("overrides: {b: {tables: {totals: {path: states.csv, zones: state, id: code, value: ha}}}}", "is by crop")]
    [InlineData("  copy: {map: totals}\n" + Finer, "can serve only as")]
    public void An_override_that_does_not_fit_is_refused(string rest, string says) => Run(Yaml(zones: States) + rest).Fails(2, says);

    [Fact]
    public void Overrides_need_a_partition() => Run(Yaml(zones: States) + Finer, "--set", "partition=").Fails(2, "needs 'partition'");
}
