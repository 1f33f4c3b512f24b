using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// Solves a <see cref="KernelProblem"/> by maximising its concave dual, with damped Newton steps on the totals' multipliers and a line
/// search. The dual's gradient is the gap between the totals asked for and those reached, and only that gap decides when to stop.
/// </summary>
internal sealed class NewtonSolver
{
    public const int DefaultMaxPasses = 1000;

    private const int MostBacktracks = 20;
    private const double LargestRadius = 1e9;

    private readonly KernelProblem _problem;
    private readonly Scales _scales;
    private readonly NewtonSystem _system;
    private readonly PackedRows _rows;
    private readonly double _tolerance;
    private Point _point;
    private double[] _step = [];
    private double _smallestError;

    // For each total, how far one step may move ln x where the Hessian gives no guidance.
    private readonly double[] _trustRadius;

    public NewtonSolver(KernelProblem problem, double tolerance, Workers workers)
        : this(Chunks.One(problem), tolerance, workers) { }

    public NewtonSolver(Chunks<KernelProblem> chunks, double tolerance, Workers workers)
    {
        // Any chunk has the totals and margins.
        var problem = chunks[0];
        _problem = problem;
        _tolerance = tolerance;
        _scales = new Scales(chunks, problem, workers);
        _trustRadius = Array.ConvertAll(problem.Totals, _ => 8.0);
        _rows = new PackedRows(chunks, problem, _scales, workers);
        _system = new NewtonSystem(problem, _scales.Sought, _rows.Cells);
        _point = Evaluate(new double[problem.Totals.Length], null);
        _smallestError = Error;
    }

    public int Passes { get; private set; }

    /// <summary>The largest relative error of any total.</summary>
    public double Error => _point.Error;

    /// <summary>Newton's method squares the error, so the next pass is likely to be the last, and to need no Hessian.</summary>
    private bool IsNearlyConverged => !_point.ReusesHessian && Error * Error < _tolerance;

    /// <summary>Goes on until the totals are met, which it reports, or until so many passes have been made in all.</summary>
    public bool Iterate(int passes)
    {
        while (!(Error <= _tolerance) && Passes < passes)
            TakeStep();
        return Error <= _tolerance;
    }

    public double[][] Solution(int chunk = 0) => _rows.Solution(chunk, _point.Mu);

    /// <summary>Writes x into a matrix of zeros.</summary>
    public void Fill(double[,] matrix) => _rows.Fill(matrix, _point.Mu);

    /// <summary>Where the multipliers are heading. If the problem has no solution, they run off along a proof of that.</summary>
    public IEnumerable<double[]> Directions() => [_point.Mu, _step];

    private void TakeStep()
    {
        _step = NewtonStep();
        var startSlope = TensorPrimitives.Dot<double>(_point.Gaps, _step);

        // The line search brackets the step length at which the dual's slope is 0.
        double low = 0;
        double high = 1;
        var lowSlope = startSlope;
        double highSlope = 0;
        double length = 1;
        Point? overshot = null;
        for (var trial = 0; ; trial++)
        {
            var hessianFrom = trial == 0 && IsNearlyConverged ? _point : null;
            var next = Evaluate([.. _point.Mu.Zip(_step, (mu, step) => mu + (length * step))], hessianFrom);
            var slope = TensorPrimitives.Dot<double>(next.Gaps, _step);
            var curvature =
                next.Curvature.Select((sums, block) => sums.CurvatureAlong(_rows.ByCell(block, _step))).Sum()
                + next.ErrorSlopes.Zip(_step, (rate, step) => rate * step * step).Sum();

            // The dual's value would cost a logarithm per entry and drown small columns in rounding, so slopes decide.
            var nearPeak = -slope <= 0.5 * startSlope && -slope <= 0.5 * length * curvature;
            var rising = slope >= 0 && (trial == 0 || slope <= 0.7 * startSlope);
            var errorFellEnough = next.Error <= Math.Max(_tolerance, 0.5 * _smallestError);
            if (rising || (slope < 0 && nearPeak) || errorFellEnough || trial == MostBacktracks)
            {
                AdaptRadii(overshot ?? next, next, length, stillRising: trial == 0 && slope > 0.2 * startSlope);
                _smallestError = Math.Min(_smallestError, next.Error);
                _point = next;
                return;
            }

            overshot ??= next;
            if (slope > 0)
            {
                low = length;
                lowSlope = slope;
            }
            else
            {
                high = length;
                highSlope = slope;
            }
            var share = lowSlope / (lowSlope - highSlope);
            length = low + ((high - low) * (double.IsNaN(share) ? 0.25 : Math.Clamp(share, 0.25, 0.75)));
        }
    }

