using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>Estimates Keyzer's model by fitting the trend and the errors' covariance in turn.</summary>
internal sealed class Estimator(ModelForm form, Evidence evidence, Workers workers)
{
    private const int MostRounds = 30;

    // Shares of a variable's residual variance. The first keeps close stations apart, and the second covers taking a zone as a few sites.
    private const double Jitter = 1e-8,
        AveragesJitter = 1e-4;

    private readonly Network _network = new(evidence, form.Neighbours);
    private readonly HashSet<Parameter> _held =
    [
        .. form.Parameters.Where(parameter => parameter.Effect is Effect.Neighbours or Effect.Variable),
    ];
    private readonly double[] _spreads = new double[evidence.All.Length];

    /// <exception cref="FitException">The model cannot be fitted to these observations.</exception>
    public FittedModel Fit()
    {
        var plain = new Conditioning(evidence, isSpatial: false, workers);
        var state = StateAt([
            .. form.Parameters.Select(parameter => parameter.Effect == Effect.Power ? form.Scales[parameter.Variable].Power!.Value : 0),
        ]);
        var unit = new Covariance(evidence.Variables, Covariance.Diagonal([.. form.Scales.Select(_ => 1.0)]), []);
        state = new TrendFitter(
            form,
            new Whitening(plain, unit, [.. evidence.All.Select((_, index) => evidence.IsAverage(index) ? 1.0 : 0)], workers)
        ).Fit(state, _held.Contains, StateAt);
        _held.RemoveWhere(parameter => parameter.Effect == Effect.Variable || !form.TestsNeighbours);

        var conditioning = form.HasPlainErrors ? plain : new Conditioning(evidence, isSpatial: true, workers);
        var variances = Variances(state);
        double[] noise =
        [
            .. evidence.All.Select(
                (own, index) =>
                    (variances[own.Variable] * (evidence.IsAverage(index) ? AveragesJitter : Jitter))
                    + Math.Pow(state.Scales[own.Variable].Forth(own.Value + own.Error) - state.Scales[own.Variable].Forth(own.Value), 2)
            ),
        ];
        ILoss LossOf(CovarianceForm own) => new CovarianceLoss(conditioning, own, state.Residuals, noise, workers);

        CovarianceFit? fit = null;
        for (var round = 0; ; round++)
        {
            if (form is { HasPlainErrors: false, KnownCovariance: null })
            {
                fit = fit?.Again(LossOf)
                    ?? CovarianceFit.Simplest(new CovarianceForm(Array.ConvertAll(variances, Math.Sqrt), evidence.Extent, 1), LossOf);
                fit = round == 1 ? fit.Enriched(LossOf, evidence.All.Length) : fit;
            }
            var covariance = fit?.Covariance
                ?? form.KnownCovariance?.Times([.. state.Scales.Select(scale => 1 / scale.Unit)])
                ?? unit with
                {
                    Nugget = Covariance.Diagonal(Variances(state)),
                };
            var whitening = new Whitening(conditioning, covariance, noise, workers);
            var fitter = new TrendFitter(form, whitening);
            state = WithSpreads(state, covariance);
            var before = fitter.SumOfSquares(state);
            state = fitter.Fit(state, _held.Contains, StateAt);
            state = round == 1 ? TestNeighbours(fitter, state) : state;
            if (round >= 1 && (before - fitter.SumOfSquares(state) < 0.02 || round == MostRounds))
            {
                var uncertainty = fitter.CovarianceOf(state, _held.Contains);
                return new FittedModel(form, evidence, state, covariance, noise, whitening)
                {
                    Uncertainty = fitter.CovarianceOf(state, parameter => _held.Contains(parameter) || parameter.Effect == Effect.Power),
                    Errors =
                    [
                        .. form.Parameters.Select(
                            (parameter, p) =>
                                _held.Contains(parameter) || fitter.IsAtEdge(state.Values, p)
                                    ? double.NaN
                                    : Math.Sqrt(uncertainty[p * (form.Parameters.Length + 1)])
                        ),
                    ],
                    CovarianceFit = fit,
                };
            }
        }
    }

    private TrendState StateAt(double[] values) => new(form, evidence, _network, values, _spreads);

    /// <summary>Each variable's residual variance, corrected for degrees of freedom, at stations if it has enough.</summary>
    private double[] Variances(TrendState state) =>
        [
            .. form.Scales.Select(
                (_, k) =>
                {
                    var used = form.Parameters.Count(parameter => parameter.Variable == k && !_held.Contains(parameter));
                    var own = Enumerable.Range(0, evidence.All.Length).Where(index => evidence.All[index].Variable == k).ToList();
                    if (own.Count(index => !evidence.IsAverage(index)) > used + 1)
                        own.RemoveAll(evidence.IsAverage);
                    return Math.Max(
                        1e-12,
                        own.Sum(index => state.Residuals[index] * state.Residuals[index]) / Math.Max(1, own.Count - used)
                    );
                }
            ),
        ];

    /// <summary>Under a transformation, what an average says depends on how much the variable varies within its zone.</summary>
    private TrendState WithSpreads(TrendState state, Covariance covariance)
    {
        var within = new Correlation[covariance.Structures.Length];
        var bent = Enumerable
            .Range(0, _spreads.Length)
            .Where(index => evidence.IsAverage(index) && form.Scales[evidence.All[index].Variable].Power is not null)
            .ToList();
        foreach (var index in bent)
        {
            var support = evidence.Supports[evidence.All[index].Support];
            var k = evidence.All[index].Variable;
            covariance.Correlate(support, support, within);
            _spreads[index] = Math.Sqrt(
                Math.Max(0, state.Variances[index] + covariance.VarianceOf(k) - covariance.Of(k, k, within, support.NuggetShare))
            );
        }
        return bent.Count > 0 ? StateAt(state.Values) : state;
    }

    /// <summary>Frees each kappa that is worth its place by Schwarz's criterion.</summary>
    private TrendState TestNeighbours(TrendFitter fitter, TrendState state)
    {
        foreach (var kappa in form.Parameters.Where(_held.Contains).ToList())
        {
            var freed = fitter.Fit(state, parameter => parameter != kappa && _held.Contains(parameter), StateAt);
            if (fitter.SumOfSquares(state) - fitter.SumOfSquares(freed) > Math.Max(4, Math.Log(evidence.All.Length)) && _held.Remove(kappa))
                state = freed;
        }
        return state;
    }
}
