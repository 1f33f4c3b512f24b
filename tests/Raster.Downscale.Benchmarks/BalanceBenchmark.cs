using System.Diagnostics;
using Raster.Downscale.Common;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Benchmarks;

/// <summary>Times <c>balance</c>'s solver beside the paper's steps, on a seeded synthetic zone of the size of the paper's China.</summary>
internal static class BalanceBenchmark
{
    public static void Run()
    {
        const int Cells = 95_000,
            Crops = 28;
        var (targets, prior, yields, land) = Problem(Cells, Crops, seed: 1);
        Console.WriteLine($"balance: {Cells:N0} cells x {Crops} crops to 1e-7");

        var clock = Stopwatch.StartNew();
        var (plain, iterations) = PlainFischer.Solve(targets, prior, yields, land, 1e-7);
        Console.WriteLine($"  {"the paper's steps",-22}{"1 thread",-11}{clock.Elapsed.TotalSeconds,7:0.00} s{iterations,5} iterations");
        foreach (var threads in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            var (seconds, result) = Enumerable
                .Range(0, 5)
                .Select(_ =>
                {
                    clock.Restart();
                    var balance = new LandBalancer(targets, prior, yields, land, 1e-7, new Workers(threads)).Solve();
                    return (Seconds: clock.Elapsed.TotalSeconds, balance);
                })
                .OrderBy(run => run.Seconds)
                .ElementAt(2);
            var distance = plain
                .Zip(result.Values!, (theirs, ours) => theirs.Zip(ours, (a, b) => Math.Abs(a - b)).Sum() / theirs.Sum())
                .Max();
            Console.WriteLine(
                $"  {"the kernel",-22}{Words.Count(threads, "thread"),-11}{seconds,7:0.00} s{result.Passes,5} passes, "
                    + $"{distance:0.0e0} apart"
            );
        }
    }

    /// <summary>
    /// The targets are those of a hidden allocation, in which crops are up to 30 times more or less common than in the prior.
    /// </summary>
    public static (double[] Targets, double[][] Prior, double[][] Yields, double[] Land) Problem(int cells, int crops, int seed)
    {
        var random = new Random(seed);
        double[] Draw(int count, Func<int, double, double> shape) =>
            [.. Enumerable.Range(0, count).Select(index => shape(index, random.NextDouble()))];
        double[] land = Draw(cells, (_, u) => 100 + (5000 * u)),
            best = Draw(crops, (_, u) => Math.Pow(40, u)),
            common = Draw(crops, (_, u) => Math.Pow(30, u));
        double[][] fit = [.. best.Select((_, j) => Draw(cells, (i, u) => i % crops != j && u < 0.3 ? 0 : 0.1 + (0.9 * u)))];
        double[][] yields = [.. fit.Select((own, j) => Draw(cells, (i, u) => best[j] * own[i] * (0.7 + (0.6 * u))))];
        double[][] hidden = [.. fit.Select((own, j) => Draw(cells, (i, u) => common[j] * own[i] * own[i] * (0.5 + u)))];
        double[] sums = [.. land.Select((_, i) => hidden.Sum(column => column[i]))];
        return (
            [.. hidden.Select((column, j) => column.Select((share, i) => share / sums[i] * land[i] * yields[j][i]).Sum())],
            fit,
            yields,
            land
        );
    }
}
