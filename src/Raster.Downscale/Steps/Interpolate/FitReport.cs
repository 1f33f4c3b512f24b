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
        List<string> lines =
        [
            $"{Words.Count(variables.All.Length, "variable")} from "
                + $"{Words.Count(model.Evidence.Stations, "station")}{(averages > 0 ? $" and the averages of {Words.Count(averages, "zone")}" : "")}; {Describe(model)}",
        ];
        foreach (var wholeStation in variables.All.Length > 1 ? (bool[])[true, false] : [true])
        {
            foreach (var own in predictor.LeaveOut(wholeStation).GroupBy(value => value.Observation.Variable).OrderBy(own => own.Key))
            {
                var variable = variables.All[own.Key];
                double[] predicted = [.. own.Select(value => Math.Clamp(value.Prediction.Value, variable.Min, variable.Max))],
                    observed = [.. own.Select(value => value.Observation.Value)];
                var (scores, coverage) = (Solvers.Scores.Of([predicted], [observed])[0], own.Average(value => value.IsCovered ? 1.0 : 0));
                Scores.Rows.Add(
                    new OutputRow(
                        [variable.Name.Value, wholeStation ? "station" : "value"],
                        [scores.N, scores.R2, scores.Rmse, scores.Mae, predicted.Average() - observed.Average(), coverage]
                    )
                );
                if (
                    wholeStation
                    && scores.Rmse
                        > 1.2 * Math.Sqrt(observed.Average() is var mean ? observed.Average(value => (value - mean) * (value - mean)) : 0)
                    && observed.Length >= 10
                )
                {
                    note(
                        $"stations that are left out are predicted worse for {variable.Name} than by their plain mean, "
                            + "so do not trust its map. Check the values, the averages, and any 'transform' or 'shift'."
                    );
                }
                if (wholeStation)
                {
                    lines.Add(
                        $"{variable.Name}, each station left out: "
                            + $"RMSE {Words.Number(scores.Rmse)}, "
                            + $"r2 {(scores.R2 >= 0 ? Words.Value(Math.Round(scores.R2, 2)) : "-")}; "
                            + $"{Words.Percent(coverage)} lie in their 95% interval"
                    );
                }
            }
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
        return ranges.Count == 0
            ? "errors taken as independent"
            : $"errors correlated over {string.Join(" and ", ranges)}"
                + (
                    ratio > 1
                        ? $", {Words.Number(ratio)} times as far at a bearing of {Words.Number(Math.Round(bearing))} degrees as across it"
                        : ""
                );
    }
}
