using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>A covariance of greatest likelihood within its form.</summary>
internal sealed record CovarianceFit(CovarianceForm Form, RidgeFit Fit, double Loss)
{
    // In log likelihood.
    private const double Tolerance = 0.02;

    public Covariance Covariance { get; } = Form.ToCovariance(Fit.Coefficients);

    private double[] Numbers => Fit.Coefficients;

    /// <summary>Half of Akaike's criterion.</summary>
    private double Criterion => Loss + Form.Count;

    /// <summary>One rough structure, the same in all directions, from the best of a few ranges.</summary>
    public static CovarianceFit Simplest(CovarianceForm form, Func<CovarianceForm, ILoss> lossOf)
    {
        var starts = Enumerable.Range(1, 5).Select(step => (double[])[.. form.PlainRoot(0.25), .. form.PlainRoot(0.75), -step]);
        return Of(form, starts.MinBy(start => lossOf(form).At(start, new double[start.Length]))!, lossOf);
    }

    public CovarianceFit Again(Func<CovarianceForm, ILoss> lossOf) => Of(Form, Numbers, lossOf);

    /// <summary>Tries a smooth shape, then a direction, then a second structure, and keeps each that Akaike's criterion favours.</summary>
    public CovarianceFit Enriched(Func<CovarianceForm, ILoss> lossOf, int observations)
    {
        const int ObservationsPerNumber = 10;
        CovarianceFit Better(CovarianceFit current, CovarianceForm form, double[] start)
        {
            if (observations < ObservationsPerNumber * form.Count)
                return current;
            var candidate = Of(form, start, lossOf);
            return candidate.Criterion < current.Criterion ? candidate : current;
        }

        var size = Form.RootSize;
        var best = Better(
            this,
            Form with
            {
                Shape = CorrelationShape.Matern,
            },
            [.. Form.PlainRoot(0.25), .. Numbers[size..^1], Numbers[^1] - 1]
        );
        best = Better(best, best.Form with { HasDirection = true }, [.. best.Numbers, 0, 0]);
        var range = best.Numbers[2 * size];
        return Better(
            best,
            best.Form with
            {
                Structures = 2,
            },
            [
                .. best.Numbers[..(2 * size)],
                .. Form.PlainRoot(0.1),
                range,
                range + (range < -3 ? 1.6 : -1.6),
                .. best.Numbers[((2 * size) + 1)..],
            ]
        );
    }

    /// <summary>The standard error of any function of the covariance, by the delta method.</summary>
    public double ErrorOf(Func<Covariance, double> measure)
    {
        const double Nudge = 1e-6;
        double[] slopes =
        [
            .. Numbers.Select(
                (_, at) =>
                    (
                        measure(Form.ToCovariance([.. Numbers.Select((number, other) => other == at ? number + Nudge : number)]))
                        - measure(Covariance)
                    ) / Nudge
            ),
        ];
        Fit.Precision.Whiten(slopes);
        return TensorPrimitives.Norm<double>(slopes);
    }

    private static CovarianceFit Of(CovarianceForm form, double[] start, Func<CovarianceForm, ILoss> lossOf)
    {
        var loss = lossOf(form);
        var fit = form.Penalty.Minimise(loss, start, Tolerance);
        return new CovarianceFit(form, fit, loss.At(fit.Coefficients, new double[start.Length]));
    }
}
