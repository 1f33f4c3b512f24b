using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Tests.Solvers;

/// <summary>
/// The minimum violation as a linear programme, by the textbook simplex method: a second opinion that shares no code with the
/// product.
/// </summary>
internal static class LinearProgramme
{
    /// <summary>Without <paramref name="relax"/> no cap may be broken, and OverCeiling is the land that cannot be placed.</summary>
    public static Violation MinimumViolation(AllocationProblem problem, bool relax)
    {
        const int ZeroPrior = 0,
            Limit = 1,
            Pool = 2,
            Capacity = 3,
            Unplaced = 4,
            NoCost = -1,
            Artificial = 5;
        var (kinds, basis, rows) = (new List<int>(), new List<int>(), new List<(Dictionary<int, double> Terms, double Bound)>());
        int Variable(int kind)
        {
            kinds.Add(kind);
            return kinds.Count - 1;
        }

        // Each equation starts with a variable of its own in the basis: a slack, or an artificial one that must leave.
        void Equation(IEnumerable<(int Variable, double Factor)> terms, double bound, int own, int? excess = null)
        {
            if (double.IsInfinity(bound))
                return;
            basis.Add(Variable(own));
            rows.Add((terms.Append((basis[^1], 1)).ToDictionary(), bound));
            if (relax && excess is { } kind)
                rows[^1].Terms[Variable(kind)] = -1;
        }

        var entries = new List<(int Variable, int Cell, int Row, int Column)>();
        foreach (var cell in Enumerable.Range(0, problem.Margins.First.Length).Where(cell => problem.Margins.First[cell] >= 0))
        {
            var (column, first, end) = problem.Margins.Locate(cell);
            entries.Add((Variable(Unplaced), cell, -1, column));
            foreach (var row in Enumerable.Range(first, end - first).Where(row => relax || problem.Prior[column][row] > 0))
            {
                entries.Add((Variable(problem.Prior[column][row] > 0 ? NoCost : ZeroPrior), cell, row, column));
                Equation([(entries[^1].Variable, 1)], problem.LimitOf(row, column), NoCost, Limit);
            }
        }
        foreach (var (total, amount) in problem.Totals.Index())
        {
            var members = entries.Where(entry => problem.Margins.Layers.Any(layer => layer[entry.Cell] == total));
            Equation(members.Select(entry => (entry.Variable, problem.Intensity?[entry.Cell] ?? 1)), amount, Artificial);
        }
        foreach (var row in entries.Where(entry => entry.Row >= 0).GroupBy(entry => entry.Row))
        {
            Equation(row.Select(entry => (entry.Variable, 1.0)), problem.RoomOf(row.Key), NoCost, Capacity);
            Equation(row.Select(entry => (entry.Variable, 1.0)), problem.CeilingOf(row.Key), NoCost);
            foreach (var pool in problem.Pools)
            {
                Equation(
                    row.Where(entry => pool.Columns.Contains(entry.Column)).Select(entry => (entry.Variable, 1.0)),
                    pool.Capacity[row.Key],
                    NoCost,
                    Pool
                );
            }
        }

        double[][] tableau =
        [
            .. rows.Select(row => kinds.Select((_, variable) => row.Terms.GetValueOrDefault(variable)).Append(row.Bound).ToArray()),
        ];
        var barred = new bool[kinds.Count];
        var least = new double[Artificial + 1];
        for (var kind = Artificial; kind >= 0; kind--)
            least[kind] = Minimise(tableau, basis, [.. kinds.Select(own => own == kind ? 1.0 : 0)], barred);
        return new Violation(least[ZeroPrior], least[Limit], least[Pool], least[Capacity], least[Unplaced]);
    }

    /// <summary>
    /// Pivots by Bland's rule, and then bars the variables that would raise this cost, so that later costs only break ties.
    /// </summary>
    private static double Minimise(double[][] tableau, List<int> basis, double[] cost, bool[] barred)
    {
        const double Small = 1e-9;
        while (true)
        {
            var costly = Enumerable.Range(0, tableau.Length).Where(row => cost[basis[row]] != 0).ToList();
            double Reduced(int variable) => cost[variable] - costly.Sum(row => tableau[row][variable]);
            var entering = Enumerable.Range(0, cost.Length).FirstOrDefault(variable => !barred[variable] && Reduced(variable) < -Small, -1);
            if (entering < 0)
            {
                for (var variable = 0; variable < cost.Length; variable++)
                    barred[variable] |= Reduced(variable) > Small;
                return costly.Sum(row => tableau[row][^1]);
            }

            var leaving = Enumerable
                .Range(0, tableau.Length)
                .Where(row => tableau[row][entering] > Small)
                .MinBy(row => (Math.Round(tableau[row][^1] / tableau[row][entering], 10), basis[row]));
            var pivot = tableau[leaving] = Array.ConvertAll(tableau[leaving], value => value / tableau[leaving][entering]);
            foreach (var row in tableau.Where(row => row != pivot && row[entering] != 0))
            {
                var factor = row[entering];
                for (var k = 0; k < row.Length; k++)
                    row[k] -= factor * pivot[k];
            }
            basis[leaving] = entering;
        }
    }
}
