namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>A variable's expected value at a site, and its standard error, in its own unit.</summary>
internal readonly record struct Prediction(double Value, double Error);

/// <summary>An observation, and what the others say of it.</summary>
/// <param name="Observation">The observation.</param>
/// <param name="Prediction">What the others say.</param>
/// <param name="IsCovered">Whether it lies in the 95% interval.</param>
internal readonly record struct HeldOutValue(Observation Observation, Prediction Prediction, bool IsCovered);

/// <summary>Predicts from a fitted model. Safe on any thread.</summary>
internal sealed class Predictor(FittedModel model, Workers workers)
{
    private const int Neighbours = 90,
        MostNeighboursOfAVariable = 50,
        MostUsedWhole = 400;

    private readonly ILookup<int, int> _observationsAt = Enumerable
        .Range(0, model.Evidence.All.Length)
        .ToLookup(index => model.Evidence.All[index].Support);
    private readonly Lazy<Vicinity> _everything = new(() =>
        new Vicinity(model, model.Form.HasPlainErrors ? [] : [.. Enumerable.Range(0, model.Evidence.All.Length)])
    );

    private ResidualField _field = new(model, model.State.Residuals, workers);

    /// <summary>
    /// Under a transformation the fit only estimates what an exact average says. This corrects that until the predictions, turned
    /// back, keep to it.
    /// </summary>
    public static Predictor Of(FittedModel model, Workers workers)
    {
        const int Rounds = 4;
        var predictor = new Predictor(model, workers);
        var evidence = model.Evidence;
        double[] residuals = [.. model.State.Residuals];
        int[] bent =
        [
            .. Enumerable
                .Range(0, residuals.Length)
                .Where(index =>
                    evidence.IsAverage(index)
                    && evidence.All[index] is { Error: 0 } own
                    && model.State.Scales[own.Variable].Power is not null
                ),
        ];
        for (var round = 0; round < Rounds && bent.Length > 0 && !model.Form.HasPlainErrors; round++)
        {
            workers.For(bent.Length, at =>
            {
                var (support, k, average, _) = evidence.All[bent[at]];
                var zone = evidence.Supports[support];
                var scale = model.State.Scales[k];
                var predicted = predictor.At(zone.Sites).Zip(zone.Weights, (own, weight) => weight * own[k].Value).Sum();
                residuals[bent[at]] += predicted + scale.Shift > 0 ? scale.Forth(average) - scale.Forth(predicted) : 0;
            });
            predictor._field = new ResidualField(model, residuals, workers);
        }
        return predictor;
    }

    /// <summary>
    /// Indexed [site][variable]. A site that is at a station, as <paramref name="stationAt"/> says, shares what is that
    /// station's own.
    /// </summary>
    public Prediction[][] At(Site[] sites, Func<int, int>? stationAt = null)
    {
        var predictions = new Prediction[sites.Length][];
        foreach (var (group, vicinity) in Groups([.. Enumerable.Range(0, sites.Length)], sites))
        {
            foreach (var index in group)
            {
                var site = sites[index];
                var station = model.Form.HasPlainErrors ? -1 : stationAt?.Invoke(index) ?? -1;
                var trend = model.State.Trend.At(site);
                var errors = _field.At(site.At);
                predictions[index] =
                [
                    .. vicinity
                        .At(site, station, trend)
                        .Select(
                            (local, k) =>
                                Back(
                                    k,
                                    trend[k][0] + errors[k] + (station < 0 ? 0 : _field.OwnPart(k, _observationsAt[station])),
                                    local.Deviation
                                )
                        ),
                ];
            }
        }
        return predictions;
    }

    /// <summary>Predicts each observation at a station without it, or without its whole station. The parameters stay as they are.</summary>
    public HeldOutValue[] LeaveOut(bool wholeStation) =>
        [
            .. workers
                .Map(model.Evidence.Stations, station =>
                {
                    var site = model.Evidence.Supports[station].Sites[0];
                    var near = Around(site.At).Observations;
                    var trend = model.State.Trend.At(site);
                    var without = default((double Error, double Deviation)[]);
                    return _observationsAt[station]
                        .Select(index =>
                        {
                            if (without is null || !wholeStation)
                            {
                                without = new Vicinity(
                                    model,
                                    [.. near.Where(other => wholeStation ? model.Evidence.All[other].Support != station : other != index)]
                                ).At(site, station, trend);
                            }
                            var observation = model.Evidence.All[index];
                            var (error, deviation) = without[observation.Variable];
                            return new HeldOutValue(
                                observation,
                                Back(observation.Variable, trend[observation.Variable][0] + error, deviation),
                                Math.Abs(model.State.Residuals[index] - error) <= 1.96 * deviation
                            );
                        })
                        .ToArray();
                })
                .SelectMany(values => values),
        ];

    /// <summary>
    /// The near observations, and a few from ever thinner samples of them, without which one cluster would hide the next.
    /// </summary>
    private (int[] Observations, double Reach) Around(Position spot)
    {
        if (model.Form.HasPlainErrors)
            return ([], double.PositiveInfinity);

        var (near, reach) = model.Evidence.Around(spot, Math.Min(Neighbours, MostNeighboursOfAVariable * model.Evidence.Variables));
        for (var thinned = model.Evidence.All.Length / 5; thinned > 10 && double.IsFinite(reach); thinned /= 5)
            near = [.. near.Union(model.Evidence.Around(spot, 12, before: thinned).Observations)];
        return ([.. near.Order()], reach);
    }

    private Prediction Back(int variable, double mean, double deviation)
    {
        var (value, error) = model.State.Scales[variable].Back(mean, deviation);
        return new Prediction(value, error);
    }

    /// <summary>Sites that lie close together, as measured by the spacing of the observations, share one factorisation.</summary>
    private IEnumerable<(int[] Sites, Vicinity Vicinity)> Groups(int[] all, Site[] sites)
    {
        var waiting = new Stack<int[]>(all.Length > 0 ? [all] : []);
        while (waiting.TryPop(out var group))
        {
            var middle = Position.Mean(Array.ConvertAll(group, index => sites[index].At));
            var (near, reach) = model.Evidence.All.Length <= MostUsedWhole ? ([], double.PositiveInfinity) : Around(middle);
            if (group.Max(index => middle.SquaredDistanceTo(sites[index].At)) <= reach * reach / 9)
            {
                yield return (group, double.IsInfinity(reach) ? _everything.Value : new Vicinity(model, near));
                continue;
            }
            var (first, second) = Position.Halve(group, index => sites[index].At);
            waiting.Push(first);
            waiting.Push(second);
        }
    }
}
