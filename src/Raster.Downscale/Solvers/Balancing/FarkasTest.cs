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
            var wanted = problem.Caps.IsFilled(row) ? problem.Caps.CapacityOf(row) * (1 - 1e-12) : 0;
            double reach = 0;
            for (var j = 0; j < problem.Columns && reach < wanted; j++)
                reach += problem.IsOpen(0, row, j) ? problem.LimitOf(row, j) : 0;
            if (reach < wanted)
                return row;
        }
        return null;
    }

    /// <summary>Iterates until the totals are met or the passes run out. Stops early if the multipliers give a certificate.</summary>
    public static FarkasCertificate? SolveOrCertify(NewtonSolver solver, KernelProblem problem, double tolerance, int mostPasses)
    {
        while (!solver.Iterate(Math.Min(mostPasses, solver.Passes + PassesBetweenProofs)))
        {
            foreach (var prices in solver.Directions())
            {
                if (CertificateAt(prices, problem, tolerance) is { } certificate)
                    return certificate;
            }
            if (solver.Passes >= mostPasses)
                return null;
        }
        return null;
    }

    private static FarkasCertificate? CertificateAt(double[] multipliers, KernelProblem problem, double tolerance)
    {
        // A column that is free to grow without bound cannot be part of a proof, however its multiplier has drifted.
        double[] prices = [.. multipliers];
        for (var row = 0; row < problem.Rows; row++)
        {
            if (!double.IsInfinity(problem.Caps.CapacityOf(row)))
                continue;
            for (var j = 0; j < prices.Length; j++)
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
        var room = problem.Caps.CapacityOf(row);
        double earnings = 0;
        while (room > 0)
        {
            // A row that must be filled takes a loss if it has to.
            var bestPay = problem.Caps.IsFilled(row) ? double.NegativeInfinity : 0;
            var best = -1;
            for (var j = 0; j < prices.Length; j++)
            {
                if (used[j])
                    continue;
                var pay = prices[j] * problem.CoefficientOf(row, j);
                if (pay > bestPay && problem.IsOpen(0, row, j))
                {
                    best = j;
                    bestPay = pay;
                }
            }
            if (best < 0)
                break;
            var amount = Math.Min(room, problem.LimitOf(row, best));
            earnings += bestPay * amount;
            room -= amount;
            used[best] = true;
        }
        return earnings;
    }
}
