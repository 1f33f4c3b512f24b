using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Tests.Solvers;

/// <summary>The factors of <c>intensify</c> on seeded problems, against a linear programme that shares no code with the product.</summary>
public class IntensifyPropertyTests
{
    private const double Slack = 1e-5;

    [Theory]
    [InlineData(false, 400)]
    [InlineData(true, 60)]
    public void The_totals_are_met_under_the_ceiling_and_a_solved_zone_keeps_every_raised_cap(bool crossed, int count)
    {
        var intensified = 0;
        Expect.ForAll(
            SeededAllocations.Of(crossed),
            problem =>
            {
                var result = Solve(problem);
                var passesCeiling = LinearProgramme.MinimumViolation(problem, relax: true).OverCeiling > 1e-6;
                Assert.Equal(passesCeiling, result.Status == AllocationStatus.Infeasible);
                if (passesCeiling)
                    return;

                Expect.Close(problem.Totals, problem.AddUp(problem.Margins.CellSums(result.Values)), 1e-6);
                Assert.All(Rows(problem), row => Assert.True(Held(result, row) <= problem.CeilingOf(row) + Slack));
                Assert.Equal(Fits(problem), result.Factors is null);
                if (result.Factors is null)
                    return;

                var raised = Times(problem, block => result.Factors[block].Factor);
                Assert.Equal(Fits(raised), result.Infeasibility is null);

                // Whatever some factor makes fit must not be left to relax.
                if (Fits(Times(problem, _ => 1000)))
                    Assert.Null(result.Infeasibility);
                if (result.Infeasibility is not null)
                    return;
                intensified++;
                Assert.All(Rows(problem), row => Assert.True(Held(result, row) <= raised.RoomOf(row) + Slack));
            },
            count
        );
        Assert.True(intensified > count / 20, $"Only {intensified} problems were intensified.");
    }

    [Theory]
    [InlineData(false, 400)]
    [InlineData(true, 60)]
    public void No_common_factor_that_is_1_percent_below_the_largest_would_do(bool crossed, int count) =>
        Expect.ForAll(
            SeededAllocations.Of(crossed),
            problem =>
            {
                if (Solve(problem) is { Factors: { } factors, Infeasibility: null })
                    Assert.False(Fits(Times(problem, _ => factors.Max(block => block.Factor) / 1.0101)));
            },
            count
        );

    private static AllocationResult Solve(AllocationProblem problem) =>
        new Allocator(problem, 1e-7, Workers.One).Solve(WhenInfeasible.Intensify);

    private static bool Fits(AllocationProblem problem) => LinearProgramme.MinimumViolation(problem, relax: false).OverCeiling < 1e-6;

    private static IEnumerable<int> Rows(AllocationProblem problem) => Enumerable.Range(0, problem.Rows);

    private static double Held(AllocationResult result, int row) => result.Values.Sum(column => column[row]);

    private static AllocationProblem Times(AllocationProblem problem, Func<int, double> factorOf)
    {
        int BlockOf(int row) => Array.FindLastIndex(problem.Margins.BlockStarts, start => start <= row);
        return problem with { Capacity = [.. problem.Capacity.Select((capacity, row) => capacity * factorOf(BlockOf(row)))] };
    }
}
