using System.Numerics.Tensors;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// Climbs the concave dual of a <see cref="KernelProblem"/> by damped Newton steps on the columns' multipliers. The dual's
/// gradient is the gap between the totals asked for and those reached, and only that gap decides when to stop.
/// </summary>
internal sealed class NewtonSolver
{
    public const int DefaultMaxPasses = 1000;

    private const double LargestReach = 1e9;

    private readonly ActiveColumns _columns;
    private readonly PackedRows _rows;
    private readonly double _tolerance;
    private Point _point;
    private double[] _step = [];
    private double _smallestError;

    // How far one step may move ln x where the Hessian gives no guidance. It widens while steps fall short.
    private double _reach = 8;

    public NewtonSolver(KernelProblem problem, double tolerance, Workers workers)
    {
        _tolerance = tolerance;
        _columns = new ActiveColumns(problem);
        _rows = new PackedRows(problem, _columns, workers);
        _point = Visit(new double[_columns.Count]);
        _smallestError = Error;
    }

    public int Passes { get; private set; }

    /// <summary>The largest relative error of any total.</summary>
    public double Error => _point.Error;

    /// <summary>Goes on until the totals are met, which it reports, or until so many passes have been made in all.</summary>
    public bool Iterate(int passes)
    {
        while (!(Error <= _tolerance) && Passes < passes)
            TakeStep();
        return Error <= _tolerance;
    }

    public double[][] Solution() => _rows.Solution(_point.Mu);

    /// <summary>Where the multipliers are heading. If the problem has no solution, they run off along a proof of that.</summary>
    public IEnumerable<double[]> Directions() => [_point.Mu, _step];

    private void TakeStep()
    {
        _step = NewtonStep();
        var startSlope = TensorPrimitives.Dot<double>(_point.Gaps, _step);
        double low = 0,
            lowSlope = startSlope,
            high = 1,
            highSlope = 0,
            length = 1;
        for (var trial = 0; ; trial++)
        {
            var next = Visit([.. _point.Mu.Zip(_step, (mu, step) => mu + (length * step))]);
            var slope = TensorPrimitives.Dot<double>(next.Gaps, _step);
            var curvature = next.Sums.CurvatureAlong(_step);

            // The dual's value would cost a logarithm per entry and drown small columns in rounding, so slopes decide.
            var nearPeak = -slope <= 0.5 * startSlope && -slope <= 0.5 * length * curvature;
            var rising = slope >= 0 && (trial == 0 || slope <= 0.7 * startSlope);
            if (rising || (slope < 0 && nearPeak) || next.Error <= Math.Max(_tolerance, 0.5 * _smallestError) || trial == 20)
            {
                _reach =
                    trial > 0
                        ? Math.Max(0.25, Extent(_step) * length)
                        : Math.Min(LargestReach, slope > 0.2 * startSlope ? 3 * _reach : _reach);
                _smallestError = Math.Min(_smallestError, next.Error);
                _point = next;
                return;
            }

            if (slope > 0)
                (low, lowSlope) = (length, slope);
            else
                (high, highSlope) = (length, slope);
            var share = lowSlope / (lowSlope - highSlope);
            length = low + ((high - low) * (double.IsNaN(share) ? 0.25 : Math.Clamp(share, 0.25, 0.75)));
        }
    }

    private double Extent(double[] step) => step.Select((value, j) => Math.Abs(value) * _columns.Rates[j]).Max();

    /// <summary>
    /// Solves (H + D) s = gap. H is singular when every row is full or every entry is at its limit; D, in proportion to
    /// each column's gap, then bounds the step by the reach, and it fades as the gaps close.
    /// </summary>
    private double[] NewtonStep()
    {
        var n = _columns.Count;
        for (var floor = 1e-13; ; floor *= 100)
        {
            var matrix = new double[n * n];
            for (var j = 0; j < n; j++)
            {
                for (var k = 0; k <= j; k++)
                    matrix[(j * n) + k] = matrix[(k * n) + j] = _point.Sums.Hessian[PassSums.At(j, k)];
                var size = Math.Max(_columns.Totals[j], _point.Sums.Totals[j]);
                matrix[(j * n) + j] += _columns.Rates[j] * ((Math.Abs(_point.Gaps[j]) / _reach) + (floor * (size > 0 ? size : 1)));
            }

            try
            {
                var step = (double[])_point.Gaps.Clone();
                ManagedLinearAlgebraProvider.Instance.CholeskyFactor(matrix, n);
                ManagedLinearAlgebraProvider.Instance.CholeskySolveFactored(matrix, n, step, 1);
                return step;
            }
            catch (ArgumentException)
            {
                // Rounding made the matrix indefinite: damp harder, and stand still if even that fails.
                if (floor > 1e6)
                    return new double[n];
            }
        }
    }

    private Point Visit(double[] mu)
    {
        Passes++;
        var sums = _rows.Pass(mu);
        double[] gaps = [.. _columns.Totals.Zip(sums.Totals, (wanted, reached) => wanted - reached)];
        var error = gaps.Select((gap, j) => Math.Abs(gap) / _columns.Sizes[j]).Aggregate(0.0, Math.Max);
        return new Point(mu, sums, gaps, error);
    }

    private sealed record Point(double[] Mu, PassSums Sums, double[] Gaps, double Error);
}
