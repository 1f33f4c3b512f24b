using CsCheck;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Tests.Grids;

public class RegriddingTests : Sandbox
{
    private static readonly Crs Flat = new("", "a plane", false, 1, default);

    [Theory]
    [InlineData("1 2 / x x", "kind: value", 1.5)]
    [InlineData("1 x / x x", "kind: fraction", 0.25)]
    [InlineData("x x / x x", "kind: fraction", 0)]
    [InlineData("1 2 / 4 x", "kind: count", 7)]
    [InlineData("7 5 / 5 x", "kind: class", 5)]
    [InlineData("7 x / x x", "kind: class", 7)]
    [InlineData("9 3 / 3 9", "kind: class", 3)]
    [InlineData("x x / x x", "kind: value", Missing)]
    [InlineData("x x / x x", "missing: 4", 4)]
    [InlineData("1 2 / 2 3", "recode: {1: 0.9, 2: 0.3}", 0.5)]
    [InlineData("50 100 / 0 10", "kind: fraction, scale: 0.01", 0.4)]
    [InlineData("1 -9999 / 3 -9999", "nodata: -9999", 2)]
    public void Four_pixels_become_one_cell_by_their_kind(string pixels, string options, double expected)
    {
        WriteGrid("in", pixels, size: 50);
        Expect.Close([expected], OntoGrid(options, $"{Plane}, resolution: 100, bounds: [0, 0, 100, 100]"), 1e-7);
    }

    [Fact]
    public void A_share_is_of_the_whole_cell_and_counts_source_pixels()
    {
        WriteGrid("in", "12 13 12 x / 5 5 x x", size: 50);
        Expect.Close([0.5, 0.25], OntoGrid("kind: class", $"{Plane}, resolution: 100, bounds: [0, 0, 200, 100]", "share(layer, 12, 13)"));
    }

    [Theory]
    [InlineData("value", new[] { 0.2, 0.5, 0.8, Missing })]
    [InlineData("fraction", new[] { 0.1, 0.5, 0.4, Missing })]
    [InlineData("count", new[] { 0.1, 0.5, 0.4, Missing })]
    public void Cells_that_straddle_pixels_take_their_part_and_those_off_the_raster_are_missing(string kind, double[] expected)
    {
        WriteGrid("in", "0.2 0.8", west: 50);
        Expect.Close(expected, OntoGrid($"kind: {kind}", $"{Plane}, resolution: 100, bounds: [0, 0, 400, 100]"), 1e-7);
    }

    [Fact]
    public void A_mean_over_degrees_is_weighted_by_true_area()
    {
        // On a sphere, 30 to 60 degrees has sin 60 - sin 30 of the area, against sin 30 for 0 to 30.
        WriteGrid("in", "1 1 / 0 0", size: 30, crs: "EPSG:4047");
        Expect.Close(
            [1 - (0.5 / Math.Sin(Math.PI / 3))],
            OntoGrid("kind: value", "EPSG:4047, resolution: 60, bounds: [0, 0, 60, 60]"),
            1e-7
        );
    }

    [Theory]
    [InlineData("EPSG:4326, resolution: 5 arcmin, bounds: [-50, -20, -40, -10]")]
    [InlineData("EPSG:4326, resolution: 0.037, bounds: [-51, -21, -39, -9]")]
    [InlineData("EPSG:32723, resolution: 4 km, bounds: [-200000, 7600000, 1200000, 9000000]")]
    [InlineData("ESRI:54009, resolution: 50 km, bounds: [-5200000, -2600000, -3700000, -1100000]")]
    public void A_count_of_ones_keeps_its_sum_on_any_grid(string grid)
    {
        Gdal("gdal_create", "-q -outsize 1200 1200 -burn 1 -ot Byte -a_srs EPSG:4326 -a_ullr -50 -10 -40 -20 in.tif");
        OntoGrid("kind: count", grid);
        Expect.Close(1_440_000, Query("select sum(value) from 'out/result.parquet'")[0], 1e-10);
    }

