using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Logit;

/// <summary>Minus the log likelihood of a multinomial logit on some points. Coefficients stand at [term * classes + class].</summary>
internal sealed class LogitLoss(int terms, int classes, (TermRow Row, int Class)[] points) : ILoss
{
    // Keeps every probability above 0, so that calibration can still raise it.
    private const double LeastLogOdds = -60;

    /// <summary>Fills in the probabilities of a row.</summary>
    public static void Predict(double[] coefficients, TermRow row, Span<double> probabilities)
    {
        LogOdds(coefficients, row, probabilities);
        foreach (ref var value in probabilities)
            value = Math.Exp(Math.Max(value, LeastLogOdds));
        TensorPrimitives.Divide<double>(probabilities, TensorPrimitives.Sum<double>(probabilities), probabilities);
    }

    public double At(double[] coefficients, double[] gradient)
    {
        var loss = 0.0;
        var residuals = new double[classes];
        foreach (var (row, observed) in points)
        {
            LogOdds(coefficients, row, residuals);
            loss -= residuals[observed];
            var sum = 0.0;
            foreach (ref var value in residuals.AsSpan())
            {
                value = Math.Exp(value);
                sum += value;
            }
            loss += Math.Log(sum);
            TensorPrimitives.Divide<double>(residuals, sum, residuals);
            residuals[observed] -= 1;
            for (var k = 0; k < row.Terms.Length; k++)
            {
                var own = gradient.AsSpan(row.Terms[k] * classes, classes);
                TensorPrimitives.MultiplyAdd<double>(residuals, row.Values[k], own, own);
            }
        }
        return loss;
    }

    public double[] Information(double[] coefficients)
    {
        // Summed in one run of memory for each pair of terms, which vectorises far better than the matrix's own layout.
        var size = terms * classes;
        var pairs = classes * (classes + 1) / 2;
        var blocks = new double[terms * (terms + 1) / 2 * pairs];
        var p = new double[classes];
        var covariance = new double[pairs];
        foreach (var (row, _) in points)
        {
            Predict(coefficients, row, p);
            for (var j = 0; j < classes; j++)
            {
                for (var k = 0; k <= j; k++)
                    covariance[Pair(j, k)] = p[j] * ((j == k ? 1 : 0) - p[k]);
            }
            for (var a = 0; a < row.Terms.Length; a++)
            {
                for (var b = 0; b <= a; b++)
                {
                    var block = blocks.AsSpan(Pair(row.Terms[a], row.Terms[b]) * pairs, pairs);
                    TensorPrimitives.MultiplyAdd<double>(covariance, row.Values[a] * row.Values[b], block, block);
                }
            }
        }

        var information = new double[size * size];
        for (var i = 0; i < size; i++)
        {
            var (term, own) = Math.DivRem(i, classes);
            var at = i * size;
            for (var other = 0; other <= term; other++)
            {
                for (var j = 0; j < classes; j++)
                    information[at++] = blocks[(Pair(term, other) * pairs) + Pair(Math.Max(own, j), Math.Min(own, j))];
            }
        }
        return information;
    }

    private static int Pair(int larger, int smaller) => (larger * (larger + 1) / 2) + smaller;

    /// <summary>Against the likeliest class.</summary>
    private static void LogOdds(double[] coefficients, TermRow row, Span<double> odds)
    {
        odds.Clear();
        for (var k = 0; k < row.Terms.Length; k++)
            TensorPrimitives.MultiplyAdd<double>(coefficients.AsSpan(row.Terms[k] * odds.Length, odds.Length), row.Values[k], odds, odds);
        TensorPrimitives.Subtract<double>(odds, TensorPrimitives.Max<double>(odds), odds);
    }
}
