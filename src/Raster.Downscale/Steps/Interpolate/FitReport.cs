using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Grids;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>A fitted model's parameters and cross-validated scores, as tables and as lines of a summary.</summary>
internal sealed class FitReport(string step, Variables variables, Frame frame)
{
    public Sheet Parameters { get; } = new($"{step}.parameters", ["variable", "parameter", "value", "stderr"]);

    public Sheet Scores { get; } = new($"{step}.scores", ["variable", "left_out", "n", "r2", "rmse", "mae", "bias", "coverage"]);

    public List<string> Fill(FittedModel model, Predictor predictor, Regressors regressors, Action<string> note)
    {
        ListParameters(model, regressors, note);
        var averages = model.Evidence.Supports.Length - model.Evidence.Stations;
        var sources = Words.Count(model.Evidence.Stations, "station");
        if (averages > 0)
            sources += $" and the averages of {Words.Count(averages, "zone")}";
        List<string> lines = [$"{Words.Count(variables.All.Length, "variable")} from {sources}; {Describe(model)}"];

        lines.AddRange(CrossValidate(predictor, wholeStation: true, note));

        // With one variable, leaving out a value is leaving out its station.
        if (variables.All.Length > 1)
            CrossValidate(predictor, wholeStation: false, note);
        return lines;
    }

    /// <summary>Adds a row of scores for each variable. Only whole stations left out get notes, and lines for the summary.</summary>
    private List<string> CrossValidate(Predictor predictor, bool wholeStation, Action<string> note)
    {
        var lines = new List<string>();
        var byVariable = predictor.LeaveOut(wholeStation).GroupBy(value => value.Observation.Variable).OrderBy(group => group.Key);
        foreach (var leftOut in byVariable)
        {
            var variable = variables.All[leftOut.Key];
            double[] predicted = [.. leftOut.Select(value => Math.Clamp(value.Prediction.Value, variable.Min, variable.Max))];
            double[] observed = [.. leftOut.Select(value => value.Observation.Value)];
            var scores = Solvers.Scores.Of([predicted], [observed])[0];
            var coverage = leftOut.Average(value => value.IsCovered ? 1.0 : 0);
            var mean = observed.Average();
            var bias = predicted.Average() - mean;
            string[] labels = [variable.Name.Value, wholeStation ? "station" : "value"];
            Scores.Rows.Add(new OutputRow(labels, [scores.N, scores.R2, scores.Rmse, scores.Mae, bias, coverage]));
            if (!wholeStation)
                continue;

            var deviation = Math.Sqrt(observed.Average(value => (value - mean) * (value - mean)));
            if (scores.Rmse > 1.2 * deviation && observed.Length >= 10)
            {
                note(
                    $"stations that are left out are predicted worse for {variable.Name} than by their plain mean, "
                        + "so do not trust its map. Check the values, the averages, and any 'transform' or 'shift'."
                );
            }
            var r2 = scores.R2 >= 0 ? Words.Value(Math.Round(scores.R2, 2)) : "-";
            lines.Add(
                $"{variable.Name}, each station left out: RMSE {Words.Number(scores.Rmse)}, r2 {r2}; "
                    + $"{Words.Percent(coverage)} lie in their 95% interval"
            );
        }
        return lines;
    }

    private void ListParameters(FittedModel model, Regressors regressors, Action<string> note)
    {
        foreach (var ((k, effect, other), value, error) in Estimates.OfTrend(model))
        {
            var name = effect switch
            {
                Effect.Intercept => "intercept",
                Effect.Neighbours => "autoregression",
                Effect.Power => "power",
                Effect.Variable => NameOf(other),
                _ => regressors.NameOf(other),
            };
            Parameters.Rows.Add(new OutputRow([NameOf(k), name], [value, error]));
            if (double.IsNaN(error) && (effect != Effect.Neighbours || value > 0))
            {
                note(
                    $"the parameter '{name}' of {NameOf(k)} stopped at {Words.Number(value)}, the limit of what it may be, "
                        + "and so has no standard error."
                );
            }
        }
        foreach (var (name, k, other, value, error) in Estimates.OfErrors(model))
        {
            Parameters.Rows.Add(
                new OutputRow([k < 0 ? "" : NameOf(k), other == k ? name : $"{name} with {NameOf(other)}"], [value, error])
            );
        }
        if (model.Covariance.Structures.Length > 0)
        {
            Parameters.Rows.Add(
                new OutputRow(["", "smoothness"], [model.Covariance.Shape == CorrelationShape.Matern ? 1.5 : 0.5, double.NaN])
            );
        }
    }

    private string NameOf(int variable) => variables.All[variable].Name.Value;

    private string Describe(FittedModel model)
    {
        var ranges = model
            .Covariance.Structures.Select(structure => structure.Range)
            .Order()
            .Select(range => frame.Crs == Crs.Plane ? Words.Number(range) : $"{Words.Number(range / 1000)} km")
            .ToList();
        var (ratio, bearing) = Estimates.Ellipse(model.Covariance);
        if (ranges.Count == 0)
            return "errors taken as independent";

        var anisotropy = ratio > 1
            ? $", {Words.Number(ratio)} times as far at a bearing of {Words.Number(Math.Round(bearing))} degrees as across it"
            : "";
        return $"errors correlated over {string.Join(" and ", ranges)}{anisotropy}";
    }
}
