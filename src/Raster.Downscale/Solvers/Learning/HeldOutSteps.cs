using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// The gradient and information of each part of the figures at some coefficients, from which Newton steps stand in for fits.
/// </summary>
internal sealed class HeldOutSteps
{
    private readonly ShareLoss[] _parts;
    private readonly double[][] _gradients;
    private readonly double[][] _informations;
    private readonly double[] _gradient;
    private readonly double[] _information;
    private readonly double _loss;

    public HeldOutSteps(ShareLoss[] parts, double[] coefficients)
    {
        _parts = parts;
        Coefficients = coefficients;
        _gradients = Array.ConvertAll(parts, _ => new double[coefficients.Length]);
        _loss = parts.Zip(_gradients, (part, gradient) => part.At(coefficients, gradient)).Sum();
        _informations = Array.ConvertAll(parts, part => part.Information(coefficients));
        _gradient = Chunks.Sum(_gradients);
        _information = Chunks.Sum(_informations);
    }

    public double[] Coefficients { get; }

    /// <summary>One step towards the fit to all parts under a penalty, shortened until it gains.</summary>
    public HeldOutSteps Towards(Ridge ridge)
    {
        double Value(HeldOutSteps point) =>
            point._loss + (point.Coefficients.Zip(ridge.Weights, (own, weight) => weight * own * own).Sum() / 2);
        var target = Step(ridge, [.. _gradient], [.. _information]);
        for (var length = 1.0; length > 0.01; length /= 3)
        {
            var next = new HeldOutSteps(_parts, [.. Coefficients.Zip(target, (from, to) => double.Lerp(from, to, length))]);
            if (Value(next) <= Value(this))
                return next;
        }
        return this;
    }

    /// <summary>Each part is scored by one step towards the fit without it.</summary>
    public double HeldOutLoss(Ridge ridge)
    {
        var gradient = new double[_gradient.Length];
        var information = new double[_information.Length];
        var loss = 0.0;
        for (var part = 0; part < _parts.Length; part++)
        {
            TensorPrimitives.Subtract<double>(_gradient, _gradients[part], gradient);
            TensorPrimitives.Subtract<double>(_information, _informations[part], information);
            loss += _parts[part].At(Step(ridge, gradient, information));
        }
        return loss;
    }

    /// <summary>Overwrites the gradient.</summary>
    private double[] Step(Ridge ridge, double[] gradient, double[] information)
    {
        TensorPrimitives.MultiplyAdd<double>(ridge.Weights, Coefficients, gradient, gradient);
        ridge.Factor(information).Solve(gradient);
        return [.. Coefficients.Zip(gradient, (own, step) => own - step)];
    }
}
