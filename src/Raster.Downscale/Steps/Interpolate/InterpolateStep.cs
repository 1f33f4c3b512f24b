using System.Globalization;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Fitting;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary><c>interpolate</c>: layers and values at points, with their standard errors, from stations and zones' averages.</summary>
internal sealed class InterpolateStep : Step
{
    private readonly InterpolateSettings _settings;
    private readonly InterpolateInputs _inputs;
    private readonly FitReport _report;
    private readonly (LayerResult Values, LayerResult Errors)? _layers;
    private readonly Sheet? _points;

    public InterpolateStep(string name, InterpolateSettings settings, StepContext context)
        : base(name, context)
    {
        (_settings, _inputs) = (settings, new InterpolateInputs(settings, context, Note));
        _report = new FitReport(name, _inputs.Variables, _inputs.Frame);
        Sheets.AddRange([_report.Parameters, _report.Scores]);
        if (settings.At is not null)
            Sheets.Add(_points = new Sheet($"{name}.points", ["x", "y", "variable", "value", "stderr"]));
        if (!context.Grid.Exists)
        {
            if (settings.At is null)
                Note("with no 'grid' and no 'at' nothing is predicted, and only the parameters and scores are written.");
            return;
        }
        if (_inputs.Covariates.OnlyAtPoints is { } column)
        {
            var cause = $"'{column.Name}' is only a column of the stations, so cells have no value of it.";
            Note(
                settings.At is null
                    ? throw column.Source.Location.Error($"{cause} Give it a layer of the same name, or leave it out.")
                    : $"{cause} No layer is made."
            );
            return;
        }

        var level = FieldLevels.Finest(_inputs.Covariates.Fields) ?? context.Domain.FirstLevel;
        context.Prepare(_inputs.Covariates.Fields, level);

        // Swapped axes or a wrong CRS would give a smooth map of the overall mean.
        context.Points(settings.Points).Rows.RefuseIfFarFrom(context.Domain);
        _layers = (
            new LayerResult(name, level, _inputs.Variables.Keys, Quantity.CellRate(Unit.Undeclared)) { IsFitted = true },
            new LayerResult($"{name}.stderr", level, _inputs.Variables.Keys, Quantity.CellRate(Unit.Undeclared)) { IsFitted = true }
        );
        Layers.AddRange([_layers.Value.Values, _layers.Value.Errors]);
    }

    private Variable[] Variables => _inputs.Variables.All;

    public override StepReport Check()
    {
        if (!_inputs.NeedEarlierSteps)
            Guarded(() => _inputs.Read(Note));
        return StepReport.Nothing;
    }

    public override StepReport Run(Part part)
    {
        Context.Workspace.Progress.Begin($"{Name}: fitting");
        return Guarded(() =>
        {
            var (form, evidence, regressors) = _inputs.Read(Note);
            var model = new Estimator(form, evidence, Workers).Fit();
            var predictor = Predictor.Of(model, Workers);
            var summary = _report.Fill(model, predictor, regressors, Note);
            if (_layers is var (values, errors))
                NoteTally(PredictCells(predictor, regressors, values, errors), "piece", evidence);
            if (_inputs.At is { } at)
                NoteTally([PredictPoints(predictor, regressors, evidence, at)], $"'{_settings.At}' point", evidence);
            return new StepReport(summary, []);
        });
    }

    private T Guarded<T>(Func<T> fit)
    {
        try
        {
            return fit();
        }
        catch (FitException error)
        {
            throw _settings.Location.Error(
                $"The model cannot be fitted: {error.Message}. "
                    + "Use fewer variables or covariates, a smaller 'covariate_error', or a known 'covariance' with a nugget."
            );
        }
    }

    private SiteCounts[] PredictCells(Predictor predictor, Regressors regressors, LayerResult values, LayerResult errors)
    {
        var level = values.Level;
        double[][][] Blank() =>
            Array.ConvertAll(level.Pieces.Zones, zone =>
                Array.ConvertAll(Variables, _ => Enumerable.Repeat(double.NaN, zone.Count).ToArray())
            );
        var (means, deviations) = (Blank(), Blank());

        Segment[] segments = [.. level.Pieces.Tiles.SelectMany(level.Pieces.In)];
        var tallies = Context.Workspace.Progress.Map(
            Name,
            segments.Length,
            _ => 0,
            index =>
            {
                var segment = segments[index];
                var cells = CellSites.Of(level, segment, _inputs.Covariates.Fields, regressors, _inputs.Frame);
                var predictions = predictor.At(cells.Sites);
                var tally = Bound(predictions, segment.Count, cells.Novel);
                foreach (var (piece, own) in cells.Pieces.Zip(predictions))
                {
                    for (var k = 0; k < own.Length; k++)
                        (means[segment.Zone][k][segment.Start + piece], deviations[segment.Zone][k][segment.Start + piece]) = own[k];
                }
                return tally;
            }
        );
        for (var zone = 0; zone < level.Count; zone++)
        {
            values.SetZone(zone, means[zone]);
            errors.SetZone(zone, deviations[zone]);
        }
        return tallies;
    }

