using System.Numerics;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Tests.Solvers;

public class ExponentialsTests
{
    [Fact]
    public void Both_widths_agree_with_the_runtime_and_with_each_other()
    {
        var random = new Random(1);
        Vector<double>[] exponents =
        [
            .. Enumerable.Range(0, 2001).Select(index => new Vector<double>(-random.NextDouble() * (index % 2 == 0 ? 1 : 699))),
        ];
        var wide = exponents.ToArray();

        Exponentials.InPlace(wide, Vector<double>.Zero);

        Assert.All(exponents.Zip(wide), pair => Expect.Close(1, pair.Second[0] / Math.Exp(pair.First[0]), 1e-15));
        Assert.Equal(Array.ConvertAll(exponents, Exponentials.Of), wide);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-701, 0)]
    [InlineData(-1e300, 0)]
    [InlineData(double.NegativeInfinity, 0)]
    public void The_ends_are_exact(double exponent, double expected)
    {
        Vector<double>[] three = [new(exponent), new(exponent), new(exponent)];

        Exponentials.InPlace(three, Vector<double>.Zero);

        Assert.All(three, value => Assert.Equal(expected, value[0]));
    }
}
