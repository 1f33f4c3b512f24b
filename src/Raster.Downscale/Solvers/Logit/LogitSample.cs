using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Logit;

/// <summary>The points that have all of some covariates, as terms, and the fits that can be made on them.</summary>
internal sealed class LogitSample
{
    /// <summary>A zone with fewer points uses the overall fit.</summary>
    public const int FewestPointsInZone = 30;

    // Only differences between classes are determined, so even an unpenalised fit needs something to settle the rest.
    private const double LeastPenalty = 1e-6;

    private readonly TermRow[] _rows;

    public LogitSample(Survey survey, UInt128 leftOut)
    {
        Survey = survey;
        Points = survey.PointsWithAllBut(leftOut);
        Terms = new LogitTerms(survey, Points, leftOut);
        _rows = new TermRow[survey.ClassOf.Length];
        foreach (var point in Points)
        {
            _rows[point] = Terms.NewRow();
            Terms.Encode(survey.Covariates, point, _rows[point]);
        }
    }

    public Survey Survey { get; }

    public int[] Points { get; }

    public LogitTerms Terms { get; }

    public int Size => Terms.Count * Survey.Classes;

    /// <summary>Shrinks all but the intercepts towards 0.</summary>
    public RidgeFit Fit(IEnumerable<int> points, double penalty, double[]? start = null, double tolerance = 1e-12)
    {
        double[] weights = [.. Enumerable.Range(0, Size).Select(i => Math.Max(i < Survey.Classes ? 0 : penalty, LeastPenalty))];
        return new Ridge(weights).Minimise(LossOn(points), start ?? new double[Size], tolerance);
    }

    /// <summary>Shrinks towards the overall fit, which so speaks for the classes and categories that a zone's points miss.</summary>
    public RidgeFit FitZone(IEnumerable<int> points, double penalty, double[] overall, double tolerance = 1e-12) =>
        new Ridge([.. Enumerable.Repeat(Math.Max(penalty, LeastPenalty), Size)], overall).Minimise(LossOn(points), overall, tolerance);

    /// <summary>The points of each zone that has enough for a fit of its own.</summary>
    public Dictionary<int, int[]> PointsByZone() =>
        Survey.ZoneOf is not { } zoneOf
            ? []
            : Points
                .GroupBy(point => zoneOf[point])
                .Where(zone => zone.Count() >= FewestPointsInZone)
                .ToDictionary(zone => zone.Key, zone => zone.ToArray());

    public double[] Predict(double[] coefficients, int point)
    {
        var probabilities = new double[Survey.Classes];
        LogitLoss.Predict(coefficients, _rows[point], probabilities);
        return probabilities;
    }

    private LogitLoss LossOn(IEnumerable<int> points) =>
        new(Terms.Count, Survey.Classes, [.. points.Select(point => (_rows[point], Survey.ClassOf[point]))]);
}
