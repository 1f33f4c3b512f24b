namespace Raster.Downscale.Solvers.Markov;

/// <summary>The points that an unknown is a weighted mean of, in generalised maximum entropy.</summary>
internal sealed record Supports(double[] Points)
{
    /// <summary>With weights in proportion to exp(tilt x point): the logarithm of their sum, and the points' mean and variance.</summary>
    public (double LogSum, double Mean, double Variance) At(double tilt)
    {
        var top = tilt > 0 ? Points[^1] : Points[0];
        double sum = 0,
            first = 0,
            second = 0;
        foreach (var point in Points)
        {
            var offset = point - top;
            var weight = Math.Exp(tilt * (point - top));
            sum += weight;
            first += weight * offset;
            second += weight * offset * offset;
        }
        return ((tilt * top) + Math.Log(sum), top + (first / sum), Math.Max(0, (second / sum) - (first * first / (sum * sum))));
    }
}
