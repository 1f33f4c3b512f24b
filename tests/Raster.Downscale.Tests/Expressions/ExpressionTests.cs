using Raster.Downscale.Expressions.Syntax;

namespace Raster.Downscale.Tests.Expressions;

public class ExpressionTests : Sandbox
{
    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("10 - 4 - 3", 3)]
    [InlineData("-2 ^ 2", -4)]
    [InlineData("2 ^ 3 ^ 2", 512)]
    [InlineData("2 ^ -1 * (1 + 3)", 2)]
    [InlineData("(-2) ^ 3", -8)]
    [InlineData("1.5e2 + .5", 150.5)]
    [InlineData("1 < 2 and 2 <= 2 and 3 > 2 and 2 >= 2 and 1 == 1 and 1 != 2", 1)]
    [InlineData("1 or 0 and 0", 1)]
    [InlineData("not 1 > 2", 1)]
    [InlineData("min(3, 1, 2) + max(3, 5) + abs(-1) + sqrt(16) + log(exp(2))", 13)]
    [InlineData("if(0, 1, 2) + if(5, 10, 20)", 12)]
    [InlineData("x + y + cell_area", 101)]
    [InlineData("if(1, 7, gap)", 7)]
    [InlineData("coalesce(gap, gap, 3, 4)", 3)]
    [InlineData("gap * 0", Missing)]
    [InlineData("gap ^ 0", Missing)]
    [InlineData("max(gap, 1)", Missing)]
    [InlineData("gap != 1", Missing)]
    [InlineData("0 and gap", Missing)]
    [InlineData("not gap", Missing)]
    [InlineData("if(gap, 1, 1)", Missing)]
    [InlineData("1 / 0", Missing)]
    public void Evaluates(string expression, double expected) =>
        Expect.Close([expected], Map(expression, "gap: 0 / 0", cols: 1, rows: 1), 1e-7);

    [Theory]
    [InlineData("1 +", 4, "the expression ends")]
    [InlineData("(1 + 2", 7, "')'")]
    [InlineData("a b", 3, "an operator")]
    [InlineData("a ** 2", 4, "written with ^")]
    [InlineData("a && b", 3, "as words")]
    [InlineData("5 < a < 500", 7, "cannot be chained")]
    [InlineData("a[", 3, "']'")]
    public void A_slip_is_reported_at_its_column(string expression, int column, string hint)
    {
        var problem = Assert
            .Throws<PipelineException>(() => Parser.Parse(new Text(expression, new SourceLocation("p.yaml", 3, 1))))
            .Problems.Single();
        Assert.Equal((3, column), (problem.Line, problem.Column));
        Assert.Contains(hint, problem.Message);
    }

    [Theory]
    [InlineData("(", "1", "")]
    [InlineData("-", "1", "")]
    [InlineData("", "1", "+1")]
    [InlineData("", "a", "[b]")]
    public void Endless_nesting_is_refused(string before, string middle, string after)
    {
        var text = string.Concat(Enumerable.Repeat(before, 5000)) + middle + string.Concat(Enumerable.Repeat(after, 5000));
        Assert.Contains("deep", Assert.Throws<PipelineException>(() => Parser.Parse(new Text(text, default))).Message);
    }

    [Fact]
    public void The_slope_of_a_plane_is_the_same_across_tile_seams_and_at_the_rasters_edge()
    {
        WriteGrid(
            "dem",
            string.Join(
                " / ",
                Enumerable.Range(0, 3).Select(row => string.Join(' ', Enumerable.Range(0, 200).Select(col => (30 * col) + (40 * row))))
            )
        );
        Assert.All(Map("slope(dem)", "dem: {path: dem.tif}", cols: 200, rows: 3), slope =>
            Expect.Close(double.RadiansToDegrees(Math.Atan(0.5)), slope, 1e-6)
        );
    }

    [Fact]
    public void The_slope_agrees_with_gdaldem()
    {
        WriteGrid("dem", "10 50 20 / 70 0 90 / 30 200 45");
        Gdal("gdaldem", "slope -q dem.tif slope.tif");
        var expected = double.Parse(Gdal("gdallocationinfo", "-valonly slope.tif 1 1"), System.Globalization.CultureInfo.InvariantCulture);
        Expect.Close(expected, Map("slope(dem)", "dem: {path: dem.tif}", cols: 3, rows: 3)[4], 1e-6);
    }

    [Fact]
    public void The_slope_on_a_grid_of_degrees_uses_true_distances()
    {
        // A degree of longitude at 60 degrees is 55,800 m.
        Run("grid: {crs: EPSG:4326, resolution: 0.01, bounds: [0, 59.995, 0.01, 60.005]}\nsteps: {result: {map: slope(lon * 55800)}}")
            .Succeeds();
        Expect.Close([45], Cells("result"), 1e-5);
    }

    [Fact]
    public void A_focal_mean_leaves_out_missing_neighbours()
    {
        WriteGrid("in", "1 2 6 / 3 x 4");
        Expect.Close([2, 3.2, 4, 2, Missing, 4], Map("focal_mean(layer, 1)", "layer: {path: in.tif}", cols: 3, rows: 2), 1e-7);
    }

    [Fact]
    public void A_focal_mean_sees_cells_outside_the_zones()
    {
        WriteGrid("in", "9 0 0 0 1");
        WriteZones("zones", Plane, ("a", Box(200, 0, 300, 100)));
        Run(
                "grid: {resolution: 100}\nzones: {z: {path: zones.geojson, id: code}}\nlayers: {a: {path: in.tif}}\n"
                    + "steps: {result: {map: 'focal_mean(a * 2, 2)'}}"
            )
            .Succeeds();
        Expect.Close([4], Cells("result"));
    }

    [Theory]
    [InlineData("total(fit)", 5)]
    [InlineData("fit[rice] * 10 + fit[crop = maize]", 32)]
    [InlineData("total(fit * weight)", 230)]
    [InlineData("total(fit / total(fit))", 1)]
    public void Keys_can_be_picked_and_summed(string expression, double expected)
    {
        WriteGrid("fit/maize", "2");
        WriteGrid("fit/rice", "3");
        var layers = "fit: {path: 'fit/{crop}.tif', keys: {crop: [maize, rice]}}, weight: {by: crop, cases: {maize: 100, default: 10}}";
        Expect.Close([expected], Map(expression, layers, cols: 1, rows: 1), 1e-7);
    }

    private double[] Map(string expression, string layers, int cols, int rows)
    {
        Run(
                $"grid: {{crs: {Plane}, resolution: 100, bounds: [0, 0, {100 * cols}, {100 * rows}]}}\nlayers: {{{layers}}}\n"
                    + $"steps: {{result: {{map: '{expression}'}}}}"
            )
            .Succeeds();
        return Cells("result");
    }
}
