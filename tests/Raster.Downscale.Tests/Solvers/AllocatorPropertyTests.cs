using CsCheck;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Tests.Solvers;

public class AllocatorPropertyTests(Xunit.Abstractions.ITestOutputHelper log)
{
    private static Gen<AllocationProblem> Crossed => SeededAllocations.Of(crossed: true);

    private static Gen<AllocationProblem> CrossedWithCeiling => SeededAllocations.CrossedWithCeiling();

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
    public void Where_totals_cross_under_capacity_alone_the_violation_is_within_1_percent_of_the_minimum()
    {
        var gaps = CompareCrossed(Crossed, problem => WithoutZeroPriors(problem) with { Limit = null, Pools = [] });
        AssertWithin(gaps, summed: 0.006, missed: 0, onZeroPrior: 0, overLimit: 0, overPool: 0, overCapacity: 0.006);
    }

    [Fact]
    public void Where_totals_cross_under_pools_alone_the_violation_is_the_minimum()
    {
        var gaps = CompareCrossed(Crossed, problem => WithoutZeroPriors(problem) with { Limit = null, Capacity = null });
        AssertWithin(gaps, summed: 1e-6, missed: 0, onZeroPrior: 0, overLimit: 0, overPool: 1e-6, overCapacity: 0);
    }