    /// <summary>Narrows the trust radius of the totals that the full step overshot, and widens that of those it left well short.</summary>
    private void AdaptRadii(Point full, Point taken, double length, bool stillRising)
    {
        var extent = _step.Select((value, total) => Math.Abs(value) * _scales.Rates[total]).Max() * length;
        foreach (var total in _scales.Sought)
        {
            // The share of its gap that is left after each step.
            var afterFull = full.Gaps[total] / _point.Gaps[total];
            var afterTaken = taken.Gaps[total] / _point.Gaps[total];
            if (length < 1 && !(afterFull > 0.5 && afterFull < 2))
                _trustRadius[total] = Math.Max(0.25, Math.Min(_trustRadius[total], extent));
            else if (length == 1 && (stillRising || afterTaken > 0.5))
                _trustRadius[total] = Math.Min(LargestRadius, 3 * _trustRadius[total]);
        }
    }

    /// <summary>
    /// Solves (H + D) s = gap. H is singular when every row is full or every entry is at its limit; D, in proportion to
    /// each total's gap, then bounds the step by the trust radius, and it fades as the gaps close.
    /// </summary>
    private double[] NewtonStep()
    {
        // Where rounding makes the matrix indefinite, damp harder, and stand still if even that fails.
        for (var floor = 1e-13; floor < 1e7; floor *= 100)
        {
            var damping = new double[_point.Gaps.Length];
            foreach (var (total, gap) in _point.Gaps.Index())
            {
                var forRadius = Math.Abs(gap) / _trustRadius[total];
                var forRounding = floor * (_problem.Totals[total] + Math.Max(0, -gap));
                damping[total] = _point.ErrorSlopes[total] + (_scales.Rates[total] * (forRadius + forRounding));
            }
            if (_system.Solve(_point.Curvature, damping, _point.Gaps) is { } step)
                return step;
        }
        return new double[_point.Gaps.Length];
    }

    /// <summary>One pass over the rows. With <paramref name="hessianFrom"/> it is of first order, and reuses that Hessian.</summary>
    private Point Evaluate(double[] mu, Point? hessianFrom)
    {
        Passes++;
        var sums = _rows.Pass(mu, withHessian: hessianFrom is null);
        var byCell = new double[_problem.Margins.First.Length];
        foreach (var (cell, amount) in _rows.Cells.Zip(sums).SelectMany(block => block.First.Zip(block.Second.Totals)))
            byCell[cell] = amount;

        var reached = _problem.Margins.AddUp(byCell, mu.Length);
        var gaps = new double[mu.Length];
        double error = 0;
        var slopes = new double[mu.Length];
        foreach (var total in _scales.Sought)
        {
            var (allowed, slope) = _problem.Errors?.At(total, mu[total]) ?? (0, 0);
            slopes[total] = slope;
            gaps[total] = _problem.Totals[total] - reached[total] - allowed;
            error = Math.Max(error, Math.Abs(gaps[total]) / (_problem.WholeTotals ?? _problem.Totals)[total]);
        }
        return new Point(mu, hessianFrom?.Curvature ?? sums, hessianFrom is not null, gaps, slopes, error);
    }

    private sealed record Point(double[] Mu, PassSums[] Curvature, bool ReusesHessian, double[] Gaps, double[] ErrorSlopes, double Error);
}
