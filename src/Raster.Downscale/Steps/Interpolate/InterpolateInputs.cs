using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Planning;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>What an <c>interpolate</c> step names, looked up, and the evidence that it comes to.</summary>
internal sealed class InterpolateInputs
{
    private readonly InterpolateSettings _settings;
    private readonly Workspace _workspace;
    private readonly PointRows _points;
    private readonly ZoneAverages? _averages;
    private readonly ModelChoices _choices;

    // Indexed [variable][row].
    private readonly double[][] _values;

    public InterpolateInputs(InterpolateSettings settings, StepContext context, Action<string> note)
    {
        var problems = new ProblemList();
        (_settings, _workspace) = (settings, context.Workspace);
        _points = problems.Try(() => context.Points(settings.Points).Rows)!;
        At = settings.At is null ? null : problems.Try(() => context.Points(settings.At).Rows);
        Variables = problems.Try(() => new Variables(settings))!;
        problems.ThrowIfAny();

        Covariates = new StationCovariates(settings, _points, context, note);
        _averages = settings.Averages is null ? null : new ZoneAverages(settings.Averages, Variables, Covariates, context, note);
        _choices = problems.Try(() => new ModelChoices(settings, Variables, Covariates))!;
        _values = [.. Variables.All.Select((variable, k) => problems.Try(() => ValuesOf(variable, k))!)];
        problems.Try(() => Covariates.Prepare(_points, settings.Points));
        if (At is not null)
            problems.Try(() => Covariates.Prepare(At, settings.At!));
        problems.ThrowIfAny();

        var crs = context.Grid.MissingAt is null ? context.Domain.Grid.Crs : _points.Crs;
        var (x, y) = _points.In(crs);
        Frame = new Frame(crs, _workspace.Projections.Between(crs, Projections.LonLatOf(crs), settings.Points.Location), x, y);
        Positions = Frame.PositionsOf(x, y);
        AtPositions = At?.In(crs) is var (east, north) ? Frame.PositionsOf(east, north) : [];
    }

    public Variables Variables { get; }

    public StationCovariates Covariates { get; }

    public PointRows? At { get; }

    public Frame Frame { get; }

    /// <summary>Those of the stations' rows.</summary>
    public Position[] Positions { get; }

    public Position[] AtPositions { get; }

    public bool NeedEarlierSteps => _averages?.IsFromStep == true || FieldLevels.NeedEarlierSteps(Covariates.Fields);

    public (ModelForm Form, Evidence Evidence, Regressors Regressors) Read(Action<string> note)
    {
        var stations = new Stations(_settings.Points, _points, Positions, _values, Covariates, note);
        var (supports, observations) = (stations.Supports.ToList(), stations.Observations.ToList());
        _averages?.AddTo(supports, observations, stations.Regressors, Frame, note);
        var evidence = Evidence.Ordered([.. supports], stations.Supports.Length, Variables.All.Length, observations);
        var form = _choices.FormFor(evidence, stations.Regressors, note);
        foreach (var (k, variable) in Variables.All.Index())
        {
            InputWarnings.AboutValues(variable.Name, _values[k], _points.Columns, note);
            if (_averages is not null)
                InputWarnings.AboutAverages(form, evidence, k, variable.Name.Value, _averages.Describe, _workspace.Workers, note);
        }
        if (_averages is not null && form.HasPlainErrors)
            note("with covariance: none the averages only help to fit the trend, and the map does not keep to them.");
        return (form, evidence, stations.Regressors);
    }

    /// <summary>A variable that has averages need have no column.</summary>
    private double[] ValuesOf(Variable variable, int k)
    {
        if (_averages?.Has(k) == true && !_points.Columns.Has(variable.Name))
        {
            _workspace.Notes.Add($"table {_settings.Points}", $"it has no column '{variable.Name}', which so rests on its averages alone.");
            return [.. Enumerable.Repeat(double.NaN, _points.Count)];
        }

        var values = _points.Columns.Numbers(variable.Name);
        return Array.FindIndex(values, value => variable.FaultOf(value) is not null) is >= 0 and var row
            ? throw _points.Columns.LocationOf(row, variable.Name).Error(variable.FaultOf(values[row])!)
            : values;
    }
}
