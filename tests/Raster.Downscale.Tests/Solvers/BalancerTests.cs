using System.Text.Json;
using CsCheck;
using Raster.Downscale.Solvers;

namespace Raster.Downscale.Tests.Solvers;

public class BalancerTests(Xunit.Abstractions.ITestOutputHelper log)
{
    /// <summary>Problems built backwards from chosen multipliers, so that their optimum is known from the formula alone.</summary>
    private static readonly Gen<(BalancingProblem Problem, double[,] Optimum)> Solved = Gen.Select(
        Gen.Int,
        Gen.Int[1, 60],
        Gen.Int[1, 9],
        Gen.Bool,
        Gen.Bool,
        Gen.Bool,
        Gen.Enum<Weighting>(),
        FromMultipliers
    );

    [CasesTheory]
    [InlineData("roomy")]
    [InlineData("tight")]
    [InlineData("limits")]
    [InlineData("shares")]
    [InlineData("yields")]
    public void Reaches_the_reference_optimum_in_at_most_30_passes(string name)
    {
        var json = JsonElement.Parse(File.ReadAllText($"{Checkout.Cases}/kernel/{name}.json"));
        double[,] Read(string field) =>
            json.GetProperty(field).Deserialize<double[][]>() is { } rows
                ? Matrix(rows.Length, rows[0].Length, (i, j) => rows[i][j])
                : null;
        var problem = new BalancingProblem(Read("prior"), json.GetProperty("totals").Deserialize<double[]>())
        {
            Capacity = json.GetProperty("capacity").Deserialize<double[]>(),
            Limit = Read("limit"),
            Coefficients = Read("yield"),
            Fill = json.GetProperty("fill").GetBoolean(),
            Weighting = Enum.Parse<Weighting>(json.GetProperty("weighting").GetString(), ignoreCase: true),
        };

        var result = Balancer.Solve(problem);

        var distance = Distance(Read("expected"), result.Values);
        log.WriteLine($"{name}: {result.Passes} passes, constraints to {result.Error:0.0e0}, {distance:0.0e0} from the reference");
        Assert.InRange(result.Passes, 1, 30);
        Assert.InRange(distance, 0, 1e-6);
        AssertConstraints(problem, result.Values, 1e-7);
    }

    [Fact]
    public void A_full_row_pushes_its_overflow_to_the_others()
    {
        // Unbounded, the rows would get 6, 2 and 4. The first holds 3, and the rest is shared 1 to 2.
        var result = Balancer.Solve(
            new BalancingProblem(
                new double[,]
                {
                    { 3 },
                    { 1 },
                    { 2 },
                },
                [12]
            )
            {
                Capacity = [3, 100, 100],
            }
        );
        Expect.Close([3, 3, 6], result.Values.Cast<double>(), 1e-6);
    }

    [Fact]
    public void Filled_rows_keep_the_cross_ratio_of_the_prior()
    {
        // x11 x22 / (x12 x21) = 4 with all margins 1 gives x11 = 2/3.
        var result = Balancer.Solve(
            new BalancingProblem(
                new double[,]
                {
                    { 4, 1 },
                    { 1, 1 },
                },
                [1, 1]
            )
            {
                Capacity = [1, 1],
                Fill = true,
            }
        );
        Expect.Close([2.0 / 3, 1.0 / 3, 1.0 / 3, 2.0 / 3], result.Values.Cast<double>(), 1e-6);
    }

    [Fact]
    public void Finds_the_optimum_and_keeps_every_constraint() =>
        Expect.ForAll(
            Solved,
            known =>
            {
                var result = Balancer.Solve(known.Problem, new BalancingOptions { Tolerance = 1e-10 });
                AssertConstraints(known.Problem, result.Values, 1e-10);
                Assert.InRange(Distance(known.Optimum, result.Values), 0, 1e-6);
            },
            count: 500
        );

    [Fact]
    public void The_order_of_the_rows_does_not_matter() => Expect.ForAll(Solved, known =>
        {
            var (problem, options) = (known.Problem, new BalancingOptions { Tolerance = 1e-10 });
            var order = Enumerable.Range(0, problem.Capacity.Length).ToArray();
            new Random(1).Shuffle(order);
            double[,] Shuffled(double[,] matrix) =>
                matrix is null ? null : Matrix(order.Length, problem.Totals.Length, (i, j) => matrix[order[i], j]);

            var shuffled = Balancer.Solve(
                problem with
                {
                    Prior = Shuffled(problem.Prior),
                    Limit = Shuffled(problem.Limit),
                    Coefficients = Shuffled(problem.Coefficients),
                    Capacity = [.. order.Select(i => problem.Capacity[i])],
                },
                options
            );

            Assert.InRange(Distance(Shuffled(Balancer.Solve(problem, options).Values), shuffled.Values), 0, 1e-7);
        });

    [Theory]
    [InlineData(Weighting.Area)]
    [InlineData(Weighting.Shares)]
    public void The_bits_do_not_depend_on_the_threads(Weighting weighting)
    {
        var (problem, _) = FromMultipliers(5, rows: 9001, columns: 7, fill: false, limits: true, yields: false, weighting);
        double[] On(int threads) => [.. Balancer.Solve(problem, new BalancingOptions { Threads = threads }).Values.Cast<double>()];
        Assert.Equal(On(1), On(5));
    }

