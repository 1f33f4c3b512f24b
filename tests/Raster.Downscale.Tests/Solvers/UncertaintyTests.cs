using Raster.Downscale.Solvers.Uncertainty;

namespace Raster.Downscale.Tests.Solvers;

public class UncertaintyTests
{
    // max(0, z) has the mean 1 / sqrt(2 pi) and the mean square 1/2, so its coefficient of variation is sqrt(pi - 1).
    [Fact]
    public void The_half_normal_factor_has_no_shift()
    {
        var factor = CensoredNormal.WithLogSpread(Math.Log(Math.Sqrt(Math.PI - 1)));
        Assert.InRange(factor.Shift, -0.01, 0.01);
        Expect.Close(Math.Sqrt(2 * Math.PI), factor.Scale, 0.01);
    }

    [Fact]
    public void Intervals_are_scored_by_their_width_and_ten_times_their_misses()
    {
        var scores = IntervalScores.Of([(1, 3, 2), (1, 3, 4), (2, 8, 1.5), (0, 0, 0), (1, 2, double.NaN)], 0.8);
        Expect.Close([2 / 4.0, 10 / 4.0, (10 + 10 + 5) / 4.0], scores.Numbers);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(7, 3)]
    [InlineData(1001, 58)]
    public void The_noise_is_standard_normal_at_knots_and_between_them(int col, int row)
    {
        var draws = new double[SpatialNoise.MostDraws];
        new SpatialNoise(1, cellsAcross: 10).Fill(col, row, draws);
        Assert.InRange(draws.Average(), -0.1, 0.1);
        Assert.InRange(draws.Average(z => z * z), 0.88, 1.12);
    }

    [Fact]
    public void Every_draw_meets_its_total_and_keeps_its_caps()
    {
        var random = new Random(6);
        for (var problem = 0; problem < 100; problem++)
        {
            var room = Math.Pow(10, random.Next(-3, 2));
            DrawnPiece Piece(int col)
            {
                var amount = Math.Exp(5 * random.NextDouble());
                return new DrawnPiece(col, 0, amount, 1, amount * (1 + (room * random.NextDouble())));
            }

            DrawnPiece[] pieces = [.. Enumerable.Range(0, random.Next(1, 20)).Select(Piece)];
            var source = new GroupDraws(
                pieces,
                new SpatialNoise((ulong)problem, 3),
                new ErrorModel(3 * random.NextDouble(), 0.2, null),
                64
            );
            var draws = Array.ConvertAll(pieces, _ => new double[64]);
            foreach (var (piece, own) in pieces.Zip(draws))
            {
                source.Fill(piece, own);
                Assert.All(own, amount => Assert.InRange(amount, 0, piece.Cap * (1 + 1e-12)));
            }
            Assert.All(Enumerable.Range(0, 64), d => Expect.Close(pieces.Sum(piece => piece.Amount), draws.Sum(own => own[d]), 1e-9));
        }
    }
}
