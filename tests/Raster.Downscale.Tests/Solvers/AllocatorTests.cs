using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Tests.Solvers;

public class AllocatorTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_excess_over_capacity_follows_the_prior(bool shares)
    {
        // 10 more than the 40 that fit, shared 1 : 2 : 3 : 4.
        var result = Solve(
            new(
                [50],
                [
                    [1, 2, 3, 4],
                ],
                [1, 1, 1, 1]
            )
            {
                Capacity = [10, 10, 15, 5],
                Weights = shares ? [50] : null,
            },
            WhenInfeasible.Relax
        );
        Expect.Close([11, 12, 18, 9], result.Values[0], 1e-7);
        Expect.Close([1, 2, 3, 4], result.Excess, 1e-7);
    }

    [Fact]
    public void What_a_ceiling_turns_away_follows_the_prior_too()
    {
        var problem = new AllocationProblem(
            [50],
            [
                [1, 2, 3, 4],
            ],
            [1, 1, 1, 1]
        )
        {
            Capacity = [10, 10, 10, 10],
            Ceiling = [20, 20, 20, 11],
        };
        Expect.Close([11.5, 13, 14.5, 11], Solve(problem, WhenInfeasible.Relax).Values[0], 1e-7);
    }

    [Fact]
    public void The_excess_over_limits_follows_the_prior()
    {
        var result = Solve(
            new(
                [14],
                [
                    [1, 3],
                ],
                [1, 1]
            )
            {
                Limit =
                [
                    [5, 5],
                ],
            },
            WhenInfeasible.Relax
        );
        Expect.Close([6, 8], result.Values[0], 1e-7);
    }

    [Fact]
    public void Cells_of_zero_prior_are_opened_first_and_filled_by_their_capacity()
    {
        var result = Solve(
            new(
                [18],
                [
                    [1, 0, 0],
                ],
                [1, 1, 1]
            )
            {
                Capacity = [10, 10, 30],
            },
            WhenInfeasible.Relax
        );
        Expect.Close([10, 2, 6], result.Values[0], 1e-7);
        Expect.Close([0, 0, 0], result.Excess);
    }

    [Fact]
    public void A_crop_that_can_move_makes_way_for_one_that_would_have_to_pass_its_limit()
    {
        var problem = new AllocationProblem(
            [10, 10],
            [
                [1, 1],
                [1, 0],
            ],
            [1, 1]
        )
        {
            Capacity = [10, 10],
            Limit =
            [
                [10, 0],
                [10, 10],
            ],
        };
        Expect.Close([10, 0, 0, 10], Solve(problem, WhenInfeasible.Relax).Values.SelectMany(column => column), 1e-7);
    }

    [Fact]
    public void Crops_with_the_same_prior_fall_short_by_the_same_share() =>
        Expect.Close(
            [15, 5],
            Solve(
                new(
                    [30, 10],
                    [
                        [1, 1],
                        [9, 9],
                    ],
                    [1, 1]
                )
                {
                    Capacity = [10, 10],
                },
                WhenInfeasible.Shortfall
            ).Unplaced,
            1e-7
        );

    [Fact]
    public void Crops_that_each_fit_alone_but_not_together_are_named_within_a_few_passes()
    {
        var problem = new AllocationProblem(
            [7, 7, 7],
            [
                [1, 1],
                [1, 1],
                [1, 1],
            ],
            [1, 1]
        )
        {
            Capacity = [10, 100],
            Limit =
            [
                [9, 0],
                [9, 9],
                [9, 0],
            ],
        };
        var result = Solve(problem, WhenInfeasible.Fail);
        Assert.Equal([0, 2], result.Infeasibility.Totals);
        Expect.Close(4, result.Infeasibility.Missing);
        Assert.InRange(result.Passes, 0, 15);
    }

    [Fact]
    public void Totals_that_fit_but_for_rounding_are_feasible()
    {
        var problem = new AllocationProblem(
            [30.0000003],
            [
                [1, 2, 3],
            ],
            [1, 1, 1]
        )
        {
            Capacity = [10, 10, 10],
        };
        Assert.Equal(AllocationStatus.Solved, new Allocator(problem, 1e-7, Workers.One).Solve(WhenInfeasible.Fail).Status);
    }

    [Fact]
    public void A_total_a_hair_over_the_ceiling_is_met_within_the_tolerance_however_small_one_crop_is()
    {
        var problem = new AllocationProblem(
            [100, 1e-6],
            [
                [1, 1],
                [0, 0],
            ],
            [1, 1]
        )
        {
            Ceiling = [50, 50],
        };
        var result = new Allocator(problem, 1e-7, Workers.One).Solve(WhenInfeasible.Relax);
        Expect.Close([1, 1], result.Values.Select((column, j) => column.Sum() / problem.Totals[j]), 1e-7);
    }

    private static AllocationResult Solve(AllocationProblem problem, WhenInfeasible policy) =>
        new Allocator(problem, 1e-9, Workers.One).Solve(policy);
}
