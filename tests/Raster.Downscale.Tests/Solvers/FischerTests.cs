using CsCheck;
using Raster.Downscale.Benchmarks;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Tests.Solvers;

public class FischerTests
{
    [Fact]
    public void Agrees_with_the_papers_own_steps() =>
        Expect.ForAll(
            Gen.Select(Gen.Int, Gen.Int[20, 80], Gen.Int[2, 6], Gen.Bool),
            draw =>
            {
                var (targets, prior, yields, land) = BalanceBenchmark.Problem(cells: draw.Item2, crops: draw.Item3, seed: draw.Item1);
                if (draw.Item4)
                    targets[^1] = double.NaN;
                var ours = new LandBalancer(targets, prior, yields, land, 1e-10, Workers.One).Solve().Values;
                Expect.Close(
                    PlainFischer.Solve(targets, prior, yields, land, 1e-10).Areas.SelectMany(column => column),
                    ours.SelectMany(column => column),
                    1e-5
                );
            },
            count: 40
        );

    /// <summary>Section 2.2 of the paper, through the public API.</summary>
    [Fact]
    public void Flows_between_zones_meet_their_departures_and_arrivals()
    {
        // Nobody stays, so with these margins x12 = t fixes the rest, and x12 x23 x31 = x13 x32 x21 gives t.
        double[,] willingness =
        {
            { 0, 1, 1 },
            { 1, 0, 1 },
            { 1, 1, 0 },
        };
        var problem = new BalancingProblem(willingness, Totals: [30, 40, 50]) { Capacity = [30, 40, 50], Fill = true };

        var flows = Balancer.Solve(problem).Values;

        Expect.Close([0, 10, 20, 10, 0, 30, 20, 30, 0], flows.Cast<double>(), 1e-6);
    }

    /// <summary>Section 2.3 of the paper, through the public API.</summary>
    [Fact]
    public void Counted_transitions_become_a_doubly_stochastic_matrix()
    {
        // Scaling keeps the cross ratio 9 x 8 / (1 x 2) = 36, so the diagonal is 6/7.
        double[,] counts =
        {
            { 9, 1 },
            { 2, 8 },
        };
        var problem = new BalancingProblem(counts, Totals: [1, 1]) { Capacity = [1, 1], Fill = true };

        var chain = Balancer.Solve(problem).Values;

        Expect.Close([6.0 / 7, 1.0 / 7, 1.0 / 7, 6.0 / 7], chain.Cast<double>(), 1e-6);
    }
}
