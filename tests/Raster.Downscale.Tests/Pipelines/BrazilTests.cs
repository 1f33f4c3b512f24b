namespace Raster.Downscale.Tests.Pipelines;

public class BrazilTests : Sandbox
{
    private const string PapersCrops = "('wheat', 'rice', 'maize', 'cassava', 'bean', 'soybean')";

    [CasesFact]
    public void State_totals_give_maps_that_agree_with_the_municipal_figures()
    {
        var call = RunBrazil("brazil", "out").Says("27 zones", "14 relaxed", "state Acre (12): of 88,235 ha", "over capacity");

        AssertTotalsMet("true");
        Assert.Equal(30, Directory.GetFiles(PathOf("out/area"), "*.tif").Length);
        Assert.InRange(R2("estimate", "('soybean')"), 0.88, 1);
        Assert.InRange(R2("estimate", "('maize')"), 0.80, 1);
        Assert.InRange(R2("estimate", PapersCrops), 0.49, 1);
        var relaxed = RunJson()
            .GetProperty("zones")
            .EnumerateArray()
            .Where(zone => zone.GetProperty("status").GetString() == "relaxed")
            .ToList();
        Assert.All(relaxed, zone => call.Says(zone.GetProperty("message").GetString()));
        Expect.Close(
            relaxed.Select(zone => zone.GetProperty("excess").GetDouble()),
            Query("select sum(value) from 'out/area.excess.parquet' group by zone order by zone")
        );

        // The baselines of an independent NumPy trial on the same files.
        Expect.Close([0.23, 0.45], [R2("land", PapersCrops), R2("cropland", PapersCrops)], 0.01);

        RunBrazil("brazil", "blind", "--set", "steps.check=", "--set", "tables.census=");
        Assert.Equal(Snapshot()["area.parquet"], Snapshot("blind")["area.parquet"]);
    }

    [CasesFact]
    public void The_papers_own_set_up_meets_its_totals_and_has_its_three_baselines()
    {
        RunBrazil("brazil-you-wood", "out");
        AssertTotalsMet($"totals.crop in {PapersCrops}");
        Expect.Close(
            [6, 6, 6, 6],
            Query("select count(r2) from 'out/check.csv' where method in ('estimate', 'land', 'suitable', 'cropland') group by method")
        );
    }

    [CasesFact]
    public void Known_municipal_figures_are_met_and_improve_the_withheld_ones()
    {
        Benchmarks.Withholding.Split($"{Checkout.Cases}/brazil/pam2024_municipal.csv", Folder);

        // Without caps, since a known crop that fills a municipality's cropland would keep out the second crop on the same fields.
        string[] scored =
        [
            "--set",
            $"tables.census.path={PathOf("withheld.csv")}",
            "--set",
            "steps.area.allocate.capacity=",
            "--set",
            "steps.area.allocate.ceiling=",
        ];
        RunBrazil("brazil", "out", scored);
        var stateOnly = R2("estimate", PapersCrops);

        RunBrazil(
            "brazil",
            "out",
            [
                .. scored,
                "--set",
                $"tables.known={{path: '{PathOf("known.csv")}', zones: municipality, id: muni_code, by: [crop], value: harvested_ha}}",
                "--set",
                "steps.area.allocate.totals=[harvested, known]",
            ]
        );

        var errors = Query(
            """
            select abs(coalesce(sum(value), 0) - harvested_ha) / greatest(harvested_ha, 1e-9) from 'known.csv' known
            left join 'out/area.parquet' map on map.zone = muni_code::text and map.crop = known.crop where harvested_ha is not null group by muni_code, known.crop, harvested_ha
            """
        );
        Assert.InRange(errors.Length, 25_000, 26_500);
        Assert.InRange(errors.Max(), 0, 1e-6);
        AssertTotalsMet("true");
        Assert.InRange(R2("estimate", PapersCrops), stateOnly, 1);
    }

    [CasesFact]
    [Trait("Length", "Long")]
    public void Priors_learned_from_other_states_beat_the_paper()
    {
        RunBrazil("brazil-learned", "out").Says("each state from a fit that did not see it");
        AssertTotalsMet($"totals.crop in {PapersCrops}");
        Assert.InRange(R2("estimate", PapersCrops), 0.60, 1);
    }

    private Ended RunBrazil(string pipeline, string folder, params string[] options) =>
        Downscale(["run", Checkout.PathOf($"pipelines/{pipeline}.yaml"), "--out", PathOf(folder), .. options]).Succeeds();

    private void AssertTotalsMet(string filter)
    {
        var errors = Query(
            $"""
            select abs(coalesce(sum(value), 0) - harvested_ha) / greatest(harvested_ha, 1e-9) from '{Checkout.Cases}/brazil/pam2024_state.csv' totals
            left join 'out/area.parquet' map on left(map.zone, 2) = state_code::text and map.crop = totals.crop where {filter} group by state_code, totals.crop, harvested_ha
            """
        );
        Assert.InRange(errors.Length, 27 * 6, 27 * 30);
        Assert.InRange(errors.Max(), 0, 1e-7);
    }

    private double R2(string method, string crops) =>
        Query($"select avg(r2) from 'out/check.csv' where method = '{method}' and crop in {crops}")[0];
}
