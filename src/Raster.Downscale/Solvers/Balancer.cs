using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers;

/// <summary>The cross-entropy kernel, on plain arrays.</summary>
public static class Balancer
{
    /// <summary>
    /// Finds the x that minimises the sum of (x ln(x/q) - x) / c over all entries, so that each row adds up to at most
    /// (or exactly) a, 0 &lt;= x &lt;= U, and each column's sum of d x is b.
    /// </summary>
    /// <exception cref="ArgumentException">Shapes differ, or a number is negative or not a number.</exception>
    /// <exception cref="BalancingException">There is no solution, or none was found within the passes allowed.</exception>
    public static BalancingResult Solve(BalancingProblem problem, BalancingOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new BalancingOptions();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Tolerance);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxPasses);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads);

        var workers = new Workers(options.Threads);
        var kernel = ToColumns(problem, workers);

        // Zeroing the answer's memory takes about as long as the check of the rows, so the two run side by side.
        var values = new double[0, 0];
        int? unfillable = null;
        workers.For(2, job =>
        {
            if (job == 0)
                values = new double[kernel.Rows, kernel.Columns];
            else
                unfillable = FarkasTest.RowThatCannotBeFilled(kernel);
        });
        if (unfillable is { } row)
            throw new BalancingException($"Row {row} cannot be filled: its priors are 0 or its limits are too low.", infeasible: true);

        var solver = new NewtonSolver(kernel, options.Tolerance, workers);
        if (FarkasTest.SolveOrCertify(solver, kernel, options.Tolerance, options.MaxPasses) is not null)
            throw new BalancingException("No matrix meets these totals within the capacities, limits and zero priors.", infeasible: true);
        if (!(solver.Error <= options.Tolerance))
        {
            throw new BalancingException(
                $"After {solver.Passes} passes a total is still off by {Words.Value(solver.Error)} of its size.",
                infeasible: false
            );
        }

        solver.Fill(values);
        return new BalancingResult(values, solver.Passes, solver.Error);
    }

    private static KernelProblem ToColumns(BalancingProblem problem, Workers workers)
    {
        var rows = problem.Prior.GetLength(0);
        var columns = problem.Prior.GetLength(1);
        if (problem.Fill && problem.Capacity is null)
            throw new ArgumentException("Fill needs a Capacity.", nameof(problem));

        var totals = Checked(problem.Totals, columns, "Totals", false);
        return new KernelProblem(Margins.ByColumn(rows, columns), totals, Split(problem.Prior, "Prior", false))
        {
            Caps = new RowCaps(
                problem.Capacity is null ? null : Checked(problem.Capacity, rows, "Capacity", !problem.Fill),
                problem.Fill ? [.. Enumerable.Repeat(true, rows)] : null
            ),
            Limit = problem.Limit is null ? null : Split(problem.Limit, "Limit", true),
            Coefficients = problem.Coefficients is null ? null : Split(problem.Coefficients, "Coefficients", false),
            Weights = problem.Weighting == Weighting.Shares ? totals : null,
            FitsPrior = problem.Coefficients is null,
        };

        double[][] Split(double[,] matrix, string name, bool mayBeInfinite)
        {
            if (matrix.GetLength(0) != rows || matrix.GetLength(1) != columns)
                throw new ArgumentException($"{name} must have {rows} rows and {columns} columns, as Prior has.", nameof(problem));

            // Below this, no column's sum can overflow.
            var most = mayBeInfinite ? double.PositiveInfinity : double.MaxValue / (rows + 1);
            var (split, areInRange) = RowMajor.Split(matrix, most, workers);
            return areInRange ? split : [.. split.Select((column, j) => Checked(column, rows, $"Column {j} of {name}", mayBeInfinite))];
        }

        double[] Checked(double[] values, int length, string name, bool mayBeInfinite)
        {
            if (values.Length != length)
                throw new ArgumentException($"{name} must have {length} entries, not {values.Length}.", nameof(problem));
            if (length == 0 || (TensorPrimitives.Min<double>(values) >= 0 && double.IsFinite(Sums.Of(values))))
                return values;
            if (!mayBeInfinite && Array.TrueForAll(values, double.IsFinite) && double.IsInfinity(values.Sum()))
                throw new ArgumentException($"{name} is too large to add up. Scale it down.", nameof(problem));
            var bad = Array.FindIndex(values, value => !(value >= 0) || (!mayBeInfinite && double.IsInfinity(value)));
            if (bad >= 0)
                throw new ArgumentException($"{name} has {Words.Value(values[bad])} at index {bad}.", nameof(problem));
            return values;
        }
    }
}
