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

        Scale FittedScale(Scale scale, int variable)
        {
            var at = PowerOf(variable);
            return at >= 0 ? scale with { Power = values[at] } : scale;
        }

        Values = values;
        Trend = new Trend(form, evidence, network, values);
        Scales = [.. form.Scales.Select(FittedScale)];
        var sites = Array.ConvertAll(evidence.Supports, support => Array.ConvertAll(support.Sites, site => Trend.At(site, keep: true)));
        Residuals = new double[evidence.All.Length];
        Slopes = new double[evidence.All.Length][];
        Variances = new double[evidence.All.Length];
        foreach (var (index, (support, k, _, _)) in evidence.All.Index())
        {
            var mean = new double[1 + values.Length];
            var weights = evidence.Supports[support].Weights;
            foreach (var (site, weight) in sites[support].Zip(weights))
                TensorPrimitives.MultiplyAdd<double>(site[k], weight, mean, mean);
            Residuals[index] = Forth(Scales[k], index) - mean[0];
            Slopes[index] = mean[1..];
            Variances[index] = sites[support]
                .Zip(weights, (site, weight) => weight * (site[k][0] - mean[0]) * (site[k][0] - mean[0]))
                .Sum();
            var power = PowerOf(k);
            if (power >= 0)
            {
                // The slope by the Box-Cox power is a central difference.
                var below = Forth(Scales[k] with { Power = values[power] - Nudge }, index);
                var above = Forth(Scales[k] with { Power = values[power] + Nudge }, index);
                Slopes[index][power] = (below - above) / (2 * Nudge);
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
