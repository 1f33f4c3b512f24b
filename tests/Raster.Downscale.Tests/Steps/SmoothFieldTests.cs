namespace Raster.Downscale.Tests.Steps;

/// <summary>Learning from totals alone, on 16 square states of 10 by 10 cells of half a degree.</summary>
public class SmoothFieldTests : Sandbox
{
    private const int Side = 40;
    private const int StateSide = 10;

    [Fact]
    public void With_no_covariates_the_map_meets_its_totals_and_has_no_steps_at_borders()
    {
        var random = new Random(1);
        double[] densities = [.. Enumerable.Range(0, 16).Select(_ => Math.Exp(2 * random.NextDouble()))];
        WriteCountry(west: 0, (col, row) => densities[StateOf(col, row)]);
        Run(Yaml).Succeeds();

        var cells = Cells("area");
        var steps = Enumerable.Range(0, cells.Length).Where(cell => cell % Side > 0).ToLookup(cell => cell % StateSide == 0, StepAt);
        double StepAt(int cell) => Math.Abs(Math.Log(cells[cell] / cells[cell - 1]));

        // Shared out by area, neighbours would differ by 2/3 on average, all of it at the border.
        Assert.InRange(steps[true].Average(), 0, 0.15);
        Assert.InRange(steps[true].Max(), 0, 1.2 * steps[false].Max());
        Expect.Close(
            densities.Select(density => 100 * density),
            Query("select sum(value) from 'out/area.parquet' group by zone order by zone::int")
        );
    }

    [Fact]
    public void Neighbours_totals_tell_in_which_corner_of_a_state_a_crop_lies()
    {
        static double Hill(int col, int row) => Math.Exp(-(Math.Pow(col - 19.5, 2) + Math.Pow(row - 19.5, 2)) / 200);
        WriteCountry(west: 0, Hill);
        Run(Yaml).Succeeds().Says("can be tested only against smaller zones");
        var learned = Misplaced(Hill);

        Run(Yaml, "--set", "steps.area.allocate.prior=cell_area").Succeeds();
        Assert.InRange(learned, 0, Misplaced(Hill) / 2);
    }

    [Fact]
    public void A_covariate_is_learned_from_totals_alone()
    {
        var random = new Random(4);
        double[] byState = [.. Enumerable.Range(0, 16).Select(_ => random.NextDouble())];
        double[] rain =
        [
            .. Enumerable.Range(0, Side * Side).Select(cell => byState[StateOf(cell % Side, cell / Side)] + (random.NextDouble() / 2)),
        ];
        double Truth(int col, int row) => Math.Exp(2 * rain[(row * Side) + col]);
        WriteGrid("rain", string.Join(" / ", rain.Chunk(Side).Select(row => string.Join(' ', row))), 0.5, 0, -10, "EPSG:4326");
        WriteCountry(west: 0, Truth);
        string[] withRain = ["--set", "layers.rain={path: rain.tif}", "--set", "steps.prior.learn.covariates=[rain]"];
        Run(Yaml, withRain).Succeeds();
        var learned = Misplaced(Truth);

        Run(Yaml, "--set", "steps.area.allocate.prior=cell_area").Succeeds();
        Assert.InRange(learned, 0, Misplaced(Truth) / 2);
    }

    [Fact]
    public void A_country_across_180_degrees_gets_the_same_map_as_anywhere_else()
    {
        const string BySize = "select value from 'out/area.parquet' order by zone, value";
        static double Slope(int col, int row) => Math.Exp((col / 12.0) + (row / 30.0));
        WriteCountry(west: 0, Slope);
        Run(Yaml).Succeeds();
        var elsewhere = Query(BySize);

        WriteCountry(west: 170, Slope);
        Run(Yaml).Succeeds();
        Expect.Close(elsewhere, Query(BySize), 1e-3);
    }

    [Fact]
    public void Partitions_and_threads_give_the_same_maps()
    {
        WriteCountry(west: 0, (col, row) => 1 + col + (row % 7));
        Run(Yaml, "--threads", "1").Succeeds();
        var whole = Cells("area");

        Run(Yaml, "--set", "partition=state", "--threads", "3").Succeeds();
        Assert.Equal(whole, Cells("area"));
    }

    [Fact]
    public void A_crowded_islet_does_not_bend_the_mainland()
    {
        WriteZones("states", "EPSG:4326", ("west", Box(0, 0, 5, 5)), ("east", Box(5, 0, 10, 5)), ("islet", Box(12, 2, 12.1, 2.1)));
        Write("totals.csv", "code,ha\nwest,1000\neast,1000\nislet,20");
        Run(Yaml).Succeeds();
        Assert.All(Query("select value from 'out/area.parquet' where zone != 'islet'"), value => Assert.InRange(value, 9.5, 10.5));
    }

    [Fact]
    public void No_covariates_and_no_field_is_refused()
    {
        WriteCountry(west: 0, (_, _) => 1);
        Run(Yaml, "--set", "steps.prior.learn.spatial=false").Fails(2, "nothing to fit");
    }

    private static int StateOf(int col, int row) => (row / StateSide * (Side / StateSide)) + (col / StateSide);

    private static string Yaml =>
        """
            grid: {crs: EPSG:4326, resolution: 0.5 deg}
            zones: {state: {path: states.geojson, id: code}}
            tables: {totals: {path: totals.csv, zones: state, id: code, value: ha}}
            steps:
              prior: {learn: {observed: totals, covariates: []}}
              area: {allocate: {totals: totals, prior: prior}}
            """;

    private double Misplaced(Func<int, int, double> truth)
    {
        var cells = Cells("area");
        return cells.Select((value, cell) => Math.Abs(value - truth(cell % Side, cell / Side))).Sum() / cells.Sum() / 2;
    }

    /// <summary>Rows count from the north, at 10 degrees.</summary>
    private void WriteCountry(int west, Func<int, int, double> amountIn)
    {
        string Outline(int state)
        {
            var left = ((west + (5 * (state % 4)) + 180) % 360) - 180;
            var top = 10 - (5 * (state / 4));
            return Box(left, top - 5, left + 5, top);
        }

        WriteZones("states", "EPSG:4326", [.. Enumerable.Range(0, 16).Select(state => ($"{state}", Outline(state)))]);
        var cells = Enumerable.Range(0, Side * Side).Select(cell => (Col: cell % Side, Row: cell / Side));
        var totals = cells.GroupBy(
            cell => StateOf(cell.Col, cell.Row),
            (state, own) => $"{state},{own.Sum(cell => amountIn(cell.Col, cell.Row))}"
        );
        Write("totals.csv", "code,ha\n" + string.Join('\n', totals));
    }
}