    [Fact]
    public void A_prior_spanning_300_orders_of_magnitude_is_no_trouble()
    {
        var result = Balancer.Solve(
            new BalancingProblem(
                new double[,]
                {
                    { 1 },
                    { 1e-300 },
                    { 3e-300 },
                },
                [5]
            )
            {
                Capacity = [1, 10, 10],
            }
        );
        Expect.Close([1, 1, 3], result.Values.Cast<double>(), 1e-6);
    }

    [Fact]
    public void Unreachable_totals_are_proved_so()
    {
        // Two hectares at a yield of at most 3 cannot give 7.
        var problem = new BalancingProblem(
            new double[,]
            {
                { 1, 1 },
                { 1, 1 },
            },
            [7, 0.1]
        )
        {
            Capacity = [1, 1],
            Coefficients = new double[,]
            {
                { 3, 1 },
                { 2, 1 },
            },
        };
        Assert.True(Assert.Throws<BalancingException>(() => Balancer.Solve(problem)).Infeasible);
    }

    [Fact]
    public void Running_out_of_passes_is_a_failure()
    {
        var problem = new BalancingProblem(
            new double[,]
            {
                { 1000, 1 },
                { 1, 1 },
            },
            [1, 1]
        )
        {
            Capacity = [1, 1],
            Fill = true,
        };
        Assert.False(Assert.Throws<BalancingException>(() => Balancer.Solve(problem, new BalancingOptions { MaxPasses = 1 })).Infeasible);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_prior_must_be_a_finite_number_of_at_least_0(double value) =>
        Assert.Throws<ArgumentException>(() =>
            Balancer.Solve(
                new BalancingProblem(
                    new[,]
                    {
                        { 1 },
                        { value },
                    },
                    [1]
                )
            )
        );

    private static (BalancingProblem, double[,]) FromMultipliers(
        int seed,
        int rows,
        int columns,
        bool fill,
        bool limits,
        bool yields,
        Weighting weighting
    )
    {
        var random = new Random(seed);
        double Draw(double low, double high) => low + ((high - low) * random.NextDouble());
        var size = Enumerable.Range(0, columns).Select(_ => Math.Pow(10, Draw(0, 4))).ToArray();
        var x = Matrix(rows, columns, (i, j) => i > 0 && Draw(0, 1) < 0.3 ? 0 : size[j] * Math.Pow(10, Draw(-3, 0)));
        var d = Matrix(rows, columns, (_, _) => yields ? Draw(0.5, 3) : 1);
        var totals = Enumerable.Range(0, columns).Select(j => Enumerable.Range(0, rows).Sum(i => d[i, j] * x[i, j])).ToArray();
        var c = Array.ConvertAll(totals, total => weighting == Weighting.Shares ? total / totals.Max() : 1);

        var mu = Array.ConvertAll(c, weight => Draw(-1, 1) / weight);
        var lambda = Enumerable.Range(0, rows).Select(_ => fill ? Draw(-3, 3) : Math.Max(0, Draw(-3, 3))).ToArray();
        var pressed = Matrix(rows, columns, (i, _) => limits && i > 0 && Draw(0, 1) < 0.2 ? Draw(1.1, 3) : 1);
        var prior = Matrix(rows, columns, (i, j) => pressed[i, j] * x[i, j] * Math.Exp(-c[j] * ((d[i, j] * mu[j]) - lambda[i])));
        return (
            new BalancingProblem(prior, totals)
            {
                Capacity =
                [
                    .. lambda.Select(
                        (price, i) => Enumerable.Range(0, columns).Sum(j => x[i, j]) * (fill || price > 0 ? 1 : Draw(1.01, 2))
                    ),
                ],
                Limit = limits ? Matrix(rows, columns, (i, j) => x[i, j] * (pressed[i, j] > 1 ? 1 : Draw(1.01, 3))) : null,
                Coefficients = yields ? d : null,
                Fill = fill,
                Weighting = weighting,
            },
            x
        );
    }

    private static void AssertConstraints(BalancingProblem problem, double[,] x, double tolerance)
    {
        int[] rows = [.. Enumerable.Range(0, x.GetLength(0))],
            columns = [.. Enumerable.Range(0, x.GetLength(1))];
        foreach (var j in columns)
        {
            Assert.InRange(
                rows.Sum(i => x[i, j] * (problem.Coefficients?[i, j] ?? 1)) / problem.Totals[j],
                1 - (1.001 * tolerance),
                1 + (1.001 * tolerance)
            );
        }

        foreach (var i in rows)
        {
            Assert.InRange(
                columns.Sum(j => x[i, j]),
                problem.Fill ? problem.Capacity[i] * (1 - 1e-12) : 0,
                problem.Capacity[i] * (1 + 1e-12)
            );
            Assert.All(columns, j => Assert.InRange(x[i, j], 0, problem.Prior[i, j] == 0 ? 0 : problem.Limit?[i, j] ?? double.MaxValue));
        }
    }

    /// <summary>The largest, over the columns, of the summed differences as a share of the column's sum.</summary>
    private static double Distance(double[,] expected, double[,] actual) =>
        Enumerable
            .Range(0, expected.GetLength(1))
            .Max(j =>
                Enumerable.Range(0, expected.GetLength(0)).Sum(i => Math.Abs(expected[i, j] - actual[i, j]))
                / Enumerable.Range(0, expected.GetLength(0)).Sum(i => expected[i, j])
            );

    private static double[,] Matrix(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new double[rows, columns];
        for (var at = 0; at < matrix.Length; at++)
            matrix[at / columns, at % columns] = entry(at / columns, at % columns);
        return matrix;
    }
}
