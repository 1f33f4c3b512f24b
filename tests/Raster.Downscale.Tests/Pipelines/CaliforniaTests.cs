namespace Raster.Downscale.Tests.Pipelines;

public class CaliforniaTests : Sandbox
{
    private static readonly string Data = Checkout.PathOf("testdata/california");

    [Fact]
    public void The_papers_own_predictions_score_as_in_its_table_three()
    {
        Run(
                $$"""
                data: {{Data}}
                tables:
                  paper: {path: published-shares.csv, id: district, by: [crop, year], value: predicted_pct}
                  truth: {path: districts.csv, id: district, by: [crop, year], value: area}
                steps: {check: {validate: {estimate: paper, observed: truth} } }
                """
            )
            .Succeeds();

        void AssertRow(double[] published, string sql, double within = 0.15)
        {
            Assert.Equal(published.Length, Query(sql).Length);
            Assert.All(published.Zip(Query(sql)), year => Assert.InRange(year.First - year.Second, -within, within));
        }

        AssertRow(
            [6.8, 12.9, 15.3, 18.0, 22.0, 15.3, 15.4, 17.2, 16.4],
            "select wpape from 'out/check.overall.csv' where crop is null order by year"
        );

        // Eight shares that are printed to 0.1 can move one district's error by up to 0.4.
        AssertRow(
            [5.1, 19.4, 22.0, 30.1, 32.5, 10.5, 10.2, 12.0, 15.0],
            "select wpape from 'out/check.zones.csv' where zone = 'Merced' order by year",
            within: 0.4
        );
    }

    [Fact]
    public void The_default_does_as_well_as_the_paper_and_districts_add_up_to_the_region()
    {
        California();
        Assert.InRange(Mean("early", "wpape"), 0, 15.0);
        Assert.InRange(Mean("late", "wpape"), 0, 16.1);
        Assert.InRange(Mean("late", "dig"), 63.75, 100);
        Expect.Close(
            Query($"select area * 404.68564224 from '{Data}/region.csv' where year >= 1990 order by year, crop"),
            Query("select sum(value) from 'out/early.csv' group by year, crop order by year, crop"),
            1e-7
        );
    }

    // The expected figures of the next two tests are from a separate NumPy and SciPy implementation.
    [Fact]
    public void The_regional_chain_is_the_one_of_greatest_entropy()
    {
        California();
        Expect.Close(
            [0.1283, 0.503, 0.0293, 0.1772, 0.1049, 0.0056, 0.0179, 0.0339],
            Query("select value from 'out/early.transitions.csv' where \"from\" = 'alfalfa>alfalfa' order by \"to\""),
            2e-4
        );
        Expect.Close(
            [0.1983, 0.2525, 0.0385, 0.3275, 0.1458, 0.0067, 0.012, 0.0188],
            Query("select value from 'out/early.transitions.csv' where \"from\" = 'grain>vegetables' order by \"to\""),
            2e-4
        );
        Expect.Close(Enumerable.Repeat(1.0, 64), Query("select sum(value) from 'out/early.transitions.csv' group by \"from\""), 1e-6);
    }

    [Theory]
    [InlineData(14.37, 15.87, "transitions=local")]
    [InlineData(36.67, 32.81, "transitions=regional")]
    [InlineData(14.24, 17.28, "weighting=area")]
    [InlineData(14.41, 15.51, "transitions=proportional", "fit=")]
    public void Each_variant_has_its_known_error(double early, double late, params string[] settings)
    {
        California(settings);
        Expect.Close([early, late], [Mean("early", "wpape"), Mean("late", "wpape")], 1e-3);
    }

    private void California(params string[] settings) =>
        Downscale([
                "run",
                Checkout.PathOf("pipelines/california.yaml"),
                "--out",
                PathOf("out"),
                .. settings.SelectMany(setting =>
                    new[] { "--set", $"steps.early.markov.{setting}", "--set", $"steps.late.markov.{setting}" }
                ),
            ])
            .Succeeds();

    private double Mean(string step, string score) =>
        Query($"select avg({score}) from 'out/{step}_check.overall.csv' where crop is null")[0];
}
