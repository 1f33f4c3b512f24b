using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Logit;

/// <summary>What one term adds to the log odds of a class against the reference class, in the covariate's own unit.</summary>
/// <param name="Class">The class.</param>
/// <param name="Covariate">The covariate, or -1 for the intercept.</param>
/// <param name="Category">Its category, which is set against its commonest one; null for a quantity.</param>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">From the penalised information; NaN for what is 0 by definition.</param>
internal sealed record LogitCoefficient(int Class, int Covariate, double? Category, double Value, double StandardError);

/// <summary>Turns a fit, which has standardised terms and favours no class or category, into the table that statisticians expect.</summary>
internal static class LogitCoefficients
{
    public static List<LogitCoefficient> Of(LogitSample sample, RidgeFit fit, int reference)
    {
        var classes = sample.Survey.Classes;
        var contrasts = ContrastsOf(sample);
        var coefficients = new List<LogitCoefficient>();
        for (var own = 0; own < classes; own++)
        {
            foreach (var contrast in contrasts)
            {
                var weights = new double[sample.Size];
                foreach (var (term, weight) in contrast.Weights)
                {
                    weights[(term * classes) + own] += weight;
                    weights[(term * classes) + reference] -= weight;
                }
                var value = TensorPrimitives.Dot<double>(weights, fit.Coefficients);
                fit.Precision.Whiten(weights);
                var error = TensorPrimitives.Norm<double>(weights);
                coefficients.Add(new LogitCoefficient(own, contrast.Covariate, contrast.Category, value, error > 0 ? error : double.NaN));
            }
        }
        return coefficients;
    }

    private static List<Contrast> ContrastsOf(LogitSample sample)
    {
        List<Contrast> contrasts = [new(-1, null, [(0, 1)])];
        var intercept = contrasts[0].Weights;
        foreach (var (covariate, first, mean, spread, categories) in sample.Terms.Parts)
        {
            if (categories is null)
            {
                intercept.Add((first, -mean / spread));
                contrasts.Add(new Contrast(covariate, null, [(first, 1 / spread)]));
                continue;
            }

            var commonest = sample
                .Points.CountBy(point => sample.Survey.Covariates[covariate][point])
                .MaxBy(count => (count.Value, -count.Key));
            var baseTerm = first + Array.IndexOf(categories, commonest.Key);
            intercept.Add((baseTerm, 1));
            contrasts.AddRange(categories.Select((category, k) => new Contrast(covariate, category, [(first + k, 1), (baseTerm, -1)])));
        }
        return contrasts;
    }

    private sealed record Contrast(int Covariate, double? Category, List<(int Term, double Weight)> Weights);
}
