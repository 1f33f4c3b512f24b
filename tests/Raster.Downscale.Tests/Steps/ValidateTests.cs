namespace Raster.Downscale.Tests.Steps;

public class ValidateTests : TwoZones
{
    public ValidateTests() =>
        WriteZones(
            "parts",
            Plane,
            ("a1", Box(0, 0, 100, 100)),
            ("a2", Box(100, 0, 150, 100)),
            ("b1", Box(150, 0, 300, 100)),
            ("b2", Box(300, 0, 400, 100))
        );

    [Fact]
    public void Scores_the_estimate_beside_baselines_that_share_out_the_same_totals()
    {
        // The estimate is 0.5, 0.5, 0.8, 0.8; by land it would be 2/3, 1/3, 0.96, 0.64.
        Validate("code,crop,ha\na1,rice,0.6\na2,rice,0.4\nb1,rice,1.1\nb2,rice,\na1,oats,3", "by: crop")
            .Succeeds()
            .Says("no estimate to score for oats");

        Assert.Equal("crop,method,n,r2,rmse,mae,wpape,dig", File.ReadLines(PathOf("out/check.csv")).First());
        Expect.Close([3, 3], Query("select n from 'out/check.csv'"));
        Expect.Close([0.5 / 3, ((2.0 / 15) + 0.14) / 3], Query("select mae from 'out/check.csv' order by method"), 1e-6);
        Expect.Close([0.12 * 0.12 / (0.06 * 0.26)], Query("select r2 from 'out/check.csv' where method = 'estimate'"), 1e-6);
    }

    [Fact]
    public void An_aggregated_table_scores_as_its_layer_does()
    {
        Write("census.csv", "code,crop,ha\na1,rice,0.6\na2,rice,0.4\nb1,rice,1.1");
        var steps = "sums: {aggregate: {layer: area, zones: part}}\ncheck: {validate: {estimate: sums, observed: census}}";
        var census = "census: {path: census.csv, zones: part, id: code, by: crop, value: ha}";
        Run(Yaml($"{Allocate()}\n{steps}", zones: "part: {path: parts.geojson, id: code, within: state}", tables: census)).Succeeds();
        Expect.Close([0.5 / 3], Query("select mae from 'out/check.csv'"));
    }

    [Fact]
    public void Keys_that_the_observations_lack_are_summed_over()
    {
        Write("totals.csv", "code,crop,ha\na,rice,1\na,bean,3");
        Validate("code,ha\na1,2\na2,2", "by: []").Succeeds().Says("summed over crop");
        Expect.Close([0, 2.0 / 3], Query("select rmse from 'out/check.csv' order by method"), 1e-6);
    }

    [Fact]
    public void Observations_with_no_key_in_common_are_refused() =>
        Validate("code,crop,ha\na1,arroz,1", "by: crop").Fails(2, "pipeline.yaml:8:", "arroz");

    private Ended Validate(string census, string by)
    {
        Write("census.csv", census);
        return Run(
            Yaml(
                $"{Allocate()}\ncheck: {{validate: {{estimate: area, observed: census, baselines: {{land: cell_area}}}}}}",
                zones: "part: {path: parts.geojson, id: code, within: state}",
                tables: $"census: {{path: census.csv, zones: part, id: code, {by}, value: ha}}"
            )
        );
    }
}
