using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>A fitted model's parameters with their standard errors, in the units of the variables, covariates and distances.</summary>
internal static class Estimates
{
    /// <summary>Those of the trend, in the order of the form. A standard error is NaN where the parameter was not free to move.</summary>
    public static IEnumerable<(Parameter Parameter, double Value, double Error)> OfTrend(FittedModel model) =>
        model.Form.Parameters.Select((_, p) => OfParameter(model, p));

    /// <summary>
    /// Those of the errors. Variances have a variable, covariances also another one, and ranges and directions have neither.
    /// </summary>
    public static IEnumerable<(string Name, int Variable, int Other, double Value, double Error)> OfErrors(FittedModel model)
    {
        var fitted = model.Covariance;
        var count = model.Evidence.Variables;
        double[] units = [.. model.State.Scales.Select(scale => scale.Unit)];
        (string, int, int, double, double) Measure(string name, int k, int l, Func<Covariance, double> of) =>
            (name, k, l, of(fitted.Times(units)), model.CovarianceFit?.ErrorOf(covariance => of(covariance.Times(units))) ?? double.NaN);

        int[] byRange = [.. Enumerable.Range(0, fitted.Structures.Length).OrderBy(s => fitted.Structures[s].Range)];
        string Suffix(int rank) => byRange.Length > 1 ? $" {rank + 1}" : "";
        var pairs = Enumerable
            .Range(0, count * count)
            .Select(at => Math.DivRem(at, count))
            .Where(pair => pair.Quotient == pair.Remainder || (pair.Quotient < pair.Remainder && model.CovarianceFit is not null));
        foreach (var (k, l) in pairs)
        {
            yield return Measure("nugget", k, l, covariance => covariance.Nugget[(k * count) + l]);
            foreach (var (rank, s) in byRange.Index())
                yield return Measure($"sill{Suffix(rank)}", k, l, covariance => covariance.Structures[s].Sill[(k * count) + l]);
        }
        foreach (var (rank, s) in byRange.Index())
            yield return Measure($"range{Suffix(rank)}", -1, -1, covariance => covariance.Structures[s].Range);
        if (model.CovarianceFit?.Form.HasDirection != true)
            yield break;

        yield return Measure("anisotropy", -1, -1, covariance => Ellipse(covariance).Ratio);
        yield return Measure("direction", -1, -1, covariance => Ellipse(covariance).Bearing);
    }

    /// <summary>The longest range over the shortest, and the longest one's bearing in degrees east of north.</summary>
    public static (double Ratio, double Bearing) Ellipse(Covariance covariance)
    {
        double east = Math.Exp(2 * covariance.Stretch),
            north = (1 / east) + (covariance.Shear * covariance.Shear),
            both = Math.Exp(covariance.Stretch) * covariance.Shear;
        return (
            ((east + north) / 2) + double.Hypot((east - north) / 2, both),
            (180 + double.RadiansToDegrees(Math.Atan2(-2 * both, east - north) / 2)) % 180
        );
    }

    private static (Parameter Parameter, double Value, double Error) OfParameter(FittedModel model, int p)
    {
        var parameter = model.Form.Parameters[p];
        var scale = model.State.Scales[parameter.Variable];
        var values = model.State.Values;
        if (parameter.Effect is Effect.Neighbours or Effect.Power)
            return (parameter, values[p], model.Errors[p]);

        // In the original units, a parameter is a weighted sum of the standardised ones.
        var isIntercept = parameter.Effect == Effect.Intercept;
        double WeightOf(Parameter other, int q)
        {
            var (centre, unit) = CentreAndUnit(model, other);
            if (q == p)
                return 1 / unit;

            // An intercept takes in the centres of all that its variable depends on.
            return isIntercept && other.Variable == parameter.Variable ? -centre / unit : 0;
        }

        double[] weights = [.. model.Form.Parameters.Select((other, q) => scale.Unit * WeightOf(other, q))];
        var size = weights.Length;
        double variance = 0;
        for (var row = 0; row < size; row++)
            variance += weights[row] * TensorPrimitives.Dot<double>(model.Uncertainty.AsSpan(row * size, size), weights);
        var value = TensorPrimitives.Dot<double>(weights, values) + (isIntercept ? scale.Origin : 0);
        return (parameter, value, double.IsNaN(model.Errors[p]) ? double.NaN : Math.Sqrt(variance));
    }

    private static (double Centre, double Unit) CentreAndUnit(FittedModel model, Parameter parameter) =>
        parameter.Effect switch
        {
            Effect.Covariate or Effect.Local => (
                model.Form.Covariates[parameter.Other].Centre,
                model.Form.Covariates[parameter.Other].Spread
            ),
            Effect.Variable => (model.State.Scales[parameter.Other].Origin, model.State.Scales[parameter.Other].Unit),
            _ => (0, 1),
        };
}
