using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>Looks for inputs that the model would swallow, and turn into a smooth and wrong map.</summary>
internal static class InputWarnings
{
    /// <summary>Throws for a value far from the rest that looks like a mark for no data, and notes any other.</summary>
    public static void AboutValues(Text variable, double[] values, PointColumns columns, Action<string> note)
    {
        const double FarAway = 8;
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        if (sorted.Length < 10 || sorted[^(1 + (sorted.Length / 10))] - sorted[sorted.Length / 10] is not (> 0 and var spread))
            return;

        var far = Enumerable
            .Range(0, values.Length)
            .Where(row => Math.Abs(values[row] - sorted[sorted.Length / 2]) > FarAway * spread)
            .ToList();
        foreach (var row in far)
        {
            if (
                Words.Value(values[row]) is var text
                && (text is "-32768" or "32767" or "65535" || (text.Count('9'.Equals) >= 3 && text.All("-9.".Contains)))
            )
            {
                throw columns
                    .LocationOf(row, variable)
                    .Error(
                        $"{text} is far from all other values of {variable}, and looks like a mark for no data. Add missing: "
                            + $"[{text}] to the table, or correct it."
                    );
            }
        }
        if (far.Count > 0)
        {
            note(
                $"these values of {variable} are far from all others, and will distort the map: "
                    + $"{Words.List(far.Select(row => $"{Words.Value(values[row])} at {columns.LocationOf(row, variable)}"), 4)}. "
                    + "Check them, or use a 'transform'."
            );
        }
    }

    /// <summary>Notes a column that is not the same thing as the layer of its name, such as feet beside metres.</summary>
    public static void AboutTwins(string name, double[] column, double[] layer, Action<string> note)
    {
        var pairs = column.Zip(layer).Where(pair => double.IsFinite(pair.First + pair.Second)).ToList();
        if (pairs.Count < 3)
            return;

        var (inColumn, inLayer) = (pairs.Average(pair => pair.First), pairs.Average(pair => pair.Second));
        var spread = Math.Sqrt(
            Math.Min(pairs.Average(pair => Math.Pow(pair.First - inColumn, 2)), pairs.Average(pair => Math.Pow(pair.Second - inLayer, 2)))
        );
        if (Math.Sqrt(pairs.Average(pair => Math.Pow(pair.First - pair.Second, 2))) > 0.7 * spread + 1e-9)
        {
            note(
                $"the column and the layer '{name}' disagree at the stations, with means of {Words.Number(inColumn)} and "
                    + $"{Words.Number(inLayer)}. The map is wrong unless they are the same thing in the same unit."
            );
        }
    }

    /// <summary>
    /// Notes the averages that are far from what a spread of the stations says alone. The model would bend to any of them.
    /// </summary>
    public static void AboutAverages(
        ModelForm form,
        Evidence evidence,
        int variable,
        string name,
        Func<int, string> zoneOf,
        Workers workers,
        Action<string> note
    )
    {
        const int MostStations = 100,
            StandardErrors = 3;
        var own = evidence
            .All.Where(observation => observation.Variable == variable)
            .ToLookup(observation => observation.Support < evidence.Stations);
        Observation[] stations = [.. own[true].Take(MostStations)];
        Parameter[] parameters =
        [
            .. form
                .Parameters.Where(parameter => parameter.Variable == variable && parameter.Effect <= Effect.Local)
                .Select(parameter => parameter with { Variable = 0 }),
        ];
        if (!own[false].Any() || stations.Length < parameters.Length + 5 || stations.All(station => station.Value == stations[0].Value))
            return;

        var alone = new Evidence(
            Array.ConvertAll(stations, station => evidence.Supports[station.Support]),
            stations.Length,
            1,
            [.. stations.Select((station, index) => new Observation(index, 0, station.Value))]
        );
        var plain = new ModelForm(
            parameters,
            [new Scale(null, 0).FittedTo(Array.ConvertAll(stations, station => station.Value))],
            Array.ConvertAll(form.Covariates, covariate => covariate with { Error = 0 })
        );
        var predictor = new Predictor(new Estimator(plain, alone, workers).Fit(), workers);
        var odd = own[false]
            .Select(average =>
            {
                var zone = evidence.Supports[average.Support];
                var predictions = predictor.At(zone.Sites).Zip(zone.Weights).ToList();
                return (
                    Average: average,
                    Expected: predictions.Sum(site => site.Second * site.First[0].Value),
                    Error: predictions.Sum(site => site.Second * site.First[0].Error)
                );
            })
            .Where(zone => Math.Abs(zone.Average.Value - zone.Expected) > StandardErrors * double.Hypot(zone.Error, zone.Average.Error))
            .Select(zone =>
                $"{zoneOf(zone.Average.Support - evidence.Stations)} has {Words.Number(zone.Average.Value)} against "
                + $"{Words.Number(zone.Expected)}"
            )
            .ToList();
        if (odd.Count > 0)
        {
            note(
                $"averages of {name} contradict the stations, and the map bends to them: {Words.List(odd, 5)}. "
                    + "Check their unit and period, or allow an 'average_error'."
            );
        }
    }
}
