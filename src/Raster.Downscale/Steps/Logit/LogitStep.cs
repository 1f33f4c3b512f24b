using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Fitting;
using Raster.Downscale.Solvers.Logit;

namespace Raster.Downscale.Steps.Logit;

/// <summary><c>logit</c>: each class's probability in each piece, fitted to survey points.</summary>
internal sealed class LogitStep : Step
{
    private readonly LogitInputs _inputs;
    private readonly LogitDiagnostics _diagnostics;
    private readonly LayerResult _probabilities;
    private readonly Sheet _coefficients,
        _scores;

    public LogitStep(string name, LogitSettings settings, StepContext context)
        : base(name, context)
    {
        _inputs = new LogitInputs(settings, context);
        _diagnostics = new LogitDiagnostics(_inputs, Note);
        var table = context.Points(settings.Points);
        if (table.Keys.Names.Except([settings.Class.Value]).ToList() is { Count: > 0 } pooled)
            Note($"one model is fitted to the points of every {Words.List(pooled)}. Choose some with 'where'.");
        if (table.Rows.HasValueColumn)
            Note($"all points weigh the same, and the 'value' of '{table.Name}' is not used.");
        _probabilities = new LayerResult(name, _inputs.Level, _inputs.Classes, Quantity.Share("probability")) { IsFitted = true };
        Layers.Add(_probabilities);
        Sheets.Add(_coefficients = new Sheet($"{name}.coefficients", ["zone", settings.Class.Value, "term", "value", "stderr"]));
        Sheets.Add(_scores = new Sheet($"{name}.scores", ["zone", settings.Class.Value, "n", "accuracy", "log_loss"]));
        TotalsKeys = _inputs.Classes;
    }

    private ZoneLevel Level => _inputs.Level;

    public override StepReport Check()
    {
        if (!_inputs.NeedEarlierSteps)
            ReadSample();
        return StepReport.Nothing;
    }

    public override StepReport Run(Part part)
    {
        Context.Workspace.Progress.Begin($"{Name}: fitting");
        var sample = ReadSample();
        try
        {
            var tuning = LogitTuning.Of(sample, _inputs.Settings.Penalty, Workers);
            var model = new LogitModel(sample, tuning);
            _diagnostics.NoteSeparation(sample, model.Overall, tuning.Penalty);
            ListCoefficients(sample, model);
            ListScores(sample.Survey, tuning.HeldOut);
            Predict(model);
            return new StepReport(Summary(sample, tuning), []);
        }
        catch (FitException error)
        {
            throw _inputs.Settings.Location.Error(
                $"The fit did not settle: {error.Message}. Set a larger 'penalty', or use fewer covariates."
            );
        }
    }

    private LogitSample ReadSample()
    {
        var survey = _inputs.ReadSurvey(Note);
        _diagnostics.CheckGaps(survey);
        var sample = new LogitSample(survey, leftOut: 0);
        _diagnostics.CheckSample(sample);
        return sample;
    }

    private void Predict(LogitModel model)
    {
        var zones = Level.Pieces.Zones;
        double[][][] values =
        [
            .. zones.Select(zone => Enumerable.Range(0, _inputs.Classes.Count).Select(_ => new double[zone.Count]).ToArray()),
        ];

        // Tile by tile, so that each tile's covariates are read once.
        Segment[] segments = [.. Level.Pieces.Tiles.SelectMany(Level.Pieces.In)];
        var done = Context.Workspace.Progress.Map(
            Name,
            segments.Length,
            _ => 0,
            index =>
            {
                var segment = segments[index];
                var (covariates, open) = _inputs.Read(segment);
                return (
                    Gaps: model.Predict(segment.Zone, covariates, open, values[segment.Zone], segment.Start),
                    Masked: segment.Count - open.Length
                );
            }
        );
        foreach (var (zone, own) in values.Index())
            _probabilities.SetZone(zone, own);
        _diagnostics.NoteCells([.. done.Select(batch => batch.Gaps)], done.Sum(batch => (long)batch.Masked));
    }

    private void ListCoefficients(LogitSample sample, LogitModel model)
    {
        var reference = _inputs.Settings.Reference is { } chosen
            ? _inputs.Classes.Find(KeyChoice.None.With(_inputs.Classes.Names, [chosen.Value]))
            : sample.Points.CountBy(point => sample.Survey.ClassOf[point]).MaxBy(count => (count.Value, -count.Key)).Key;
        string TermOf(LogitCoefficient coefficient) =>
            coefficient.Covariate < 0
                ? "intercept"
                : _inputs.Covariates[coefficient.Covariate].Name + (coefficient.Category is { } code ? $"={Words.Value(code)}" : "");
        List<OutputRow> RowsOf(string zone, RidgeFit? fit) =>
            fit is null
                ? []
                : LogitCoefficients
                    .Of(sample, fit, reference)
                    .ConvertAll(row => new OutputRow(
                        [zone, _inputs.Classes.Label(row.Class), TermOf(row)],
                        [row.Value, row.StandardError]
                    ));

        _coefficients.Rows.AddRange(RowsOf("", model.Overall));
        _coefficients.Rows.AddRange(Workers.Map(Level.Count, zone => RowsOf(Level.Ids[zone], model.FitOf(zone))).SelectMany(rows => rows));
    }

    private void ListScores(Survey survey, HeldOutPoint[] heldOut)
    {
        void Add(string zone, string label, IEnumerable<HeldOutPoint> points) =>
            _scores.Rows.Add(
                new OutputRow(
                    [zone, label],
                    [
                        points.Count(),
                        Accuracy(points),
                        points.Select(point => point.Loss).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average(),
                    ]
                )
            );

        Add("", "", heldOut);
        foreach (var points in heldOut.GroupBy(point => survey.ClassOf[point.Point]).OrderBy(points => points.Key))
            Add("", _inputs.Classes.Label(points.Key), points);
        foreach (
            var points in heldOut
                .Where(_ => survey.ZoneOf is not null)
                .GroupBy(point => survey.ZoneOf![point.Point])
                .OrderBy(points => points.Key)
        )
        {
            Add(Level.Ids[points.Key], "", points);
        }
    }

    private static double Accuracy(IEnumerable<HeldOutPoint> points) => points.Average(point => point.IsRight ? 1.0 : 0);

    private string[] Summary(LogitSample sample, LogitTuning tuning)
    {
        var commonest = sample.Points.CountBy(point => sample.Survey.ClassOf[point]).Max(count => count.Value);
        var zones = sample.PointsByZone().Count;
        return
        [
            $"{_inputs.Classes.Count} classes fitted to {Words.Count(sample.Points.Length, "point")} with penalty "
                + $"{Words.Value(tuning.Penalty)}"
                + (zones == 0 ? "" : $", and in {Words.Count(zones, "zone")} ({Level.Name}) with {Words.Value(tuning.ZonePenalty)}"),
            $"cross-validated accuracy {Words.Percent(Accuracy(tuning.HeldOut))}; "
                + $"always naming the commonest class gives {Words.Percent((double)commonest / sample.Points.Length)}",
        ];
    }
}