    [Theory]
    [InlineData("EPSG:4326 -a_ullr -180 90 180 80", "EPSG:6931, resolution: 90 km, bounds: [-1215000, -1215000, 1215000, 1215000]")]
    [InlineData("EPSG:4326 -a_ullr -180 90 180 80", "EPSG:6931, resolution: 200 km, bounds: [-1200000, -1200000, 1200000, 1200000]")]
    [InlineData("EPSG:6931 -a_ullr -500000 500000 500000 -500000", "EPSG:4326, resolution: 1, bounds: [-180, 80, 180, 90]")]
    [InlineData("EPSG:4326 -a_ullr 170 10 190 -10", "EPSG:4326, resolution: 1, bounds: [-180, -15, 180, 15]")]
    [InlineData(
        "EPSG:4326 -a_ullr -180 5 180 -5",
        "EPSG:3832, resolution: 100 km, bounds: [-20037508.342789244, -700000, 19962491.657210756, 700000]",
        40_000_000 / 40_075_016.686
    )]
    [InlineData("EPSG:6933 -a_ullr -17367530.445 500000 17367530.445 -500000", "EPSG:4326, resolution: 1, bounds: [0, -10, 360, 10]")]
    public void A_count_keeps_its_sum_at_the_poles_and_across_180_degrees(string source, string grid, double shareOnGrid = 1)
    {
        Gdal("gdal_create", $"-q -outsize 100 50 -burn 1 -ot Byte -a_srs {source} in.tif");
        OntoGrid("kind: count", grid);
        Expect.Close(5000 * shareOnGrid, Query("select sum(value) from 'out/result.parquet'")[0], 1e-6);
    }

    [Fact]
    public void A_count_keeps_its_sum_from_any_rotated_or_skewed_raster() =>
        Expect.ForAll(
            Gen.Select(
                Gen.Int,
                Gen.Int[1, 40],
                Gen.Double[0.05, 3],
                Gen.OneOf(Gen.Const(0.0), Gen.Double[0, Math.Tau]),
                Expect.AnyOf(1, -1)
            ),
            draw =>
            {
                var (seed, side, size, angle, flip) = draw;
                var random = new Random(seed);
                double[] pixels = [.. Enumerable.Range(0, side * side).Select(_ => random.NextDouble())];
                var (sin, cos) = Math.SinCos(angle);
                var layout = new SourceLayout(
                    Flat,
                    side,
                    side,
                    190 + random.NextDouble(),
                    size * cos,
                    flip * size * sin,
                    -190,
                    size * sin,
                    -flip * size * cos
                );
                var cells = Regrid(layout, new Window(0, 0, 384, 384), (window, values) =>
                    new Window(0, 0, side, side).CopyTo(pixels, window, values)
                );
                Expect.Close(pixels.Sum(), cells.Where(double.IsFinite).Sum());
            },
            count: 25
        );

    [Fact]
    public void A_vast_raster_is_read_only_under_the_zones_and_in_bounded_windows()
    {
        // 1,500 pixels to a cell's side, a million to the raster's, and a zone of two cells.
        var (layout, reads) = (new SourceLayout(Flat, 1_000_000, 1_000_000, 0, 1.0 / 1500, 0, 0, 0, -1.0 / 1500), new List<Window>());
        var cells = Regrid(layout, new Window(200, 300, 2, 1), (window, values) =>
        {
            reads.Add(window);
            values.Fill(1);
        });
        Expect.Close([2.25e6, 2.25e6], cells.Where(double.IsFinite));
        Assert.Equal(4_500_000, reads.Sum(window => window.Count));
        Assert.All(reads, window => Assert.InRange(window.Count, 1, 1 << 20));
    }

    [Fact]
    public void A_rounded_pixel_size_does_not_leak_into_the_next_cell()
    {
        WriteGrid("in", "x x x / x 9 x / x x x", size: 0.083333, west: 9.99928, south: 19.99956, crs: "EPSG:4326");
        Expect.Close(
            [0, 0, 0, 0, 9, 0, 0, 0, 0],
            OntoGrid("missing: 0", "EPSG:4326, resolution: 5 arcmin, bounds: [10, 20, 10.25, 20.25]")
        );
    }

    private static double[] Regrid(SourceLayout layout, Window zone, PixelReader read)
    {
        var grid = new Grid(Flat, 0, 0, 1, 1, 384, 384);
        var box = Shapes.Box(new(zone.Col, zone.EndCol, zone.Row, zone.EndRow));
        var footprint = new Footprint([new Pieces(grid, [box], Workers.One)]);
        var regridder = new Regridder(grid, layout, null, footprint, new TileCache());
        return [.. footprint.Tiles.SelectMany(tile => regridder.Regrid(tile, read, new CellTallies(LayerKind.Count, 0)))];
    }

    private double[] OntoGrid(string options, string grid, string expression = "layer")
    {
        Run($"grid: {{crs: {grid}}}\nlayers: {{layer: {{path: in.tif, {options}}}}}\nsteps: {{result: {{map: '{expression}'}}}}")
            .Succeeds();
        return Cells("result");
    }
}
