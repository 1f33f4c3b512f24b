using CsCheck;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Tests.Solvers;

public class AllocatorTests
{
    private static readonly Gen<AllocationProblem> Problems = Gen.Select(
        Gen.Int,
        Gen.Int[1, 14],
        Gen.Int[1, 5],
        Expect.AnyOf(0.3, 0.9, 1, 1.1, 2, 4),
        Gen.Bool,
        Gen.Bool,
        Gen.Enum<Weighting>(),
        (seed, rows, columns, room, limits, ceiling, weighting) =>
        {
            var random = new Random(seed);
            double[] Draw(int count, double zeros, double scale) =>
                [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < zeros ? 0 : scale * (0.01 + random.NextDouble()))];
            double[] totals = Draw(columns, 0, 100),
                weights = Draw(rows, 0, 1);
            var capacity = Array.ConvertAll(weights, weight => weight / weights.Sum() * totals.Sum() * room);
            return new AllocationProblem(
                totals,
                [.. totals.Select(_ => Draw(rows, 0.3, 1).Select(value => Math.Pow(value, 4)).ToArray())],
                Draw(rows, 0, 1)
            )
            {
                Capacity = capacity,
                Limit = limits ? [.. totals.Select(total => Draw(rows, 0.1, 5 * total / rows))] : null,
                Ceiling = ceiling ? [.. capacity.Zip(Draw(rows, 0.2, 2 * totals.Sum() / rows), (own, more) => own + more)] : null,
                Weighting = weighting,
            };
        }
    );

    [Fact]
    public void Relax_meets_every_total_and_breaks_each_cap_by_the_least_amount() =>
        Expect.ForAll(
            Problems,
            problem =>
            {
                var (result, least) = (Solve(problem, WhenInfeasible.Relax), PlainFlow.LeastBreach(problem, relax: true));
                Assert.Equal(least.OverCeiling > 1e-6, result.Status == AllocationStatus.Infeasible);
                if (result.Status == AllocationStatus.Infeasible)
                    return;

                var breach = BreachOf(problem, result.Values);
                Expect.Close(problem.Totals, result.Values.Select(column => column.Sum()), 1e-8);
                Expect.Close(
                    [least.OnZeroPrior, least.OverLimit, least.OverCapacity, 0],
                    [breach.OnZeroPrior, breach.OverLimit, breach.OverCapacity, breach.OverCeiling],
                    1e-5
                );
            },
            count: 600
        );

    [Fact]
    public void Shortfall_keeps_every_cap_and_places_the_most_that_fits() =>
        Expect.ForAll(
            Problems,
            problem =>
            {
                var result = Solve(problem, WhenInfeasible.Shortfall);
                var breach = BreachOf(problem, result.Values);
                Assert.InRange(breach.OnZeroPrior + breach.OverLimit + breach.OverCapacity, 0, 1e-10);
                Expect.Close(PlainFlow.LeastBreach(problem, relax: false).OverCeiling, result.Unplaced?.Sum() ?? 0, 1e-5);
                Expect.Close(problem.Totals, result.Values.Select((column, j) => column.Sum() + (result.Unplaced?[j] ?? 0)), 1e-8);
            },
            count: 600
        );

    [Fact]
    public void A_feasible_zone_has_one_answer_under_every_policy_and_it_is_optimal()
    {
        var feasible = 0;
        Expect.ForAll(
            Problems,
            problem =>
            {
                var strict = Solve(problem, WhenInfeasible.Fail);
                Assert.Equal(PlainFlow.LeastBreach(problem, relax: false).OverCeiling < 1e-9, strict.Status == AllocationStatus.Solved);
                if (strict.Status != AllocationStatus.Solved)
                    return;
                feasible++;
                Assert.Equal(strict.Values, Solve(problem, WhenInfeasible.Relax).Values);
                Assert.Equal(strict.Values, Solve(problem, WhenInfeasible.Shortfall).Values);
                AssertNoExchangeImproves(problem, strict.Values);
            },
            count: 600
        );
        Assert.InRange(feasible, 100, 500);
    }

    [Fact]
    public void Relaxed_answers_do_not_depend_on_the_order_of_the_rows() =>
        Expect.ForAll(
            Problems,
            problem =>
            {
                static double[] Back(double[] values) => values is null ? null : [.. Enumerable.Reverse(values)];
                var reversed = new AllocationProblem(problem.Totals, [.. problem.Prior.Select(Back)], Back(problem.Areas))
                {
                    Capacity = Back(problem.Capacity),
                    Ceiling = Back(problem.Ceiling),
                    Limit = problem.Limit?.Select(Back).ToArray(),
                    Weighting = problem.Weighting,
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

    [Theory]
    [InlineData(Weighting.Area)]
    [InlineData(Weighting.Shares)]
    public void The_excess_over_capacity_follows_the_prior(Weighting weighting)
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
                Weighting = weighting,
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
        Assert.Equal([0, 2], result.Misfit.Columns);
        Expect.Close(4, result.Misfit.Missing);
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

    private static Breach BreachOf(AllocationProblem problem, double[][] x)
    {
        var entries = x.SelectMany((column, j) => column.Select((value, i) => (Row: i, Column: j, Value: value))).ToList();
        double OverRows(Func<int, double> cap) =>
            entries.GroupBy(entry => entry.Row).Sum(row => Math.Max(0, row.Sum(entry => entry.Value) - cap(row.Key)));
        return new Breach(
            entries.Where(entry => problem.Prior[entry.Column][entry.Row] == 0).Sum(entry => entry.Value),
            entries.Sum(entry => Math.Max(0, entry.Value - problem.LimitOf(entry.Row, entry.Column))),
            OverRows(problem.RoomOf),
            OverRows(problem.CeilingOf)
        );
    }

    /// <summary>The optimality conditions as a network: no cycle of feasible moves has a negative marginal cost ln(x/q)/c.</summary>
    private static void AssertNoExchangeImproves(AllocationProblem problem, double[][] x)
    {
        const double Slack = 1e-6;
        var sink = problem.Columns + problem.Rows;
        var moves = new List<(int From, int To, double Cost)>();
        for (var i = 0; i < problem.Rows; i++)
        {
            for (var j = 0; j < problem.Columns; j++)
            {
                if (problem.Prior[j][i] == 0 || problem.LimitOf(i, j) == 0)
                    continue;
                var cost = Math.Log(x[j][i] / problem.Prior[j][i]) / (problem.Weighting == Weighting.Shares ? problem.Totals[j] : 1);
                moves.Add((problem.Columns + i, j, -cost));
                if (x[j][i] < problem.LimitOf(i, j) * (1 - 1e-9))
                    moves.Add((j, problem.Columns + i, cost));
            }
            moves.Add((sink, problem.Columns + i, 0));
            if (x.Sum(column => column[i]) < problem.RoomOf(i) * (1 - 1e-9))
                moves.Add((problem.Columns + i, sink, 0));
        }

        var price = new double[sink + 1];
        for (var round = 0; round <= sink; round++)
            moves.ForEach(move => price[move.To] = Math.Min(price[move.To], price[move.From] + move.Cost + Slack));
        Assert.All(moves, move => Assert.True(price[move.To] <= price[move.From] + move.Cost + Slack));
    }
}
