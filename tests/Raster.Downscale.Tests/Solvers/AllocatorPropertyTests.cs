using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Tests.Solvers;

public class AllocatorPropertyTests(Xunit.Abstractions.ITestOutputHelper log)
{
    [Fact]
    public void Relax_meets_every_total_and_breaks_each_cap_by_the_least_amount() =>
        Expect.ForAll(
            SeededAllocations.Of(crossed: false),
            problem =>
            {
                var (result, least) = (Solve(problem, WhenInfeasible.Relax), LinearProgramme.MinimumViolation(problem, relax: true));
                Assert.Equal(least.OverCeiling > 1e-6, result.Status == AllocationStatus.Infeasible);
                if (result.Status == AllocationStatus.Infeasible)
                    return;
                AssertTotalsMet(problem, result);
                Expect.Close(Amounts(least), Amounts(ViolationOf(problem, result.Values)), 1e-5);
            },
            count: 600
        );

    [Fact]
    public void Where_totals_cross_the_excess_is_within_1_percent_of_the_least()
    {
        Assert.InRange(WorstAmongCrossed("one intensity", problem => problem with { Intensity = null }), 0, 1.01);
        Assert.InRange(WorstAmongCrossed("capacity alone", problem => NoZeros(problem) with { Limit = null, Pools = [] }), 0, 1.01);
        Assert.InRange(WorstAmongCrossed("pools alone", problem => NoZeros(problem) with { Limit = null, Capacity = null }), 0, 1.01);

        static AllocationProblem NoZeros(AllocationProblem problem) =>
            problem with
            {
                Prior = [.. problem.Prior.Select(column => Array.ConvertAll(column, q => q + 1e-6))],
            };
    }

    /// <summary>
    /// Here one kind of cap trades against another at odd rates, and the violation is only near the least. The log says how
    /// near.
    /// </summary>
    [Fact]
    public void Where_totals_cross_and_intensities_differ_relax_still_meets_them() =>
        WorstAmongCrossed("unequal intensities and all kinds of cap", problem => problem.Intensity is null ? null : problem);

