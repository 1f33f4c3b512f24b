using System.Collections.Concurrent;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>A fitted model, on the standardised scales.</summary>
/// <param name="Form">What was estimated.</param>
/// <param name="Evidence">From what.</param>
/// <param name="State">The trend.</param>
/// <param name="Covariance">That of the errors.</param>
/// <param name="Noise">Each observation's own variance, beyond that.</param>
/// <param name="Whitening">The inverse of P.</param>
internal sealed record FittedModel(
    ModelForm Form,
    Evidence Evidence,
    TrendState State,
    Covariance Covariance,
    double[] Noise,
    Whitening Whitening
)
{
    private readonly ConcurrentDictionary<(int, int), Correlation[]> _withZones = [];

    /// <summary>The covariance of the trend's parameters, row by row, given the transformations.</summary>
    public required double[] Uncertainty { get; init; }

    /// <summary>Each parameter's own standard error; NaN where it was held, or is at an edge.</summary>
    public required double[] Errors { get; init; }

    /// <summary>Null where the covariance was not estimated by likelihood.</summary>
    public CovarianceFit? CovarianceFit { get; init; }

    /// <summary>Fills in the correlations of two supports. Those with a zone take a sum over its sites, and are kept.</summary>
    public void Correlate(int first, int second, Span<Correlation> correlations)
    {
        if (Math.Max(first, second) < Evidence.Stations)
        {
            Covariance.Correlate(Evidence.Supports[first], Evidence.Supports[second], correlations);
            return;
        }

        _withZones
            .GetOrAdd((first, second), _ =>
            {
                var own = new Correlation[Covariance.Structures.Length];
                Covariance.Correlate(Evidence.Supports[first], Evidence.Supports[second], own);
                return own;
            })
            .CopyTo(correlations);
    }
}
