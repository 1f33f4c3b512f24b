using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>A fitted model's parameters with their standard errors, in the units of the variables, covariates and distances.</summary>
internal static class Estimates
{
    /// <summary>Those of the trend, in the order of the form. A standard error is NaN where the parameter was not free to move.</summary>
    public static IEnumerable<(Parameter Parameter, double Value, double Error)> OfTrend(FittedModel model) =>
        model.Form.Parameters.Select(
            (parameter, p) =>
            {
                var (scale, values) = (model.State.Scales[parameter.Variable], model.State.Values);
                if (parameter.Effect is Effect.Neighbours or Effect.Power)
                    return (parameter, values[p], model.Errors[p]);

                // An intercept takes in the centres of all that its variable depends on.
                double[] weights =
                [
                    .. model.Form.Parameters.Select(
                        (other, q) =>
                            scale.Unit
                            * (
                                q == p ? 1 / CentreAndUnit(model, other).Unit
                                : parameter.Effect == Effect.Intercept
                                && other.Variable == parameter.Variable
                                && CentreAndUnit(model, other) is var (centre, unit)
                                    ? -centre / unit
                                : 0
                            )
                    ),
                ];
                var variance = weights
                    .Select(
                        (weight, row) =>
                            weight * TensorPrimitives.Dot<double>(model.Uncertainty.AsSpan(row * weights.Length, weights.Length), weights)
                    )
                    .Sum();
                return (
                    parameter,
                    TensorPrimitives.Dot<double>(weights, values) + (parameter.Effect == Effect.Intercept ? scale.Origin : 0),
                    double.IsNaN(model.Errors[p]) ? double.NaN : Math.Sqrt(variance)
                );
            }
        );

    /// <summary>
    /// Those of the errors. Variances have a variable, covariances also another one, and ranges and directions have neither.
    /// </summary>
    public static IEnumerable<(string Name, int Variable, int Other, double Value, double Error)> OfErrors(FittedModel model)
    {
        var (fitted, count) = (model.Covariance, model.Evidence.Variables);
        double[] units = [.. model.State.Scales.Select(scale => scale.Unit)];
        (string, int, int, double, double) Measure(string name, int k, int l, Func<Covariance, double> of) =>
            (name, k, l, of(fitted.Times(units)), model.CovarianceFit?.ErrorOf(covariance => of(covariance.Times(units))) ?? double.NaN);

        int[] byRange = [.. Enumerable.Range(0, fitted.Structures.Length).OrderBy(s => fitted.Structures[s].Range)];
        string Suffix(int rank) => byRange.Length > 1 ? $" {rank + 1}" : "";
        foreach (
            var (k, l) in Enumerable
                .Range(0, count * count)
                .Select(at => Math.DivRem(at, count))
                .Where(pair => pair.Quotient == pair.Remainder || (pair.Quotient < pair.Remainder && model.CovarianceFit is not null))
        )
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
