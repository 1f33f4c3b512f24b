using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.Json;
using Raster.Downscale.Common;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Benchmarks;

/// <summary>Our side of the comparisons in scripts/peers. Each prints its figures as JSON.</summary>
internal static class PeerBenchmarks
{
    /// <summary>Solves the arrays in a folder through the public call, with its checks and copies.</summary>
    public static void Solve(string folder, bool isFilled, int threads)
    {
        double[] Read(string name) => [.. MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Combine(folder, name)))];
        var (totals, capacity) = (Read("totals"), Read("capacity"));
        double[,] Matrix(string name)
        {
            var matrix = new double[capacity.Length, totals.Length];
            Buffer.BlockCopy(Read(name), 0, matrix, 0, 8 * matrix.Length);
            return matrix;
        }

        var problem = new BalancingProblem(Matrix("prior"), totals)
        {
            Capacity = capacity,
            Fill = isFilled,
            Limit = isFilled ? null : Matrix("limit"),
            Weighting = isFilled ? Weighting.Area : Weighting.Shares,
        };
        var options = new BalancingOptions { Threads = threads };
        var (seconds, result) = (Least(() => Balancer.Solve(problem, options)), Balancer.Solve(problem, options));

        var answer = new byte[8 * result.Values.Length];
        Buffer.BlockCopy(result.Values, 0, answer, 0, answer.Length);
        File.WriteAllBytes(Path.Combine(folder, "answer"), answer);
        Print(new { seconds, passes = result.Passes });
    }

    /// <summary>A pass with no Hessian over full rows, beside a vectorised sum of as many bytes as it reads.</summary>
    public static void Stream(int threads)
    {
        const int Rows = 4_000_000,
            Columns = 28,
            Part = 1 << 16;
        var (random, workers) = (new Random(1), new Workers(threads));
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => 0.1 + random.NextDouble())];
        var problem = new KernelProblem(
            Margins.ByColumn(Rows, Columns),
            Draw(Columns),
            [.. Enumerable.Range(0, Columns).Select(_ => Draw(Rows))]
        )
        {
            Caps = new RowCaps(Draw(Rows), [.. Enumerable.Repeat(true, Rows)]),
        };
        var rows = new PackedRows(Chunks.One(problem), problem, new Scales(Chunks.One(problem), problem, workers), workers);
        var (multipliers, plain) = (Draw(Columns), Draw(Rows * (Columns + 2)));

        var (pass, stream) = InTurn(
            () => rows.Pass(multipliers, withHessian: false),
            () => workers.Map(plain.Length / Part, part => TensorPrimitives.Sum<double>(plain.AsSpan(part * Part, Part))),
            rounds: 51
        );
        Print(
            new
            {
                megabytes = 8e-6 * plain.Length,
                pass,
                stream,
                apart = Math.Abs((rows.Pass(multipliers, withHessian: false)[0].Totals.Sum() / problem.Caps.Capacity!.Sum()) - 1),
            }
        );
    }

    /// <summary>A tight zone through the allocator, from its columns to its answer.</summary>
    public static void Threads()
    {
        var problem = KernelBenchmark.Problem(rows: 1_000_000, room: 1.001, limits: false);
        double[][] Solve(int threads) => new Allocator(problem, 1e-7, new Workers(threads)).Solve(WhenInfeasible.Fail).Values!;
        var (one, two) = InTurn(() => Solve(1), () => Solve(2), rounds: 11);
        Print(
            new
            {
                one,
                two,
                apart = Solve(1).Zip(Solve(2)).Count(column => !column.First.SequenceEqual(column.Second)),
            }
        );
    }

    /// <summary>Cuts every so many zones on one thread, as the peer does, and writes each one's sum of covered fractions.</summary>
    public static void Cover(string path, int every, string answer)
    {
        using var workspace = new Workspace(Environment.CurrentDirectory, Workers.One, long.MaxValue, null);
        var grid = new Grid(Projections.Parse(new Text("EPSG:4326", default)), -75, 6, 1 / 120.0, 1 / 120.0, 47 * 120, 41 * 120);
        var zones = ZoneFile
            .Read(
                "zones",
                new ZoneSettings { Path = new Text(Path.GetFullPath(path), default), Id = [new Text("muni_code", default)] },
                workspace
            )
            .In(grid.Crs, workspace)
            .Zones;
        Pieces Cut() =>
            new(
                grid,
                [.. zones.Where((_, index) => index % every == 0).Select(zone => ShapeProjection.InCells(zone.Shape, grid))],
                Workers.One
            );

        File.WriteAllBytes(answer, MemoryMarshal.AsBytes(Cut().CellsInside.AsSpan()));
        Print(new { seconds = Least(Cut) });
    }

    /// <summary>The least of three, after a warm-up.</summary>
    private static double Least(Func<object> work)
    {
        var (times, all) = (new List<double>(), Stopwatch.StartNew());
        while (times.Count < 4 || all.Elapsed.TotalSeconds < 1.5)
            times.Add(Seconds(work));
        return times.TakeLast(3).Min();
    }

    /// <summary>Each side's median, after a warm-up. Taken in turn, a busy host slows both alike.</summary>
    private static (double First, double Second) InTurn(Func<object> first, Func<object> second, int rounds)
    {
        _ = (Least(first), Least(second));
        var times = Enumerable.Range(0, rounds).Select(_ => (First: Seconds(first), Second: Seconds(second))).ToList();
        return (
            times.Select(pair => pair.First).Order().ElementAt(rounds / 2),
            times.Select(pair => pair.Second).Order().ElementAt(rounds / 2)
        );
    }

    private static double Seconds(Func<object> work)
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }

    private static void Print(object figures) => Console.WriteLine(JsonSerializer.Serialize(figures));
}
