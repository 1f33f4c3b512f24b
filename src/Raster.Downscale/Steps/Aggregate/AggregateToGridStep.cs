using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Steps.Aggregate;

/// <summary><c>aggregate</c> with a <c>grid</c>: a layer's sum, or its mean by area, in each cell of another grid.</summary>
internal sealed class AggregateToGridStep : Step
{
    private readonly Field[] _fields;
    private readonly OtherGrid _grid;
    private readonly ZoneSums _sums;
    private readonly LayerResult _result;

    public AggregateToGridStep(string name, AggregateSettings settings, StepContext context)
        : base(name, context)
    {
        if (settings.Zones is not null)
            throw settings.Zones.Location.Error("'aggregate' takes 'zones' or 'grid', not both. Use a step for each.");

        var scope = new Scope(context);
        var layer = scope.Bind(settings.Layer);
        var keys = scope.KeySpaceOf(layer, settings.Layer.Location);
        _fields = settings.FieldsOf(layer, keys, context);
        var source = FieldLevels.Finest(_fields) ?? context.Domain.FirstLevel;
        context.Prepare(_fields, source);
        _grid = new OtherGrid($"{name}.grid", settings.Grid!, source, context.Workspace);

        _sums = new ZoneSums(source, _grid.Cells, context);
        var unit = QuantityRules.Common([.. _fields.Select(field => field.Quantity)]).Unit;
        _result = new LayerResult(
            name,
            _grid.Whole,
            keys,
            settings.Statistic == Statistic.Sum ? Quantity.CellAmount(unit) : Quantity.CellRate(unit)
        );
        Exports.Add(_result);
    }

    public override bool CopesWithGaps => _sums.SeesGaps;

    public override StepReport Check() => StepReport.Nothing;

    public override StepReport Run(Part part)
    {
        Context.Workspace.Progress.Begin(Name);
        var unknown = 0L;
        foreach (var (combination, field) in _fields.Index())
        {
            var values = _sums.Evaluate(field);
            unknown = Math.Max(unknown, values.Sum(zone => zone.LongCount(value => !double.IsFinite(value))));
            _result[combination, 0] = _grid.ToPieces(Array.ConvertAll(_sums.Of(values), cell => _result.IsAmount ? cell.Sum : cell.Mean));
        }
        if (unknown > 0)
            Note($"the layer has no value in up to {Words.Count(unknown, "piece")}, which were left out.");

        var grid = _grid.Whole.Pieces.Grid;
        return new StepReport(
            [$"{Words.Count(_fields.Length, "map")} of {Words.Number(grid.Cols)} x {Words.Number(grid.Rows)} cells in {grid.Crs.Name}"],
            []
        );
    }
}
