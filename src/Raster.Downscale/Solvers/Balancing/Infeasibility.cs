namespace Raster.Downscale.Solvers.Balancing;

/// <summary>Proofs that a <see cref="KernelProblem"/> has no solution, for any coefficients.</summary>
internal static class Infeasibility
{
    public static int? RowThatCannotBeFilled(KernelProblem problem)
    {
        for (var row = 0; row < problem.Rows; row++)
        {
            if (
                problem.IsFilled(row)
                && OpenColumns(problem, row).Sum(j => problem.LimitOf(row, j)) < problem.CapacityOf(row) * (1 - 1e-12)
            )
            {
                return row;
            }
        }
        return null;
    }

    /// <summary>
    /// Farkas's lemma: if at these prices the totals are worth more than the rows could earn, each growing whatever pays
    /// best, then nothing meets them. Prices go by the problem's <see cref="ActiveColumns"/>.
    /// </summary>
    public static bool IsProvedBy(double[] activePrices, KernelProblem problem, double tolerance)
    {
        var prices = new double[problem.Columns];
        foreach (var (column, price) in new ActiveColumns(problem).Source.Zip(activePrices))
            prices[column] = price;

        // A column that is free to grow without bound cannot be part of a proof, however its multiplier has drifted.
        for (var row = 0; row < problem.Rows; row++)
        {
            foreach (var j in OpenColumns(problem, row))
            {
                if (double.IsInfinity(Math.Min(problem.CapacityOf(row), problem.LimitOf(row, j))))
                    prices[j] = Math.Min(prices[j], 0);
            }
        }

        var worth = prices.Zip(problem.Totals, (price, total) => (price - (tolerance * Math.Abs(price))) * total).Sum();
        return worth > Enumerable.Range(0, problem.Rows).Sum(row => BestEarnings(problem, row, prices));
    }

    private static double BestEarnings(KernelProblem problem, int row, double[] prices)
    {
        double room = problem.CapacityOf(row),
            earnings = 0;
        var byPay = OpenColumns(problem, row).Select(j => (Column: j, Pay: prices[j] * problem.CoefficientOf(row, j)));
        foreach (var (column, pay) in byPay.OrderByDescending(entry => entry.Pay))
        {
            if (pay <= 0 && !problem.IsFilled(row))
                break;
            var amount = Math.Min(room, problem.LimitOf(row, column));
            earnings += pay * amount;
            room -= amount;
        }
        return earnings;
    }

    private static IEnumerable<int> OpenColumns(KernelProblem problem, int row) =>
        Enumerable.Range(0, problem.Columns).Where(column => problem.IsOpen(row, column));
}
