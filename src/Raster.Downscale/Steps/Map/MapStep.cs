using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Steps.Map;

/// <summary><c>map</c>: an expression as a layer.</summary>
internal sealed class MapStep : Step
{
    private readonly Field[] _fields;
    private readonly LayerResult _result;

    public MapStep(string name, MapSettings settings, StepContext context)
        : base(name, context)
    {
        var scope = new Scope(context);
        var expression = scope.Bind(settings.Expression);
        var keys = scope.KeySpaceOf(expression, settings.Expression.Location);
        var input = new StepInput("expression", settings.Expression, new Takes(settings.Kind == DeclaredKind.Value ? Use.Value : Use.Map));
        _fields = context.Conform(input, context.Declare(settings.Expression, settings.Unit, expression.ForAll(keys)));

        var level = settings.Zones is null ? FieldLevels.Finest(_fields) ?? context.Domain.FirstLevel : context.Level(settings.Zones);
        context.Prepare(_fields, level);
        _result = new LayerResult(name, level, keys, QuantityOf(_fields, settings.Kind))
        {
            TotalsLevel = FieldLevels.OfTotals(_fields),
            Origins = Array.ConvertAll(_fields, KeyFunctions.OriginsOf),
        };
        Layers.Add(_result);
    }

    public override ZoneLevel[] Span => [_result.Level];

    public override StepReport Check() => StepReport.Nothing;

    public override StepReport Tally(List<ZoneOutcome> outcomes)
    {
        var pieces = _result.Level.Pieces.Zones.Sum(zone => (long)zone.Count);
        return new StepReport([$"{Words.Count(_fields.Length, "map")} of {Words.Count(pieces, "piece")}"], []);
    }

    public override StepReport Run(Part part)
    {
        var zones = part.ZonesOf(_result.Level);

        // Combinations of keys that have the same field share its values.
        var distinct = _fields.Index().GroupBy(field => field.Item, field => field.Index).ToList();
        var targets = zones.ToDictionary(zone => zone, zone => distinct.ConvertAll(combinations => Start(combinations, zone)));
        var fields = distinct.ConvertAll(combinations => combinations.Key);

        var piecesAtOnce = (1 << 20) / Math.Max(8, distinct.Count);
        PieceRange[] ranges =
        [
            .. PieceRange.InChunks(_result.Level.Pieces, zones, piecesAtOnce, PageFile.PageSize).SelectMany(chunk => chunk),
        ];
        var gaps = Context.Workspace.Progress.Map(
            Name,
            ranges.Length,
            _ => 0,
            index => Fill(ranges[index], fields, targets[ranges[index].Zone])
        );

        var pieces = Words.Count(ranges.Sum(range => (long)range.Count), "piece");
        var missing = gaps.Sum(count => count.Missing);
        var infinite = gaps.Sum(count => count.Infinite);
        if (missing > 0)
            Note($"the expression has no value in {Words.Number(missing)} of {pieces}.");
        if (infinite > 0)
            Note($"the expression is infinite in {Words.Number(infinite)} of {pieces}, which were left without a value.");
        return Tally([]);
    }

    /// <summary>What the expression is, so that a later step makes the same of the map as of the expression.</summary>
    private static Quantity QuantityOf(Field[] fields, DeclaredKind? kind)
    {
        var common = QuantityRules.Common([.. fields.Select(field => field.Quantity)]) with { Support = Support.Cell };
        if (kind == DeclaredKind.Value)
            return common with { Kind = common.IsClass ? Kind.Class : Kind.Rate, Extent = Extent.None };

        var tookFigureAsRate = common.IsCellAmount && common.Extent.ZonePower > 0;
        return kind == DeclaredKind.Count || tookFigureAsRate ? Quantity.CellAmount(common.Unit) : common;
    }

    private PieceValues Start(IEnumerable<int> combinations, int zone)
    {
        var values = _result.Start(combinations.First(), zone);
        foreach (var combination in combinations)
            _result.ValuesOf(combination, zone) = values;
        return values;
    }

    /// <summary>Returns in how many of the pieces some map is missing, and in how many some map is infinite.</summary>
    private (long Missing, long Infinite) Fill(PieceRange range, List<Field> fields, List<PieceValues> targets)
    {
        var pieces = _result.Level.Pieces;
        var fractions = pieces.Zones[range.Zone].Fractions.AsSpan(range.Start, range.Count);
        var missing = new bool[range.Count];
        var infinite = new bool[range.Count];
        foreach (var (values, target) in Sites.Evaluate(fields, pieces, [range], Workers).Zip(targets))
        {
            for (var piece = 0; piece < values.Length; piece++)
            {
                missing[piece] |= double.IsNaN(values[piece]);
                if (double.IsInfinity(values[piece]))
                {
                    infinite[piece] = true;
                    values[piece] = double.NaN;
                }
                if (_result.IsAmount)
                    values[piece] *= fractions[piece];
            }
            target.Write(range.Start, values);
        }
        return (missing.AsSpan().Count(true), infinite.AsSpan().Count(true));
    }
}