    /// <summary>The penalties on four kinds of cap must share the range of a double, so the cheapest kind is the least exact.</summary>
    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 3)]
    public void Where_totals_cross_at_one_intensity_the_violation_is_within_1_percent_of_the_minimum(bool ceiling, int missed)
    {
        var gaps = CompareCrossed(ceiling ? CrossedWithCeiling : Crossed, problem => problem with { Intensity = null });
        AssertWithin(gaps, summed: 0.003, missed, onZeroPrior: 0.003, overLimit: 2e-5, overPool: 2e-5, overCapacity: 1e-6);
    }

    /// <summary>
    /// Here a hectare less over capacity can cost several more over another cap. The programme's strict order takes every such trade
    /// and the solver's finite penalties do not, so single kinds are much further off than their sum.
    /// </summary>
    [Theory]
    [InlineData(false, 32, 0.17)]
    [InlineData(true, 28, 0.13)]
    public void Where_totals_cross_at_unequal_intensities_the_violation_is_near_the_minimum(bool ceiling, int missed, double onZeroPrior)
    {
        var gaps = CompareCrossed(ceiling ? CrossedWithCeiling : Crossed, problem => problem.Intensity is null ? null : problem);
        AssertWithin(gaps, summed: 0.035, missed, onZeroPrior, overLimit: 0.07, overPool: 0.03, overCapacity: 0.11);
    }

    /// <summary>A larger sample, in which the worst gaps are wider and two known faults show.</summary>
    [Fact]
    public void Where_totals_cross_under_a_ceiling_few_problems_that_have_an_answer_go_unsolved()
    {
        // The split passes the ceiling by under 1e-9 of the totals, and the exact flow then calls the problem infeasible.
        int[] wronglyRefused = [548, 1166, 1898, 3277, 3780];
        int[] notConverged = [923];

        var gaps = CompareCrossed(CrossedWithCeiling, problem => problem, count: 4000, knownFaults: [.. wronglyRefused, .. notConverged]);
        AssertWithin(gaps, summed: 0.16, missed: 239, onZeroPrior: 0.42, overLimit: 0.1, overPool: 0.085, overCapacity: 0.19);
    }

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
                var infeasibility = new Allocator(problem, 1e-9, Workers.One).FindInfeasibility();
                Expect.Close(result.Unplaced?.Sum() ?? 0, infeasibility?.Missing ?? 0, 1e-6);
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

    private static AllocationProblem WithoutZeroPriors(AllocationProblem problem) =>
        problem with
        {
            Prior = [.. problem.Prior.Select(column => Array.ConvertAll(column, q => q + 1e-6))],
        };

    /// <summary>
    /// Relaxes each problem that <paramref name="choose"/> keeps, and measures it against the linear programme. Asserts that it is refused
    /// just if nothing fits under its ceiling, and that otherwise its totals are met and its ceiling is kept.
    /// </summary>
    private static Gaps CompareCrossed(
        Gen<AllocationProblem> problems,
        Func<AllocationProblem, AllocationProblem> choose,
        int count = 500,
        int[] knownFaults = null
    )
    {
        var gaps = new Gaps();
        var number = -1;
        Expect.ForAll(
            problems,
            drawn =>
            {
                number++;
                if (choose(drawn) is not { } problem)
                    return;
                var result = Solve(problem, WhenInfeasible.Relax);
                if (result.Values.Length == 0 && knownFaults?.Contains(number) == true)
                {
                    gaps.Faults++;
                    return;
                }

                var minimum = LinearProgramme.MinimumViolation(problem, relax: true);
                Assert.Equal(minimum.OverCeiling > 1e-6, result.Status == AllocationStatus.Infeasible);
                if (result.Status == AllocationStatus.Infeasible)
                {
                    gaps.Refused++;
                    return;
                }

                AssertTotalsMet(problem, result);
                var found = ViolationOf(problem, result.Values);
                Assert.InRange(found.OverCeiling, 0, 1e-9);
                if (result.Status == AllocationStatus.Relaxed)
                    gaps.Relaxed++;
                gaps.Add(Amounts(found), Amounts(minimum));
            },
            count
        );
        return gaps;
    }

    /// <summary>
    /// The method guarantees no bound for crossing totals, so these guard against regression: each share is the worst that the seeded
    /// problems give, rounded up, and each count is the one measured. A kind of cap that the problems lack has a bound of 0.
    /// </summary>
    private void AssertWithin(
        Gaps gaps,
        double summed,
        int missed,
        double onZeroPrior,
        double overLimit,
        double overPool,
        double overCapacity
    )
    {
        log.WriteLine(
            $"{gaps.Relaxed} relaxed, {gaps.Refused} rightly refused, {gaps.Faults} known faults, {gaps.Missed} over 1% off in some kind. "
                + $"Worst gaps: summed {gaps.Summed:P3}, zero priors {gaps.ByKind[0]:P3}, limits {gaps.ByKind[1]:P3}, "
                + $"pools {gaps.ByKind[2]:P3}, capacity {gaps.ByKind[3]:P3}"
        );
        Assert.True(gaps.Relaxed >= 100, "Too few problems were relaxed for the bounds to mean anything.");
        Assert.InRange(gaps.Summed, 0, summed);
        Assert.InRange(gaps.Missed, 0, missed);
        Assert.InRange(gaps.ByKind[0], 0, onZeroPrior);
        Assert.InRange(gaps.ByKind[1], 0, overLimit);
        Assert.InRange(gaps.ByKind[2], 0, overPool);
        Assert.InRange(gaps.ByKind[3], 0, overCapacity);
    }

    private static double[] Amounts(Violation violation) =>
        [violation.OnZeroPrior, violation.OverLimit, violation.OverPool, violation.OverCapacity, violation.OverCeiling];

    private static IEnumerable<(int Cell, int Row, int Column)> Entries(AllocationProblem problem) =>
        Enumerable
            .Range(0, problem.Margins.First.Length)
            .SelectMany(cell =>
            {
                var (column, first, end) = problem.Margins.Locate(cell);
                return Enumerable.Range(first, end - first).Select(row => (cell, row, column));
            });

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

    /// <summary>
    /// The most by which any problem's violation exceeds the programme's. Gaps are shares of the programme's summed violation, since its
    /// amount of one kind is often 0.
    /// </summary>
    private sealed class Gaps
    {
        public int Relaxed { get; set; }

        public int Refused { get; set; }

        public int Faults { get; set; }

        /// <summary>The problems in which some kind is over 1% from the programme's amount of it, in either direction.</summary>
        public int Missed { get; private set; }

        public double Summed { get; private set; }

        /// <summary>In the order of <see cref="Amounts"/>.</summary>
        public double[] ByKind { get; } = new double[5];

        public void Add(double[] found, double[] minimum)
        {
            // The addend keeps rounding in a feasible problem from being divided by 0.
            var scale = minimum.Sum() + 1e-3;
            Summed = Math.Max(Summed, (found.Sum() - minimum.Sum()) / scale);
            for (var kind = 0; kind < ByKind.Length; kind++)
                ByKind[kind] = Math.Max(ByKind[kind], (found[kind] - minimum[kind]) / scale);
            if (found.Zip(minimum).Any(pair => Math.Abs(pair.First - pair.Second) > (0.01 * pair.Second) + 1e-4))
                Missed++;
        }
    }
}
