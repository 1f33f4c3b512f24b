using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Logit;

/// <summary>How a point was classed by a fit that did not see it.</summary>
internal readonly record struct HeldOutPoint(int Point, bool IsRight, double Loss);

/// <summary>The penalties of the overall fit and of the zones' fits, and how well they class points that are held out.</summary>
internal sealed record LogitTuning(double Penalty, double ZonePenalty, HeldOutPoint[] HeldOut)
{
    public const int Folds = 5;

    // Enough to rank penalties.
    private const double Tolerance = 1e-3;

    private static readonly double[] Penalties = [1000, 100, 30, 10, 3, 1, 0.3, 0.1, 0.01];

    /// <summary>Weakens each penalty for as long as the held-out loss falls, unless one is given.</summary>
    public static LogitTuning Of(LogitSample sample, double? penalty, Workers workers)
    {
        var foldOf = Deal(sample);
        IEnumerable<int> Training(int[] points, int fold) => points.Where(point => foldOf[point] != fold);
        HeldOutPoint[] Score(Func<int, int, double[]> coefficients) =>
            Array.ConvertAll(sample.Points, point =>
                foldOf[point] < 0 ? new HeldOutPoint(point, false, double.NaN) : Judge(sample, coefficients(foldOf[point], point), point)
            );

        // Each fold's fit starts from its fit at the previous penalty.
        var last = new double[]?[Folds];
        var (chosen, overall, heldOut) = Best(penalty, candidate =>
        {
            var fits = workers.Map(Folds, fold =>
                sample.Fit(Training(sample.Points, fold), candidate, last[fold], Tolerance).Coefficients
            );
            fits.CopyTo(last, 0);
            return (fits, Score((fold, _) => fits[fold]));
        });

        var zones = sample.PointsByZone().ToList();
        if (zones.Count == 0)
            return new LogitTuning(chosen, chosen, heldOut);

        var (chosenForZones, _, heldOutByZone) = Best(penalty, candidate =>
        {
            var fits = workers
                .Map(zones.Count * Folds, job =>
                {
                    var zone = zones[job / Folds];
                    var fold = job % Folds;
                    return ((zone.Key, fold), sample.FitZone(Training(zone.Value, fold), candidate, overall[fold], Tolerance).Coefficients);
                })
                .ToDictionary();
            return (overall, Score((fold, point) => fits.GetValueOrDefault((sample.Survey.ZoneOf![point], fold), overall[fold])));
        });
        return new LogitTuning(chosen, chosenForZones, heldOutByZone);
    }

    private static (double Penalty, double[][] Fits, HeldOutPoint[] HeldOut) Best(
        double? given,
        Func<double, (double[][] Fits, HeldOutPoint[] HeldOut)> attempt
    )
    {
        (double, double[][], HeldOutPoint[]) best = (0, [], []);
        var least = double.PositiveInfinity;
        foreach (var candidate in given is { } only ? [only] : Penalties)
        {
            var (fits, heldOut) = attempt(candidate);
            var loss = heldOut.Where(point => !double.IsNaN(point.Loss)).Sum(point => point.Loss);
            if (loss >= least)
                break;
            best = (candidate, fits, heldOut);
            least = loss;
        }
        return best;
    }

    /// <summary>
    /// Deals each class's points round the folds in a fixed shuffle. A class's only point cannot be held out, and gets -1.
    /// </summary>
    private static int[] Deal(LogitSample sample)
    {
        static ulong Shuffled(int point)
        {
            var mixed = (ulong)(point + 1) * 0x9E3779B97F4A7C15;
            return (mixed ^ (mixed >> 31)) * 0xBF58476D1CE4E5B9;
        }

        var foldOf = new int[sample.Survey.ClassOf.Length];
        var next = 0;
        foreach (var points in sample.Points.GroupBy(point => sample.Survey.ClassOf[point]))
        {
            foreach (var point in points.OrderBy(Shuffled))
                foldOf[point] = points.Count() == 1 ? -1 : next++ % Folds;
        }
        return foldOf;
    }

    private static HeldOutPoint Judge(LogitSample sample, double[] coefficients, int point)
    {
        var probabilities = sample.Predict(coefficients, point);
        var observed = sample.Survey.ClassOf[point];
        return new HeldOutPoint(point, TensorPrimitives.IndexOfMax<double>(probabilities) == observed, -Math.Log(probabilities[observed]));
    }
}
