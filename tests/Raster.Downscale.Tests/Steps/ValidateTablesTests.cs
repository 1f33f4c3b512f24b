namespace Raster.Downscale.Tests.Steps;

public class ValidateTablesTests : Sandbox
{
    private const string Yaml = """
        tables:
          guess: {path: guess.csv, id: code, by: [crop, year], value: ha}
          truth: {path: truth.csv, id: code, by: [crop, year], value: ha}
          size: {path: size.csv, id: code, value: ha}
        steps: {check: {validate: {estimate: guess, observed: truth, baselines: {even: size}}}}
        """;

    public ValidateTablesTests()
    {
        // In 2001 the true shares of corn are 0.8 and 0.4, and 0.5 overall. The estimate has 0.6 and 0.5, and is right in 2002.
        const string Later = "1,corn,2002,1\n1,soy,2002,9\n2,corn,2002,20\n2,soy,2002,10";
        Write("truth.csv", "code,crop,year,ha\n1,corn,2001,8\n1,soy,2001,2\n2,corn,2001,12\n2,soy,2001,18\n" + Later);
        Write("guess.csv", "code,crop,year,ha\n1,corn,2001,12\n1,soy,2001,8\n2,corn,2001,10\n2,soy,2001,10\n" + Later);
        Write("size.csv", "code,ha\n01,1\n02,3");
    }

    [Fact]
    public void Tables_need_no_grid_and_their_mixes_are_scored_by_zone_and_overall_for_each_year()
    {
        Run(Yaml).Succeeds().Says("WPAPE and DIG");
        Assert.False(RunJson().TryGetProperty("grid", out _));

        static double Entropy(double p, double y) => (p * Math.Log(p / y)) + ((1 - p) * Math.Log((1 - p) / (1 - y)));
        double[] Column(string name, string file, string filter = "true") =>
            Query($"select {name} from 'out/check.{file}.csv' where method = 'estimate' and {filter}");
        Expect.Close([40, 20, 0, 0], Column("wpape", "zones"));
        Expect.Close([62.5, 125 / 6.0, 0, 0], Column("pape", "zones"));
        Expect.Close([25, 0], Column("wpape", "overall", "crop is null"));
        Expect.Close(
            [100 * (1 - ((Entropy(0.6, 0.8) + Entropy(0.5, 0.4)) / (Entropy(0.5, 0.8) + Entropy(0.5, 0.4)))), 100],
            Column("dig", "overall", "crop is null")
        );
        Expect.Close([25, 0], Column("pape", "overall", "crop = 'corn'"));
        Expect.Close([100, 100], Query("select dig from 'out/check.csv' where method = 'estimate' and year = 2002"));

        // The baseline gives every zone the overall mix, which is no gain at all.
        Expect.Close([0], Query("select dig from 'out/check.overall.csv' where method = 'even' and crop is null and year = 2002"));
    }

    [Fact]
    public void Ids_that_do_not_match_and_steps_that_need_a_grid_are_refused()
    {
        Run(Yaml.Replace("{check:", "{m: {map: cell_area}, check:")).Fails(2, "needs a 'grid'");
        Write("guess.csv", "code,crop,year,ha\nx,corn,2001,12");
        Run(Yaml).Fails(2, "'guess' has none of them");
    }
}