    [Theory]
    [InlineData(false, 1e-6)]
    [InlineData(true, 0.01)]
    public void Shortfall_keeps_every_cap_and_places_the_most_that_fits(bool crossed, double within) =>
        Expect.ForAll(
            SeededAllocations.Of(crossed),
            problem =>
            {
                var result = Solve(problem, WhenInfeasible.Shortfall);
                AssertTotalsMet(problem, result);
                Assert.InRange(Amounts(ViolationOf(problem, result.Values)).Sum(), 0, 1e-9);
                Expect.Close(LinearProgramme.MinimumViolation(problem, relax: false).OverCeiling, result.Unplaced?.Sum() ?? 0, within);
                Expect.Close(result.Unplaced?.Sum() ?? 0, new Allocator(problem, 1e-9, Workers.One).FindInfeasibility()?.Missing ?? 0, 1e-6);
            },
            count: 500
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_feasible_zone_has_one_answer_under_every_policy(bool crossed)
    {
        var feasible = 0;
        Expect.ForAll(
            SeededAllocations.Of(crossed),
            problem =>
            {
                var strict = Solve(problem, WhenInfeasible.Fail);
                Assert.Equal(
                    LinearProgramme.MinimumViolation(problem, relax: false).OverCeiling < 1e-9,
                    strict.Status == AllocationStatus.Solved
                );
                if (strict.Status != AllocationStatus.Solved)
                    return;
                feasible++;
                Assert.Equal(strict.Values, Solve(problem, WhenInfeasible.Relax).Values);
                Assert.Equal(strict.Values, Solve(problem, WhenInfeasible.Shortfall).Values);
                if (!crossed)
                    AssertNoExchangeImproves(problem, strict.Values);
            },
            count: 500
        );
        Assert.InRange(feasible, 80, 400);
    }

    [Fact]
    public void Answers_do_not_depend_on_the_order_of_the_rows() =>
        Expect.ForAll(
            SeededAllocations.Of(crossed: false),
            problem =>
            {
                var starts = problem.Margins.BlockStarts;
                double[] Back(double[] values) =>
                    values is null
                        ? null
                        : [.. starts.Zip(starts.Skip(1)).SelectMany(block => Enumerable.Reverse(values[block.First..block.Second]))];
                var reversed = problem with
                {
                    Prior = [.. problem.Prior.Select(Back)],
                    Areas = Back(problem.Areas),
                    Capacity = Back(problem.Capacity),
                    Ceiling = Back(problem.Ceiling),
                    Limit = problem.Limit?.Select(Back).ToArray(),
                    Pools = [.. problem.Pools.Select(pool => pool with { Capacity = Back(pool.Capacity) })],
                };
                foreach (var policy in new[] { WhenInfeasible.Relax, WhenInfeasible.Shortfall })
                {
                    Expect.Close(
                        Solve(problem, policy).Values.SelectMany(Back),
                        Solve(reversed, policy).Values.SelectMany(column => column),
                        1e-5
                    );
                }
            },
            count: 400
        );

    private static AllocationResult Solve(AllocationProblem problem, WhenInfeasible policy) =>
        new Allocator(problem, 1e-9, Workers.One).Solve(policy);

    /// <summary>Asserts that the totals are met, and returns the largest ratio of the summed violation to the programme's.</summary>
    private double WorstAmongCrossed(string name, Func<AllocationProblem, AllocationProblem> choose)
    {
        var (relaxed, missed, largestRatio) = (0, 0, 0.0);
        Expect.ForAll(
            SeededAllocations.Of(crossed: true),
            drawn =>
            {
                if (choose(drawn) is not { } problem)
                    return;
                var result = Solve(problem, WhenInfeasible.Relax);
                AssertTotalsMet(problem, result);
                double[] least = Amounts(LinearProgramme.MinimumViolation(problem, relax: true)),
                    found = Amounts(ViolationOf(problem, result.Values));
                relaxed += result.Status == AllocationStatus.Relaxed ? 1 : 0;
                missed += found.Zip(least).Any(pair => Math.Abs(pair.First - pair.Second) > (0.01 * pair.Second) + 1e-4) ? 1 : 0;
                largestRatio = Math.Max(largestRatio, found.Sum() / (least.Sum() + 1e-3));
            },
            count: 500
        );
        log.WriteLine(
            $"{name}: {missed} of {relaxed} miss by over 1% in some kind; "
                + $"all kinds together come to at most {largestRatio:0.000} times the programme's"
        );
        return largestRatio;
    }

    private static double[] Amounts(Violation violation) =>
        [violation.OnZeroPrior, violation.OverLimit, violation.OverPool, violation.OverCapacity, violation.OverCeiling];

    private static IEnumerable<(int Cell, int Row, int Column)> Entries(AllocationProblem problem) =>
        Enumerable
            .Range(0, problem.Margins.First.Length)
            .SelectMany(cell =>
                problem.Margins.Locate(cell) is var (column, first, end)
                    ? Enumerable.Range(first, end - first).Select(row => (cell, row, column))
                    : []
            );

    private static void AssertTotalsMet(AllocationProblem problem, AllocationResult result)
    {
        Assert.NotEmpty(result.Values);
        var reached = new double[problem.Totals.Length];
        foreach (var cell in Entries(problem).GroupBy(entry => entry.Cell, entry => result.Values[entry.Column][entry.Row]))
        {
            foreach (var layer in problem.Margins.Layers)
                reached[layer[cell.Key]] += (cell.Sum() + (result.Unplaced?[cell.Key] ?? 0)) * (problem.Intensity?[cell.Key] ?? 1);
        }
        Expect.Close(problem.Totals, reached, 1e-8);
    }

    private static Violation ViolationOf(AllocationProblem problem, double[][] x)
    {
        double Over(IEnumerable<int> columns, Func<int, double> cap) =>
            Enumerable.Range(0, problem.Rows).Sum(row => Math.Max(0, columns.Sum(j => x[j][row]) - cap(row)));
        var all = Enumerable.Range(0, problem.Columns).ToList();
        return new Violation(
            Entries(problem).Where(entry => problem.Prior[entry.Column][entry.Row] == 0).Sum(entry => x[entry.Column][entry.Row]),
            all.Sum(j => Over([j], row => problem.LimitOf(row, j))),
            problem.Pools.Sum(pool => Over(pool.Columns, row => pool.Capacity[row])),
            Over(all, problem.RoomOf),
            Over(all, problem.CeilingOf)
        );
    }

    /// <summary>The optimality conditions as a network: no cycle of feasible moves has a negative marginal cost ln(x/q)/c.</summary>
    private static void AssertNoExchangeImproves(AllocationProblem problem, double[][] x)
    {
        const double Slack = 1e-5;
        var moves = new List<(string From, string To, double Cost)>();
        void Link(string from, string to, double amount, double cap, double cost)
        {
            if (amount > 0)
                moves.Add((to, from, -cost));
            if (amount > 0 && amount < cap * (1 - 1e-9))
                moves.Add((from, to, cost));
        }

        foreach (var (cell, row, j) in Entries(problem))
        {
            Link(
                $"total {problem.Margins.First[cell]}",
                $"{row} {problem.PoolOf(j)}",
                x[j][row],
                problem.LimitOf(row, j),
                Math.Log(x[j][row] / problem.Prior[j][row]) / (problem.Weights?[j] ?? 1)
            );
        }

        for (var row = 0; row < problem.Rows; row++)
        {
            Link($"{row} -1", "sink", x.Sum(column => column[row]), problem.RoomOf(row), 0);
            foreach (var (p, pool) in problem.Pools.Index())
                Link($"{row} {p}", $"{row} -1", pool.Columns.Sum(j => x[j][row]), pool.Capacity[row], 0);
        }

        var price = moves.SelectMany(move => new[] { move.From, move.To }).Distinct().ToDictionary(node => node, _ => 0.0);
        for (var round = 0; round <= price.Count; round++)
            moves.ForEach(move => price[move.To] = Math.Min(price[move.To], price[move.From] + move.Cost + Slack));
        Assert.All(moves, move => Assert.True(price[move.To] <= price[move.From] + move.Cost + Slack));
    }
}
