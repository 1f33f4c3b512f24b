using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>The trend at some values of its parameters, set against the observations.</summary>
internal sealed class TrendState
{
    /// <param name="form">The model.</param>
    /// <param name="evidence">The observations.</param>
    /// <param name="network">The stations' neighbours.</param>
    /// <param name="values">The parameters' values.</param>
    /// <param name="spreads">For each average, how much its standardised variable varies within its zone.</param>
    public TrendState(ModelForm form, Evidence evidence, Network network, double[] values, double[] spreads)
    {
        const double Nudge = 1e-5;
        int PowerOf(int variable) => Array.IndexOf(form.Parameters, new Parameter(variable, Effect.Power));
        double Forth(Scale scale, int index) =>
            evidence.IsAverage(index)
                ? scale.ForthOfAverage(evidence.All[index].Value, spreads[index])
                : scale.Forth(evidence.All[index].Value);

        (Values, Trend) = (values, new Trend(form, evidence, network, values));
        Scales = [.. form.Scales.Select((scale, k) => PowerOf(k) is >= 0 and var own ? scale with { Power = values[own] } : scale)];
        var sites = Array.ConvertAll(evidence.Supports, support => Array.ConvertAll(support.Sites, site => Trend.At(site, keep: true)));
        (Residuals, Slopes, Variances) = (
            new double[evidence.All.Length],
            new double[evidence.All.Length][],
            new double[evidence.All.Length]
        );
        foreach (var (index, (support, k, _, _)) in evidence.All.Index())
        {
            var (mean, weights) = (new double[1 + values.Length], evidence.Supports[support].Weights);
            foreach (var (site, weight) in sites[support].Zip(weights))
                TensorPrimitives.MultiplyAdd<double>(site[k], weight, mean, mean);
            (Residuals[index], Slopes[index]) = (Forth(Scales[k], index) - mean[0], mean[1..]);
            Variances[index] = sites[support]
                .Zip(weights, (site, weight) => weight * (site[k][0] - mean[0]) * (site[k][0] - mean[0]))
                .Sum();
            if (PowerOf(k) is >= 0 and var power)
            {
                Slopes[index][power] =
                    (
                        Forth(Scales[k] with { Power = values[power] - Nudge }, index)
                        - Forth(Scales[k] with { Power = values[power] + Nudge }, index)
                    ) / (2 * Nudge);
            }
        }
    }

    public double[] Values { get; }

    public Trend Trend { get; }

    public Scale[] Scales { get; }

    /// <summary>For each observation, its standardised value less the trend.</summary>
    public double[] Residuals { get; }

    /// <summary>Indexed [observation][parameter]: how fast its residual falls.</summary>
    public double[][] Slopes { get; }

    /// <summary>For each observation, the trend's variance over its support.</summary>
    public double[] Variances { get; }
}
