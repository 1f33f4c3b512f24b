namespace Raster.Downscale.Solvers.Balancing;

/// <summary>At some prices the totals are worth more than the rows could earn, so nothing meets them (Farkas's lemma).</summary>
internal sealed record FarkasCertificate(double Worth, double MostEarned);

/// <summary>
/// Proofs that a <see cref="KernelProblem"/> with one total for each column and no pools has no solution, for any
/// coefficients.
/// </summary>
internal static class FarkasTest
{
    private const int PassesBetweenProofs = 10;

    public static int? RowThatCannotBeFilled(KernelProblem problem)
    {
        for (var row = 0; row < problem.Rows; row++)
        {
            double reach = 0,
                wanted = problem.Caps.IsFilled(row) ? problem.Caps.CapacityOf(row) * (1 - 1e-12) : 0;
            for (var j = 0; j < problem.Columns && reach < wanted; j++)
                reach += problem.IsOpen(0, row, j) ? problem.LimitOf(row, j) : 0;
            if (reach < wanted)
                return row;
        }
        return null;
    }

    /// <summary>Iterates until the totals are met or the passes run out, unless the multipliers run off along a proof first.</summary>
    public static FarkasCertificate? SolveOrDisprove(NewtonSolver solver, KernelProblem problem, double tolerance, int mostPasses)
    {
        while (!solver.Iterate(Math.Min(mostPasses, solver.Passes + PassesBetweenProofs)))
        {
            var proof = solver.Directions().Select(prices => At(prices, problem, tolerance)).FirstOrDefault(found => found is not null);
            if (proof is not null || solver.Passes >= mostPasses)
                return proof;
        }
        return null;
    }

    private static FarkasCertificate? At(double[] multipliers, KernelProblem problem, double tolerance)
    {
        // A column that is free to grow without bound cannot be part of a proof, however its multiplier has drifted.
        double[] prices = [.. multipliers];
        for (var row = 0; row < problem.Rows; row++)
        {
            for (var j = 0; double.IsInfinity(problem.Caps.CapacityOf(row)) && j < prices.Length; j++)
            {
                if (problem.IsOpen(0, row, j) && double.IsInfinity(problem.LimitOf(row, j)))
                    prices[j] = Math.Min(prices[j], 0);
            }
        }

        double[] values = [.. prices.Zip(problem.Totals, (price, total) => total > 0 ? price * total : 0)];
        var used = new bool[prices.Length];
        var earned = Enumerable.Range(0, problem.Rows).Sum(row => BestEarnings(problem, row, prices, used));
        earned += problem.Errors?.Bounds.Zip(prices, (bound, price) => bound * Math.Abs(price)).Sum() ?? 0;
        return values.Sum() - (tolerance * values.Sum(Math.Abs)) > earned ? new FarkasCertificate(values.Sum(), earned) : null;
    }

    /// <summary>What a row earns by growing whatever pays best, up to each limit in turn.</summary>
    private static double BestEarnings(KernelProblem problem, int row, double[] prices, bool[] used)
    {
        Array.Clear(used);
        double room = problem.Caps.CapacityOf(row),
            earnings = 0;
        while (room > 0)
        {
            var (best, pay) = (-1, problem.Caps.IsFilled(row) ? double.NegativeInfinity : 0);
            for (var j = 0; j < prices.Length; j++)
            {
                if (!used[j] && prices[j] * problem.CoefficientOf(row, j) > pay && problem.IsOpen(0, row, j))
                    (best, pay) = (j, prices[j] * problem.CoefficientOf(row, j));
            }
            if (best < 0)
                break;
            var amount = Math.Min(room, problem.LimitOf(row, best));
            (earnings, room, used[best]) = (earnings + (pay * amount), room - amount, true);
        }
        return earnings;
    }
}
