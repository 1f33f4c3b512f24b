using System.Diagnostics;
using Raster.Downscale.Common;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Benchmarks;

/// <summary>Times the allocator on one large, seeded, synthetic zone, on one thread and on all.</summary>
internal static class KernelBenchmark
{
    private const int Rows = 95_000,
        Columns = 28,
        Repeats = 5;

    public static void Run()
    {
        Console.WriteLine($"{Rows:N0} pieces x {Columns} keys to 1e-7; median of {Repeats}");
        Report("capacity 0.1% above the totals", Problem(Rows, room: 1.001, limits: false));
        var limited = Problem(Rows, room: 1.15, limits: true);
        Report("limits, share weighting", limited with { Weights = limited.Totals });
        Report("limits, capacity 20% short, relaxed", Problem(Rows, room: 0.8, limits: true));
    }

    public static AllocationProblem Problem(int rows, double room, bool limits)
    {
        var random = new Random(1);
        double[] Draw(int count, Func<double, double> shape) => [.. Enumerable.Range(0, count).Select(_ => shape(random.NextDouble()))];
        var totals = Draw(Columns, u => Math.Pow(10, 4 + (3 * u)));
        var weights = Draw(rows, u => 0.1 + u);
        var factor = room * totals.Sum() / weights.Sum();
        return new AllocationProblem(totals, [.. totals.Select(_ => Draw(rows, u => u < 0.3 ? 0 : Math.Pow(10, -4 * u)))], weights)
        {
            Capacity = Array.ConvertAll(weights, weight => weight * factor),
            Limit = limits ? [.. totals.Select(total => Draw(rows, u => 12 * u * total / rows))] : null,
        };
    }

    private static void Report(string name, AllocationProblem problem)
    {
        foreach (var threads in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            var runs = Enumerable
                .Range(0, Repeats)
                .Select(_ =>
                {
                    var clock = Stopwatch.StartNew();
                    var result = new Allocator(problem, 1e-7, new Workers(threads)).Solve(WhenInfeasible.Relax);
                    return (clock.Elapsed.TotalSeconds, result.Status, result.Passes);
                })
                .Order()
                .ToList();
            var (seconds, status, passes) = runs[Repeats / 2];
            Console.WriteLine($"  {name,-38}{Words.Count(threads, "thread"),-11}{seconds,6:0.00} s{passes,4} passes  {status}");
        }
    }
}
