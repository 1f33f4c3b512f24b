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
        if (sorted.Length < 10)
            return;
        var median = sorted[sorted.Length / 2];
        var interdecileRange = sorted[^(1 + (sorted.Length / 10))] - sorted[sorted.Length / 10];
        if (interdecileRange <= 0)
            return;

        var far = Enumerable.Range(0, values.Length).Where(row => Math.Abs(values[row] - median) > FarAway * interdecileRange).ToList();
        foreach (var row in far)
        {
            var text = Words.Value(values[row]);
            if (LooksLikeNodata(text))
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

        var inColumn = pairs.Average(pair => pair.First);
        var inLayer = pairs.Average(pair => pair.Second);
        var columnVariance = pairs.Average(pair => Math.Pow(pair.First - inColumn, 2));
        var layerVariance = pairs.Average(pair => Math.Pow(pair.Second - inLayer, 2));
        var spread = Math.Sqrt(Math.Min(columnVariance, layerVariance));
        var rmsDifference = Math.Sqrt(pairs.Average(pair => Math.Pow(pair.First - pair.Second, 2)));
        if (rmsDifference > (0.7 * spread) + 1e-9)
        {
            note(
                $"the column and the layer '{name}' disagree at the stations, with means of {Words.Number(inColumn)} and "
                    + $"{Words.Number(inLayer)}. The map is wrong unless they are the same thing in the same unit."
            );
        }
    }

    /// <summary>
    /// Notes the zone averages that are far from what some of the stations alone predict. The model would bend to any of them.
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
        const int MostStations = 100;
        const int StandardErrors = 3;
        var observations = evidence.All.Where(observation => observation.Variable == variable).ToList();
        var averages = observations.FindAll(observation => observation.Support >= evidence.Stations);
        Observation[] stations = [.. observations.Where(observation => observation.Support < evidence.Stations).Take(MostStations)];
        Parameter[] parameters =
        [
            .. form
                .Parameters.Where(parameter => parameter.Variable == variable && parameter.Effect <= Effect.Local)
                .Select(parameter => parameter with { Variable = 0 }),
        ];
        if (averages.Count == 0 || stations.Length < parameters.Length + 5 || stations.All(station => station.Value == stations[0].Value))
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
        var odd = new List<string>();
        foreach (var average in averages)
        {
            var zone = evidence.Supports[average.Support];
            var sites = predictor.At(zone.Sites).Zip(zone.Weights, (at, weight) => (Prediction: at[0], Weight: weight)).ToList();
            var expected = sites.Sum(site => site.Weight * site.Prediction.Value);
            var error = sites.Sum(site => site.Weight * site.Prediction.Error);
            if (Math.Abs(average.Value - expected) > StandardErrors * double.Hypot(error, average.Error))
            {
                var label = zoneOf(average.Support - evidence.Stations);
                odd.Add($"{label} has {Words.Number(average.Value)} against {Words.Number(expected)}");
            }
        }
        if (odd.Count > 0)
        {
            note(
                $"averages of {name} contradict the stations, and the map bends to them: {Words.List(odd, 5)}. "
                    + "Check their unit and period, or allow an 'average_error'."
            );
        }
    }

    /// <summary>The limits of 16-bit integers, and runs of nines such as -999 or 99.9.</summary>
    private static bool LooksLikeNodata(string number) =>
        number is "-32768" or "32767" or "65535" || (number.Count('9'.Equals) >= 3 && number.All("-9.".Contains));
}
