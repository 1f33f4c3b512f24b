using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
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
        _fields = expression.ForAll(keys);
        var level = settings.Zones is null ? FieldLevels.Finest(_fields) ?? context.Domain.FirstLevel : context.Level(settings.Zones);
        context.Prepare(_fields, level);

        var units = _fields.Select(field => field.Unit).Distinct().ToList();
        Layers.Add(
            _result = new LayerResult(name, level, keys)
            {
                IsAmount = settings.Kind is { } kind ? kind == MapKind.Count : _fields.Any(field => field.IsAmount),
                Unit = settings.Unit?.Value ?? (units.Count == 1 ? units[0] : null),
                IsCategory = _fields.All(field => field.IsCategory),
                TotalsLevel = FieldLevels.OfTotals(_fields),
            }
        );
    }

    public override StepReport Check() => StepReport.Nothing;

    public override ZoneLevel[] Span => [_result.Level];

    public override StepReport Tally(List<ZoneOutcome> outcomes) =>
        new(
            [$"{Words.Count(_fields.Length, "map")} of {Words.Count(_result.Level.Pieces.Zones.Sum(zone => (long)zone.Count), "piece")}"],
            []
        );

    public override StepReport Run(Part part)
    {
        var (level, zones) = (_result.Level.Pieces, part.ZonesOf(_result.Level));
        var distinct = _fields.Index().GroupBy(field => field.Item, field => field.Index).ToList();
        var targets = zones.ToDictionary(
            zone => zone,
            zone =>
                distinct.ConvertAll(same =>
                {
                    var values = _result.Start(same.First(), zone);
                    foreach (var combination in same)
                        _result.ValuesOf(combination, zone) = values;
                    return values;
                })
        );

        PieceRange[] ranges =
        [
            .. PieceRange.InChunks(level, zones, (1 << 20) / Math.Max(8, distinct.Count), PageFile.PageSize).SelectMany(chunk => chunk),
        ];
        var counts = Context.Workspace.Progress.Map(
            Name,
            ranges.Length,
            _ => 0,
            index =>
            {
                var range = ranges[index];
                var fractions = level.Zones[range.Zone].Fractions.AsSpan(range.Start, range.Count);
                bool[] missing = new bool[range.Count],
                    infinite = new bool[range.Count];
                foreach (
                    var (column, target) in Sites
                        .Evaluate(distinct.ConvertAll(same => same.Key), level, [range], Workers)
                        .Zip(targets[range.Zone])
                )
                {
                    for (var piece = 0; piece < column.Length; piece++)
                    {
                        missing[piece] |= double.IsNaN(column[piece]);
                        infinite[piece] |= double.IsInfinity(column[piece]);
                        column[piece] = double.IsInfinity(column[piece])
                            ? double.NaN
                            : column[piece] * (_result.IsAmount ? fractions[piece] : 1);
                    }
                    target.Write(range.Start, column);
                }
                return (Missing: (long)missing.AsSpan().Count(true), Infinite: (long)infinite.AsSpan().Count(true));
            }
        );

        var pieces = Words.Count(ranges.Sum(range => (long)range.Count), "piece");
        if (counts.Sum(count => count.Missing) is > 0 and var missing)
            Note($"the expression has no value in {Words.Number(missing)} of {pieces}.");
        if (counts.Sum(count => count.Infinite) is > 0 and var infinite)
            Note($"the expression is infinite in {Words.Number(infinite)} of {pieces}, which were left without a value.");
        return Tally([]);
    }
}
