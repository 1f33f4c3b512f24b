using Raster.Downscale.Solvers.Fitting;
using Raster.Downscale.Solvers.Interpolation;
using Xunit.Abstractions;

namespace Raster.Downscale.Tests.Solvers;

using Support = Downscale.Solvers.Interpolation.Support;

/// <summary>Simulations on the unit square, drawn from the model's equations with dense matrices and fixed-point iteration.</summary>
public class InterpolationTests(ITestOutputHelper output)
{
    private static readonly Scale Plain = new(null, 0);

    [Fact]
    public void Known_parameters_are_recovered_and_intervals_cover_the_truth_as_often_as_they_claim()
    {
        // q0 = 0.6 w q0 + 0.4 (1 + 3 x0), and q1 = 0.3 w q1 + 0.7 (-2 + 2 x1 + 0.5 q0); then 1.5 x2 is added to the second.
        Parameter[] parameters =
        [
            new(0, Effect.Intercept),
            new(0, Effect.Covariate, 0),
            new(0, Effect.Neighbours),
            new(1, Effect.Intercept),
            new(1, Effect.Covariate, 1),
            new(1, Effect.Variable, 0),
            new(1, Effect.Neighbours),
            new(1, Effect.Local, 2),
        ];
        double[] truth = [1, 3, 0.6, -2, 2, 0.5, 0.3, 1.5];
        var runs = new Workers(2).Map(60, seed =>
        {
            var random = new Random(seed);
            Site[] sites = Sites(random, 190, covariates: 3),
                stations = sites[..150];
            var network = new Network(new Evidence(Array.ConvertAll(stations, Support.Station), stations.Length, 1, []), 8);
            var weights = Array.ConvertAll(sites, site => network.WeightsAt(site.At));
            double[][] q = [new double[sites.Length], new double[sites.Length]];
            for (var round = 0; round < 60; round++)
            {
                q[0] =
                [
                    .. sites.Select(
                        (site, s) => (0.6 * weights[s].Sum(own => own.Weight * q[0][own.Station])) + (0.4 * (1 + (3 * site.Covariates[0])))
                    ),
                ];
                q[1] =
                [
                    .. sites.Select(
                        (site, s) =>
                            (0.3 * weights[s].Sum(own => own.Weight * q[1][own.Station]))
                            + (0.7 * (-2 + (2 * site.Covariates[1]) + (0.5 * q[0][s])))
                    ),
                ];
            }
            double[] shared = Errors(random, sites, 0.08),
                second = Errors(random, sites, 0.08);
            double[][] values =
            [
                [.. sites.Select((_, s) => q[0][s] + (0.5 * shared[s]) + (0.25 * Normal(random)))],
                [
                    .. sites.Select(
                        (site, s) => q[1][s] + (1.5 * site.Covariates[2]) + (0.3 * shared[s]) + (0.4 * second[s]) + (0.25 * Normal(random))
                    ),
                ],
            ];

            var model = Fit(stations, values, parameters, isObserved: (s, k) => s % 4 != k);
            var predictions = new Predictor(model, Workers.One).At(sites[150..]);
            return (
                Estimates: Estimates.OfTrend(model).ToArray(),
                model.Covariance,
                Units: model.State.Scales.Select(scale => scale.Unit).ToArray(),
                Covered: predictions
                    .SelectMany((own, s) => own.Select((one, k) => Math.Abs(one.Value - values[k][150 + s]) <= 1.96 * one.Error ? 1.0 : 0))
                    .Average()
            );
        });

        Expect.Close(truth, truth.Select((_, p) => runs.Average(run => run.Estimates[p].Value)), 0.05);
        Expect.Close(
            [0.3125, 0.3125],
            [.. Enumerable.Range(0, 2).Select(k => runs.Average(run => run.Covariance.Times(run.Units).VarianceOf(k)))],
            0.03
        );
        Expect.Close(
            0.15,
            runs.Average(run =>
                run.Covariance.Times(run.Units) is var own ? own.Nugget[1] + own.Structures.Sum(structure => structure.Sill[1]) : 0
            ),
            0.03
        );
        var (ofParameters, ofValues) = (
            runs.Average(run => run.Estimates.Select((own, p) => Math.Abs(own.Value - truth[p]) <= 1.96 * own.Error ? 1.0 : 0).Average()),
            runs.Average(run => run.Covered)
        );
        output.WriteLine($"Covered: {ofParameters:P1} of parameters, {ofValues:P1} of held-out values.");
        Assert.InRange(ofParameters, 0.90, 0.98);
        Assert.InRange(ofValues, 0.90, 0.98);
    }

    [Fact]
    public void A_range_a_direction_and_a_box_cox_power_are_recovered()
    {
        var random = new Random(1);
        var sites = Sites(random, 700, covariates: 1);

        // Three times as far from south-west to north-east as across.
        var turned = Array.ConvertAll(sites, site =>
            site with
            {
                At = new Position((site.At.X + site.At.Y) / Math.Sqrt(6), (site.At.X - site.At.Y) * Math.Sqrt(1.5), 0),
            }
        );
        double[] values =
        [
            .. Errors(random, turned, 0.06).Zip(sites, (error, site) => Math.Pow(1 + (0.5 * (8 + (2 * site.Covariates[0]) + error)), 2)),
        ];
        var model = Fit(
            sites,
            [values],
            [new(0, Effect.Intercept), new(0, Effect.Covariate, 0), new(0, Effect.Power)],
            scale: new Scale(1, 0)
        );

        var errors = Estimates.OfErrors(model).ToDictionary(own => own.Name, own => (own.Value, own.Error));
        var power = Estimates.OfTrend(model).Last();
        foreach (
            var (truth, (value, error)) in new[]
            {
                (0.06, errors["range"]),
                (3, errors["anisotropy"]),
                (45, errors["direction"]),
                (0.5, (power.Value, power.Error)),
            }
        )
        {
            Assert.InRange(value, truth - (2.5 * error), truth + (2.5 * error));
            Assert.InRange(error, 0, 0.3 * truth);
        }
    }

