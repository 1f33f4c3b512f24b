namespace Raster.Downscale.Benchmarks;

/// <summary>Steps 1 to 4 of Fischer and others (IIASA IR-06-002, section 3), as printed: the yardstick for tests and benchmarks.</summary>
internal static class PlainFischer
{
    /// <summary>Matrices are indexed [crop][cell]. A target of NaN has no equation 7, and so takes the land that is left.</summary>
    public static (double[][] Areas, int Iterations) Solve(
        double[] targets,
        double[][] prior,
        double[][] yields,
        double[] land,
        double tolerance
    )
    {
        double[][] x = [.. prior.Select(column => (double[])[.. column])];
        FillRows(x, land);
        for (var iterations = 0; ; iterations++)
        {
            if (!targets.Where((target, j) => Math.Abs(Production(x[j], yields[j], 0).Sum - target) > tolerance * target).Any())
                return (x, iterations);
            for (var j = 0; j < x.Length; j++)
            {
                var beta = double.IsNaN(targets[j]) ? 0 : SolveEquation7(x[j], yields[j], targets[j], tolerance / 100);
                for (var i = 0; i < land.Length; i++)
                    x[j][i] *= Math.Exp(yields[j][i] * beta);
            }
            FillRows(x, land);
        }
    }

    /// <summary>Newton's method on the logarithm of the left side, which is convex in beta.</summary>
    private static double SolveEquation7(double[] areas, double[] yields, double target, double tolerance)
    {
        for (double beta = 0; ;)
        {
            var (sum, slope) = Production(areas, yields, beta);
            if (Math.Abs(sum - target) <= tolerance * target)
                return beta;
            beta -= Math.Log(sum / target) * sum / slope;
        }
    }

    private static (double Sum, double Slope) Production(double[] areas, double[] yields, double beta)
    {
        double sum = 0,
            slope = 0;
        for (var i = 0; i < areas.Length; i++)
        {
            var tonnes = yields[i] * areas[i] * (beta == 0 ? 1 : Math.Exp(yields[i] * beta));
            (sum, slope) = (sum + tonnes, slope + (tonnes * yields[i]));
        }
        return (sum, slope);
    }

    private static void FillRows(double[][] x, double[] land)
    {
        var sums = new double[land.Length];
        foreach (var column in x)
        {
            for (var i = 0; i < land.Length; i++)
                sums[i] += column[i];
        }
        foreach (var column in x)
        {
            for (var i = 0; i < land.Length; i++)
                column[i] *= land[i] / sums[i];
        }
    }
}
