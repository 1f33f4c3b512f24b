using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>Some observations near a spot, from which its variance is worked out (Keyzer's A.7, with the residuals carried over).</summary>
internal sealed class Vicinity
{
    private readonly FittedModel _model;
    private readonly Observation[] _members;
    private readonly Support[] _supports;
    private readonly int[] _supportOf;
    private readonly Cholesky _factor;

    // Whitened: the residuals, and their slopes by each parameter.
    private readonly double[] _residuals;
    private readonly double[][] _slopes;

    public Vicinity(FittedModel model, int[] members)
    {
        var evidence = model.Evidence;
        var count = model.Covariance.Structures.Length;
        var size = members.Length;
        _model = model;
        _members = Array.ConvertAll(members, index => evidence.All[index]);
        int[] supports = [.. _members.Select(member => member.Support).Distinct()];
        _supports = Array.ConvertAll(supports, support => evidence.Supports[support]);
        _supportOf = Array.ConvertAll(_members, member => Array.IndexOf(supports, member.Support));

        // Members come support by support, so a row needs only the supports up to its own.
        var matrix = new double[size * size];
        var correlations = new Correlation[supports.Length * count];
        for (var i = 0; i < size; i++)
        {
            var startsSupport = i == 0 || _supportOf[i] != _supportOf[i - 1];
            for (var other = 0; startsSupport && other <= _supportOf[i]; other++)
                model.Correlate(supports[_supportOf[i]], supports[other], correlations.AsSpan(other * count, count));
            for (var j = 0; j <= i; j++)
            {
                matrix[(i * size) + j] = model.Covariance.Of(
                    _members[i].Variable,
                    _members[j].Variable,
                    correlations.AsSpan(_supportOf[j] * count, count),
                    _supportOf[i] == _supportOf[j] ? _supports[_supportOf[i]].NuggetShare : 0
                );
            }
            matrix[i * (size + 1)] += model.Noise[members[i]];
        }
        _factor = Cholesky.Of(matrix, size) ?? throw new FitException("the covariance leaves no room for two observations to differ");

        double[] Whitened(Converter<int, double> valueOf)
        {
            var values = Array.ConvertAll(members, valueOf);
            _factor.Whiten(values);
            return values;
        }
        _residuals = Whitened(index => model.State.Residuals[index]);
        _slopes = [.. model.State.Values.Select((_, p) => Whitened(index => model.State.Slopes[index][p]))];
    }

    /// <summary>For each variable at a site: the error that these observations imply, and the standard deviation left.</summary>
    /// <param name="site">The site.</param>
    /// <param name="station">The station at that very spot, or -1.</param>
    /// <param name="trend">As <see cref="Trend.At"/> gives it.</param>
    public (double Error, double Deviation)[] At(Site site, int station, double[][] trend)
    {
        var covariance = _model.Covariance;
        var count = _model.Covariance.Structures.Length;
        var here = Support.Station(site);
        var correlations = new Correlation[_supports.Length * count];
        for (var other = 0; other < _supports.Length; other++)
            covariance.Correlate(here, _supports[other], correlations.AsSpan(other * count, count));

        var results = new (double, double)[trend.Length];
        var links = new double[_members.Length];
        var exposure = new double[_slopes.Length];
        for (var k = 0; k < trend.Length; k++)
        {
            for (var i = 0; i < links.Length; i++)
            {
                links[i] = covariance.Of(
                    k,
                    _members[i].Variable,
                    correlations.AsSpan(_supportOf[i] * count, count),
                    _members[i].Support == station ? 1 : 0
                );
            }
            _factor.Whiten(links);
            for (var p = 0; p < exposure.Length; p++)
                exposure[p] = trend[k][1 + p] - TensorPrimitives.Dot<double>(links, _slopes[p]);

            var variance = covariance.VarianceOf(k) - TensorPrimitives.SumOfSquares<double>(links);
            for (var p = 0; p < exposure.Length; p++)
            {
                variance +=
                    exposure[p] * TensorPrimitives.Dot<double>(_model.Uncertainty.AsSpan(p * exposure.Length, exposure.Length), exposure);
            }
            results[k] = (TensorPrimitives.Dot<double>(links, _residuals), Math.Sqrt(Math.Max(0, variance)));
        }
        return results;
    }
}