    private SiteCounts PredictPoints(Predictor predictor, Regressors regressors, Evidence evidence, PointRows at)
    {
        var covariates = _inputs.Covariates.At(at);
        var known = _inputs
            .AtPositions.Select((position, row) => (Row: row, Site: new Site(position, regressors.Encode(covariates, row)!)))
            .Where(own => own.Site.Covariates is not null && !double.IsNaN(own.Site.At.X))
            .ToArray();
        var stations = evidence
            .Supports[..evidence.Stations]
            .Index()
            .ToDictionary(station => station.Item.Sites[0].At, station => station.Index);
        var batches = known.Chunk(Tile.Cells).ToList();
        Prediction[][] predictions =
        [
            .. Workers
                .Map(batches.Count, batch =>
                    predictor.At(Array.ConvertAll(batches[batch], own => own.Site), site =>
                        stations.GetValueOrDefault(batches[batch][site].Site.At, -1)
                    )
                )
                .SelectMany(batch => batch),
        ];
        var tally = Bound(predictions, at.Count, known.Count(own => regressors.IsNovel(covariates, own.Row)));

        var byRow = known.Zip(predictions, (own, values) => (own.Row, values)).ToDictionary();
        var (x, y) = at.In(at.Crs);
        _points!.Rows.AddRange(
            x.SelectMany(
                (east, row) =>
                    Variables.Select(
                        (variable, k) =>
                            new OutputRow(
                                [
                                    east.ToString(CultureInfo.InvariantCulture),
                                    y[row].ToString(CultureInfo.InvariantCulture),
                                    variable.Name.Value,
                                ],
                                byRow.TryGetValue(row, out var own) ? [own[k].Value, own[k].Error] : [double.NaN, double.NaN]
                            )
                    )
            )
        );
        return tally;
    }

    /// <summary>Holds predictions within their variables' bounds, and counts what is worth a note.</summary>
    private SiteCounts Bound(Prediction[][] predictions, int asked, int novel)
    {
        var tally = new SiteCounts(asked, asked - predictions.Length, novel, new int[Variables.Length], new int[Variables.Length]);
        foreach (var own in predictions)
        {
            for (var k = 0; k < own.Length; k++)
            {
                var bounded = Math.Clamp(own[k].Value, Variables[k].Min, Variables[k].Max);
                tally.Bounded[k] += bounded != own[k].Value ? 1 : 0;
                tally.Negative[k] += bounded < 0 ? 1 : 0;
                own[k] = own[k] with { Value = bounded };
            }
        }
        return tally;
    }

    private void NoteTally(SiteCounts[] tallies, string noun, Evidence evidence)
    {
        string Among(int count) => $"{Words.Number(count)} of {Words.Count(tallies.Sum(tally => (long)tally.Asked), noun)}";

        if (tallies.Sum(tally => tally.Missing) is > 0 and var missing)
            Note($"a covariate is missing or infinite in {Among(missing)}, which get no value.");
        if (tallies.Sum(tally => tally.Novel) is > 0 and var novel)
            Note($"in {Among(novel)} a covariate has a category that no station has, and the commonest stands in for it.");
        foreach (var (k, variable) in Variables.Index())
        {
            if (tallies.Sum(tally => tally.Bounded[k]) is > 0 and var bounded)
                Note($"{variable.Name} was held at its 'min' or 'max' in {Among(bounded)}.");
            if (
                tallies.Sum(tally => tally.Negative[k]) is > 0 and var negative
                && evidence.All.All(own => own.Variable != k || own.Value >= 0)
            )
            {
                Note(
                    $"{variable.Name} is negative in {Among(negative)}, though at no station. If it cannot be, set min: 0 or a 'transform'."
                );
            }
        }
    }

    private sealed record SiteCounts(int Asked, int Missing, int Novel, int[] Bounded, int[] Negative);
}
