namespace Raster.Downscale.Solvers;

/// <summary>A matrix to balance. Rows are places and columns are crops or classes; matrices are indexed [row, column].</summary>
/// <param name="Prior">q: where each column would go if nothing stood in its way. An entry of 0 stays 0.</param>
/// <param name="Totals">b: what each column must add up to.</param>
public sealed record BalancingProblem(double[,] Prior, double[] Totals)
{
    /// <summary>a: the most that each row holds. Null, or infinity for one row, means no bound.</summary>
    public double[]? Capacity { get; init; }

    /// <summary>Whether each row must hold exactly its capacity.</summary>
    public bool Fill { get; init; }

    /// <summary>U: the most that each entry holds. Null, or infinity for one entry, means no bound.</summary>
    public double[,]? Limit { get; init; }

    /// <summary>d: what one unit of an entry adds to its column's total, such as a yield. Null means 1.</summary>
    public double[,]? Coefficients { get; init; }

    /// <summary>Sets the column weights c: 1, or the column's total.</summary>
    public Weighting Weighting { get; init; }
}

/// <summary>How hard <see cref="Balancer.Solve"/> tries.</summary>
public sealed record BalancingOptions
{
    /// <summary>The largest relative error allowed in any total.</summary>
    public double Tolerance { get; init; } = 1e-7;

    /// <summary>The passes over the matrix after which the solver gives up.</summary>
    public int MaxPasses { get; init; } = Balancing.NewtonSolver.DefaultMaxPasses;

    /// <summary>The threads to use. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;
}

/// <summary>A balanced matrix.</summary>
/// <param name="Values">x, indexed [row, column].</param>
/// <param name="Passes">The passes over the matrix that it took to find the multipliers.</param>
/// <param name="Error">The largest relative error of any total.</param>
public sealed record BalancingResult(double[,] Values, int Passes, double Error);

/// <summary>A matrix could not be balanced.</summary>
public sealed class BalancingException : Exception
{
    internal BalancingException(string message, bool infeasible)
        : base(message) => Infeasible = infeasible;

    /// <summary>True if no solution exists; false if the solver ran out of passes.</summary>
    public bool Infeasible { get; }
}
