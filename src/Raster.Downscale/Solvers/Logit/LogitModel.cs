using System.Collections.Concurrent;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Logit;

/// <summary>What a batch of sites lacked, by covariate.</summary>
/// <param name="Missing">How many sites had no value.</param>
/// <param name="Unseen">How many had each category that no point fell on.</param>
internal sealed record LogitGaps(long[] Missing, Dictionary<(int Covariate, double Category), long> Unseen);

/// <summary>
/// A penalised multinomial logit (Cantelaube and others, equation 4), overall and by zone. A site that lacks a covariate, or has
/// a category that no point fell on, is predicted by a fit without that covariate: filling in a value would not do, since the other
/// coefficients count on it being right. Safe on any thread.
/// </summary>
internal sealed class LogitModel(LogitSample full, LogitTuning tuning)
{
    private readonly ConcurrentDictionary<UInt128, Lazy<Variant>> _variants = [];

    /// <summary>The overall fit on all covariates.</summary>
    public RidgeFit Overall => Without(0).Overall;

    /// <summary>Null for a zone that uses the overall fit.</summary>
    public RidgeFit? FitOf(int zone) => Without(0).FitOf(zone);

    /// <summary>Writes the probabilities of the wanted sites of one zone into [class][start + site].</summary>
    public LogitGaps Predict(int zone, double[][] covariates, IEnumerable<int> sites, double[][] probabilities, int start)
    {
        var gaps = new LogitGaps(new long[covariates.Length], []);
        var own = new double[probabilities.Length];
        var known = new Dictionary<UInt128, (LogitTerms Terms, TermRow Row, double[] Coefficients)>();
        foreach (var site in sites)
        {
            var leftOut = UInt128.Zero;
            for (var c = 0; c < covariates.Length; c++)
            {
                if (double.IsNaN(covariates[c][site]))
                {
                    leftOut |= UInt128.One << c;
                    gaps.Missing[c]++;
                }
            }

            // Leave out the covariates whose category no point fell on, until a fit can encode the site.
            while (true)
            {
                if (!known.TryGetValue(leftOut, out var model))
                {
                    var variant = Without(leftOut);
                    model = (variant.Terms, variant.Terms.NewRow(), variant.CoefficientsIn(zone));
                    known[leftOut] = model;
                }
                var unseen = model.Terms.Encode(covariates, site, model.Row);
                if (unseen == 0)
                {
                    LogitLoss.Predict(model.Coefficients, model.Row, own);
                    break;
                }

                for (var c = 0; c < covariates.Length; c++)
                {
                    if (Survey.Holds(unseen, c))
                        gaps.Unseen[(c, covariates[c][site])] = gaps.Unseen.GetValueOrDefault((c, covariates[c][site])) + 1;
                }
                leftOut |= unseen;
            }
            for (var j = 0; j < own.Length; j++)
                probabilities[j][start + site] = own[j];
        }
        return gaps;
    }

    private Variant Without(UInt128 leftOut) =>
        _variants.GetOrAdd(leftOut, _ => new(() => new Variant(leftOut == 0 ? full : new LogitSample(full.Survey, leftOut), tuning))).Value;

    private sealed class Variant(LogitSample sample, LogitTuning tuning)
    {
        private readonly Dictionary<int, int[]> _points = sample.PointsByZone();
        private readonly ConcurrentDictionary<int, double[]> _coefficients = [];

        public LogitTerms Terms => sample.Terms;

        public RidgeFit Overall { get; } = sample.Fit(sample.Points, tuning.Penalty);

        public RidgeFit? FitOf(int zone)
        {
            if (!_points.TryGetValue(zone, out var points))
                return null;

            // Only the coefficients are kept, since a factor for each of many zones would fill the memory.
            var fit = sample.FitZone(points, tuning.ZonePenalty, Overall.Coefficients);
            _coefficients[zone] = fit.Coefficients;
            return fit;
        }

        public double[] CoefficientsIn(int zone) => _coefficients.GetOrAdd(zone, _ => (FitOf(zone) ?? Overall).Coefficients);
    }
}
