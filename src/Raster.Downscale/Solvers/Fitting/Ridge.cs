using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Fitting;

/// <summary>Minus a log likelihood.</summary>
internal interface ILoss
{
    /// <summary>The loss, with its gradient added to <paramref name="gradient"/>.</summary>
    double At(double[] coefficients, double[] gradient);

    /// <summary>The Fisher information, row by row. Only the lower triangle is read.</summary>
    double[] Information(double[] coefficients);
}

/// <summary>Fitted coefficients, and the factor of their inverse covariance.</summary>
internal sealed record RidgeFit(double[] Coefficients, Cholesky Precision);

/// <summary>A fit that did not settle.</summary>
internal sealed class FitException(string message) : Exception(message);

/// <summary>Adds half the sum of weight x (coefficient - centre)² to a loss, and finds the minimum.</summary>
internal sealed record Ridge(double[] Weights, double[] Centre)
{
    // A gain in log likelihood that no step may be able to realise, and that means nothing.
    private const double LostInRounding = 1e-3;

    private const int MostRounds = 200,
        StepsPerRound = 8;

    public Ridge(double[] weights)
        : this(weights, new double[weights.Length]) { }

    /// <summary>
    /// Fisher scoring. The information costs far more than a gradient, so it is renewed only every few steps, and corrected by L-BFGS
    /// in between. Stops when a step would gain less than the tolerance, or a round of steps has.
    /// </summary>
    public RidgeFit Minimise(ILoss loss, double[] start, double tolerance)
    {
        var point = Evaluate(loss, start);
        var before = double.PositiveInfinity;
        for (var round = 0; round < MostRounds; round++)
        {
            var precision = Factor(loss.Information(point.At));
            var history = new List<Change>();
            if (before - point.Value <= tolerance)
                return new RidgeFit(point.At, precision);

            before = point.Value;
            for (var step = 0; step < StepsPerRound; step++)
            {
                var direction = Direction(precision, history, point.Gradient);
                var gain = TensorPrimitives.Dot<double>(direction, point.Gradient);
                var isNegligible = gain <= tolerance + (1e-14 * Math.Abs(point.Value));
                var next = isNegligible ? null : LineSearch(loss, point, direction, gain);
                if (next is null)
                {
                    // Later steps of a round use a stale information matrix, so only the first can end the fit.
                    if (step > 0)
                        break;
                    if (gain <= tolerance + LostInRounding)
                        return new RidgeFit(point.At, precision);
                    throw new FitException("no step improves it");
                }

                var change = new Change(Minus(next.At, point.At), Minus(next.Gradient, point.Gradient));
                if (change.Curvature > 0)
                    history.Add(change);
                point = next;
            }
        }
        throw new FitException($"it is still moving after {MostRounds * StepsPerRound} steps");
    }

    /// <summary>The factor of an information matrix plus the penalty, damped further where rounding demands it.</summary>
    public Cholesky Factor(double[] information)
    {
        for (var damping = 0.0; damping < 1; damping = Math.Max(1e-13, damping * 100))
        {
            double[] matrix = [.. information];
            for (var i = 0; i < Weights.Length; i++)
                matrix[i * (Weights.Length + 1)] = (matrix[i * (Weights.Length + 1)] * (1 + damping)) + Weights[i];
            if (Cholesky.Of(matrix, Weights.Length) is { } factor)
                return factor;
        }
        throw new FitException("its curvature is not a number");
    }

    private static double[] Minus(double[] first, double[] second, double times = 1)
    {
        var difference = new double[first.Length];
        TensorPrimitives.MultiplyAdd<double>(second, -times, first, difference);
        return difference;
    }

    /// <summary>The two-loop recursion of L-BFGS, starting from the inverse of the information.</summary>
    private static double[] Direction(Cholesky precision, List<Change> history, double[] gradient)
    {
        double[] direction = [.. gradient];
        var shares = new double[history.Count];
        for (var k = history.Count - 1; k >= 0; k--)
        {
            shares[k] = TensorPrimitives.Dot<double>(history[k].Step, direction) / history[k].Curvature;
            direction = Minus(direction, history[k].Gradient, shares[k]);
        }
        precision.Solve(direction);
        foreach (var (change, share) in history.Zip(shares))
        {
            var correction = TensorPrimitives.Dot<double>(change.Gradient, direction) / change.Curvature;
            direction = Minus(direction, change.Step, correction - share);
        }
        return direction;
    }

    private Point? LineSearch(ILoss loss, Point from, double[] direction, double gain)
    {
        for (var length = 1.0; length > 1e-12; length /= 4)
        {
            var next = Evaluate(loss, Minus(from.At, direction, length));
            if (next.Value < from.Value - (1e-4 * length * gain))
                return next;
        }
        return null;
    }

    private Point Evaluate(ILoss loss, double[] coefficients)
    {
        var offsets = Minus(coefficients, Centre);
        var gradient = new double[coefficients.Length];
        TensorPrimitives.Multiply<double>(offsets, Weights, gradient);
        var penalty = TensorPrimitives.Dot<double>(offsets, gradient) / 2;
        return new Point(coefficients, penalty + loss.At(coefficients, gradient), gradient);
    }

    private sealed record Point(double[] At, double Value, double[] Gradient);

    private sealed record Change(double[] Step, double[] Gradient)
    {
        public double Curvature { get; } = TensorPrimitives.Dot<double>(Step, Gradient);
    }
}
