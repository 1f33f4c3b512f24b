using Raster.Downscale.Tests.Steps;

namespace Raster.Downscale.Tests.Pipelines;

public class ErrorTests : TwoZones
{
    [Theory]
    [InlineData("prior: fit", "prier: fit", "pipeline.yaml:7:37", "no key 'prier'. Did you mean 'prior'?")]
    [InlineData("layers:", "layer:", "pipeline.yaml:4:1", "Did you mean 'layers'?")]
    [InlineData("allocate:", "alocate:", "pipeline.yaml:7:10", "Did you mean 'allocate'?")]
    [InlineData("fit.tif", "fits.tif", "pipeline.yaml:4:22", "fits.tif does not exist. The nearest name in that folder is 'fit.tif'")]
    [InlineData("fit.tif", "'fit/{crop}.tif'", "pipeline.yaml:4:23", "rice.tif does not exist")]
    [InlineData("fit.tif", "totals.csv", "pipeline.yaml:4:22", "cannot be read as a raster")]
    [InlineData("prior: fit", "prior: 2 * fitt", "pipeline.yaml:7:48", "called 'fitt'. Did you mean 'fit'?")]
    [InlineData("prior: fit", "prior: sqr(fit)", "pipeline.yaml:7:44", "Did you mean 'sqrt'?")]
    [InlineData("prior: fit", "prior: min(fit, 1)", "pipeline.yaml:7:53", "quotes around an expression")]
    [InlineData("prior: fit", "prior: area", "pipeline.yaml:7:44", "only the steps above it")]
    [InlineData("prior: fit", "prior: 3 - fit", "pipeline.yaml:7:44", "is negative (-1) at x 350, y 50 in state b")]
    [InlineData("prior: fit", "prior: 1 / (fit - 1)", "pipeline.yaml:7:44", "is infinite")]
    [InlineData("prior: fit", "prior: exp(709)", "pipeline.yaml:7:44", "or nearly so")]
    [InlineData("prior: fit", "capacity: totals", "pipeline.yaml:7:47", "differs by crop")]
    [InlineData("prior: fit", "infeasible: ignore", "pipeline.yaml:7:49", "fail, relax, shortfall")]
    [InlineData("prior: fit", "prior: fit, prior: 1", "pipeline.yaml:7:49", "given twice")]
    [InlineData("totals.csv", "stray.csv", "stray.csv:3:1", "The id 'c' has no polygon")]
    [InlineData("totals.csv", "negative.csv", "negative.csv:2:3", "cannot be negative")]
    [InlineData("{path: fit.tif}", "fit + 1", "pipeline.yaml:4:15", "defined by itself")]
    [InlineData("{path: fit.tif}", "{by: crop, cases: {ryce: 1, default: 2}}", "pipeline.yaml:4:34", "'rice' gets the default")]
    [InlineData("{path: fit.tif}", "{by: crop, cases: {bean: 1}}", "pipeline.yaml:4:20", "no case for the crop 'rice'")]
    [InlineData("100 m}", "100 m, bounds: [0, 0, 100, 100]}", "pipeline.yaml:5:18", "outside the grid: b")]
    [InlineData("  area:", "\tarea:", "pipeline.yaml:7:", "not tabs")]
    [InlineData("version: 1", "version: 2", "pipeline.yaml:1:10", "version 1")]
    public void A_slip_gives_file_place_and_cause_and_leaves_earlier_outputs_untouched(
        string right,
        string wrong,
        string place,
        string cause
    )
    {
        Write("stray.csv", "code,crop,ha\na,rice,1\nc,rice,1");
        Write("negative.csv", "code,crop,ha\na,rice,-1");
        Run(Yaml(Allocate())).Succeeds();
        var before = Snapshot();

        Run(Yaml(Allocate()).Replace(right, wrong)).Fails(2, place, cause);
        Do("check", Yaml(Allocate()).Replace(right, wrong)).Fails(2, place, cause);

        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void Check_reports_independent_problems_at_once_and_no_echoes_of_them()
    {
        var steps =
            "one: {allocate: {totals: total, prior: broken * nothing}}\ntwo: {map: one}\nthree: {allocate: {totals: totals, prior: -fit}}";
        Do("check", Yaml(steps, layers: "broken: {path: gone.tif}, unused: {path: fit.tif, knd: count}"))
            .Fails(2, "no table 'total'", "gone.tif", "'nothing'", "'knd'", "is negative", "5 problems");
    }

    [Fact]
    public void Check_writes_nothing()
    {
        Do("check", Yaml(Allocate())).Succeeds().Says("the totals fit in 2 of 2 zones", "No problems found");
        Assert.False(Directory.Exists(PathOf("out")));
    }

    [Fact]
    public void Aliases_cannot_blow_up_a_small_file()
    {
        var levels = Enumerable.Range(1, 12).Select(k => $"a{k}: &a{k} [{string.Join(", ", Enumerable.Repeat($"*a{k - 1}", 9))}]");
        Run("a0: &a0 x\n" + string.Join('\n', levels)).Fails(2, "may hold 200,000 values");
    }

    [Fact]
    public void A_long_chain_of_layers_is_refused_before_the_stack_runs_out()
    {
        var chain = string.Join(", ", Enumerable.Range(0, 3000).Select(k => $"l{k}: l{k + 1} + 1")) + ", l3000: fit";
        Run(Yaml("m: {map: l0}", layers: chain)).Fails(2, "operations deep");
    }
}
