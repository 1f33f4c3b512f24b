using System.Numerics;
using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>
/// What the observations' residuals say of the error at any spot: its covariance with them, times the solution of their covariance for
/// the residuals. All observations count everywhere, so the surface has no seams. The covariance is never held as a matrix.
/// </summary>
internal sealed class ResidualField
{
    private const int MostSteps = 1000;

    private readonly FittedModel _model;
    private readonly int[] _firstSites;

    // The supports' sites after warping, padded to whole vectors.
    private readonly double[] _x,
        _y,
        _z;
    private readonly double[] _weights;
    private readonly double[][] _loads;

    public ResidualField(FittedModel model, double[] residuals, Workers workers)
    {
        var supports = model.Evidence.Supports;
        Position[] sites = [.. supports.SelectMany(support => support.Sites).Select(site => model.Covariance.Warp(site.At))];
        double[] Padded(Func<Position, double> axis) =>
            [.. sites.Select(axis), .. new double[Vector<double>.Count - (sites.Length % Vector<double>.Count)]];
        _model = model;
        _x = Padded(at => at.X);
        _y = Padded(at => at.Y);
        _z = Padded(at => at.Z);
        _firstSites = new int[supports.Length];
        for (var support = 1; support < supports.Length; support++)
            _firstSites[support] = _firstSites[support - 1] + supports[support - 1].Sites.Length;
        _weights = Solve(residuals, workers);
        _loads = Loads(_weights);
    }

    /// <summary>Each variable's expected error at a spot, leaving out the part that is a station's own.</summary>
    public double[] At(Position spot) => Sum(_loads, spot);

    /// <summary>The part of a variable's error at a station that is the station's own, from its observations there.</summary>
    public double OwnPart(int variable, IEnumerable<int> observations) => OwnPart(variable, observations, _weights);

    private double OwnPart(int variable, IEnumerable<int> observations, double[] weights) =>
        observations.Sum(index =>
            _model.Covariance.Of(
                variable,
                _model.Evidence.All[index].Variable,
                [],
                _model.Evidence.Supports[_model.Evidence.All[index].Support].NuggetShare
            ) * weights[index]
        );

    /// <summary>Indexed [structure * variables + variable][site].</summary>
    private double[][] Loads(double[] weights)
    {
        var covariance = _model.Covariance;
        var evidence = _model.Evidence;
        return
        [
            .. covariance.Structures.SelectMany(structure =>
                Enumerable
                    .Range(0, covariance.Variables)
                    .Select(k =>
                    {
                        var loads = new double[_x.Length];
                        foreach (var ((support, variable, _, _), weight) in evidence.All.Zip(weights))
                        {
                            foreach (var (site, share) in evidence.Supports[support].Weights.Index())
                            {
                                loads[_firstSites[support] + site] +=
                                    share * weight * structure.Sill[(k * covariance.Variables) + variable];
                            }
                        }
                        return loads;
                    })
            ),
        ];
    }

    private double[] Sum(double[][] loads, Position spot)
    {
        var covariance = _model.Covariance;
        var at = covariance.Warp(spot);
        var sums = new double[covariance.Variables];
        var correlations = System.Buffers.ArrayPool<double>.Shared.Rent(_x.Length);
        foreach (var (s, structure) in covariance.Structures.Index())
        {
            Correlate(at, 1 / structure.Range, covariance.Shape == CorrelationShape.Matern ? 1 : 0, correlations);
            for (var k = 0; k < sums.Length; k++)
                sums[k] += TensorPrimitives.Dot<double>(correlations.AsSpan(0, _x.Length), loads[(s * sums.Length) + k]);
        }
        System.Buffers.ArrayPool<double>.Shared.Return(correlations);
        return sums;
    }

    private void Correlate(Position at, double perRange, double smooth, double[] correlations)
    {
        Vector<double> east = new(at.X),
            north = new(at.Y),
            up = new(at.Z),
            far = new(200);
        for (var i = 0; i < _x.Length; i += Vector<double>.Count)
        {
            Vector<double> x = new Vector<double>(_x, i) - east,
                y = new Vector<double>(_y, i) - north,
                z = new Vector<double>(_z, i) - up;
            var h = Vector.SquareRoot((x * x) + (y * y) + (z * z)) * perRange;
            (Vector.Exp(-Vector.MinNative(h, far)) * (Vector<double>.One + (h * smooth))).CopyTo(correlations, i);
        }
    }

    /// <summary>The covariance times some weights.</summary>
    private double[] Multiply(double[] weights, Workers workers)
    {
        var evidence = _model.Evidence;
        var loads = Loads(weights);
        var product = new double[weights.Length];
        var bySupport = Enumerable.Range(0, weights.Length).GroupBy(index => evidence.All[index].Support).ToList();
        workers.For(bySupport.Count, group =>
        {
            var support = evidence.Supports[bySupport[group].Key];
            var sums = Array.ConvertAll(support.Sites, site => Sum(loads, site.At));
            foreach (var index in bySupport[group])
            {
                var k = evidence.All[index].Variable;
                product[index] =
                    sums.Zip(support.Weights, (own, share) => share * own[k]).Sum()
                    + OwnPart(k, bySupport[group], weights)
                    + (_model.Noise[index] * weights[index]);
            }
        });
        return product;
    }

    /// <summary>By conjugate gradients, for which the sparse inverse is nearly the answer already.</summary>
    private double[] Solve(double[] residuals, Workers workers)
    {
        double[] gap = [.. residuals],
            weights = new double[gap.Length],
            direction = new double[gap.Length];
        var size = 1.0;
        for (var step = 0; step < MostSteps; step++)
        {
            var guess = _model.Whitening.Precision(gap);
            var last = size;
            size = TensorPrimitives.Dot<double>(gap, guess);
            if (size < 1e-12)
                return weights;
            TensorPrimitives.MultiplyAdd<double>(direction, size / last, guess, direction);
            var moved = Multiply(direction, workers);
            var length = size / TensorPrimitives.Dot<double>(direction, moved);
            TensorPrimitives.MultiplyAdd<double>(direction, length, weights, weights);
            TensorPrimitives.MultiplyAdd<double>(moved, -length, gap, gap);
        }
        throw new FitException("the covariance is too near to singular to carry the residuals over");
    }
}
