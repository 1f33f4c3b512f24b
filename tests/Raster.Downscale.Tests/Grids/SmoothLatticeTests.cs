using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Tests.Grids;

public class SmoothLatticeTests
{
    private const int Side = 257;

    [Fact]
    public void Every_point_is_within_a_hundredth_of_a_millimetre_of_its_projection()
    {
        // Mercator's formula, on 30 arcsec cells from 60 degrees north, sheared so that both axes curve.
        static Vertex Mercator(Vertex at) =>
            new(
                6378137 * Math.Sin(double.DegreesToRadians((at.X + at.Y) / 120)),
                6378137 * Math.Atanh(Math.Sin(double.DegreesToRadians(60 + (at.Y / 120))))
            );

        var lattice = SmoothLattice.Fit(Side, points => [.. points.Select(Mercator)]);

        Assert.All(Enumerable.Range(0, Side * Side), k =>
        {
            var (own, exact) = (lattice.At(k % Side, k / Side), Mercator(new Vertex(k % Side, k / Side)));
            Assert.InRange(double.Hypot(own.X - exact.X, own.Y - exact.Y), 0, 1e-5);
        });
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(-4e7)]
    [InlineData(double.NaN)]
    public void A_step_or_a_hole_in_one_corner_is_left_to_the_exact_projection(double step) =>
        Assert.Null(
            SmoothLattice.Fit(Side, points =>
                [.. points.Select(at => new Vertex((1000 * at.X) + (at is { X: > 250, Y: > 250 } ? step : 0), 1000 * at.Y))]
            )
        );
}