    [Fact]
    public void A_covariates_known_error_takes_the_bias_out_of_its_effect()
    {
        var runs = new Workers(2).Map(120, seed =>
        {
            var random = new Random(seed);
            var sites = Sites(random, 200, covariates: 1);
            double[] values = [.. Errors(random, sites, 0.1).Zip(sites, (error, site) => (2 * site.Covariates[0]) + error)];
            var noisy = Array.ConvertAll(sites, site => site with { Covariates = [site.Covariates[0] + (0.5 * Normal(random))] });
            return (seed < 20 ? new[] { 0.5, 0 } : [0.5])
                .Select(error =>
                    Estimates
                        .OfTrend(Fit(noisy, [values], [new(0, Effect.Intercept), new(0, Effect.Local, 0)], covariateError: error))
                        .Last()
                )
                .ToArray();
        });

        // Left alone, the effect shrinks by the reliability, 1 / 1.25.
        Expect.Close([1.6, 2], [runs[..20].Average(run => run[1].Value), runs.Average(run => run[0].Value)], 0.03);
        Assert.InRange(runs.Average(run => Math.Abs(run[0].Value - 2) <= 1.96 * run[0].Error ? 1.0 : 0), 0.88, 1);
    }

    [Fact]
    public void Effects_between_variables_are_held_to_a_contraction()
    {
        var random = new Random(2);
        var sites = Sites(random, 80, covariates: 2);
        double[][] values =
        [
            [.. sites.Select(site => site.Covariates[0] + (3 * Normal(random)))],
            [.. sites.Select(site => site.Covariates[0] + (0.05 * Normal(random)))],
        ];
        var model = Fit(
            sites,
            values,
            [new(0, Effect.Intercept), new(0, Effect.Covariate, 0), new(1, Effect.Intercept), new(1, Effect.Variable, 0)]
        );
        Expect.Close(TrendFitter.Strongest, model.State.Values[^1]);
        Assert.Equal(double.NaN, model.Errors[^1]);
    }

    [Fact]
    public void The_likelihoods_gradient_is_its_slope()
    {
        var random = new Random(3);
        var sites = Sites(random, 90, covariates: 0);
        Support[] supports = [.. sites[..84].Select(Support.Station), new(sites[84..], [0.1, 0.1, 0.2, 0.2, 0.2, 0.2], 0.05)];
        var evidence = Evidence.Ordered(
            supports,
            84,
            2,
            supports.SelectMany((_, s) => Enumerable.Range(0, 2).Where(k => s % 5 != k).Select(k => new Observation(s, k, 0)))
        );
        foreach (var shape in Enum.GetValues<CorrelationShape>())
        {
            var form = new CovarianceForm([1, 2], 1, 2) { Shape = shape, HasDirection = true };
            var loss = new CovarianceLoss(
                new Conditioning(evidence, true, Workers.One),
                form,
                Array.ConvertAll(evidence.All, _ => Normal(random)),
                new double[evidence.All.Length],
                Workers.One
            );
            double[] at = [0.5, 0.1, 0.4, 0.6, -0.2, 0.5, 0.3, 0.2, 0.4, -2, -1, 0.2, -0.3],
                gradient = new double[at.Length];
            loss.At(at, gradient);
            double Moved(int p, double by) =>
                loss.At([.. at.Select((number, other) => other == p ? number + by : number)], new double[at.Length]);
            Expect.Close(at.Select((_, p) => (Moved(p, 1e-6) - Moved(p, -1e-6)) / 2e-6), gradient, 1e-5);
        }
    }

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    private static Site[] Sites(Random random, int count, int covariates) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => new Site(
                    new Position(random.NextDouble(), random.NextDouble(), 0),
                    [.. Enumerable.Range(0, covariates).Select(_ => Normal(random))]
                )),
        ];

    /// <summary>A field of variance 1 whose correlation is exp(-distance / range).</summary>
    private static double[] Errors(Random random, Site[] sites, double range)
    {
        double[] matrix =
            [.. sites.SelectMany(row => sites.Select(column => Math.Exp(-Math.Sqrt(row.At.SquaredDistanceTo(column.At)) / range)))],
            draws = Array.ConvertAll(sites, _ => Normal(random));
        Cholesky.Of(matrix, sites.Length);
        return [.. sites.Select((_, i) => Enumerable.Range(0, i + 1).Sum(j => matrix[(i * sites.Length) + j] * draws[j]))];
    }

    private static FittedModel Fit(
        Site[] stations,
        double[][] values,
        Parameter[] parameters,
        Func<int, int, bool> isObserved = null,
        Scale scale = null,
        double covariateError = 0
    )
    {
        var observations = stations
            .SelectMany((_, s) => values.Select((own, k) => new Observation(s, k, own[s])))
            .Where(own => isObserved?.Invoke(own.Support, own.Variable) ?? true)
            .ToList();
        var form = new ModelForm(
            parameters,
            [
                .. values.Select(
                    (_, k) => (scale ?? Plain).FittedTo([.. observations.Where(own => own.Variable == k).Select(own => own.Value)])
                ),
            ],
            [.. stations[0].Covariates.Select(_ => new CovariateScale(0, 1, covariateError))]
        );
        return new Estimator(
            form,
            Evidence.Ordered(Array.ConvertAll(stations, Support.Station), stations.Length, values.Length, observations),
            Workers.One
        ).Fit();
    }
}
