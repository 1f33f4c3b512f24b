using Raster.Downscale.Expressions;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;

namespace Raster.Downscale.Steps;

internal enum MapKind
{
    Value,
    Count,
}

internal sealed record MapSettings : Settings
{
    [Shorthand]
    public required Text Expression { get; init; }

    public Text? Zones { get; init; }

    public Text? Unit { get; init; }

    /// <summary>Overrides what the expression implies: whether a border cell holds its pieces' sum or their mean.</summary>
    public MapKind? Kind { get; init; }
}

/// <summary><c>map</c>: an expression as a layer.</summary>
internal sealed class MapStep : Step
{
    private readonly Field[] _fields;
    private readonly LayerResult _result;

    public MapStep(string name, MapSettings settings, Catalog catalog)
        : base(name, catalog)
    {
        var scope = new Scope(catalog);
        var expression = scope.Bind(settings.Expression);
        var keys = scope.KeySpaceOf(expression, settings.Expression.Place);
        _fields = expression.ForAll(keys);
        var level = settings.Zones is null ? Catalog.LevelOf(_fields) ?? catalog.Territory.FirstLevel : catalog.Levels.Get(settings.Zones);
        catalog.Prepare(_fields, level);

        var units = _fields.Select(field => field.Unit).Distinct().ToList();
        Layers.Add(
            _result = new LayerResult(name, level, keys)
            {
                IsAmount = settings.Kind is { } kind ? kind == MapKind.Count : _fields.Any(field => field.IsAmount),
                Unit = settings.Unit?.Value ?? (units.Count == 1 ? units[0] : null),
                IsCategory = _fields.All(field => field.IsCategory),
                TotalsLevel = Catalog.TotalsLevelOf(_fields),
            }
        );
    }

    public override StepReport Check() => StepReport.Nothing;

    public override StepReport Run()
    {
        var zones = _result.Level.Pieces.Zones;
        var counts = Catalog.Workspace.Stages.Map(
            Name,
            zones.Length,
            zone => zones[zone].Count,
            zone =>
            {
                var values = Sites.Evaluate(_fields, _result.Level.Pieces, [zone], Workers);
                bool[] missing = new bool[zones[zone].Count],
                    infinite = new bool[zones[zone].Count];
                foreach (var column in values.Distinct())
                {
                    for (var piece = 0; piece < column.Length; piece++)
                    {
                        missing[piece] |= double.IsNaN(column[piece]);
                        infinite[piece] |= double.IsInfinity(column[piece]);
                        column[piece] = double.IsInfinity(column[piece])
                            ? double.NaN
                            : column[piece] * (_result.IsAmount ? zones[zone].Fractions[piece] : 1);
                    }
                }
                _result.SetZone(zone, values);
                return (Missing: (long)missing.AsSpan().Count(true), Infinite: (long)infinite.AsSpan().Count(true));
            }
        );

        var pieces = Words.Count(zones.Sum(zone => (long)zone.Count), "piece");
        if (counts.Sum(count => count.Missing) is > 0 and var missing)
            Note($"the expression has no value in {Words.Number(missing)} of {pieces}.");
        if (counts.Sum(count => count.Infinite) is > 0 and var infinite)
            Note($"the expression is infinite in {Words.Number(infinite)} of {pieces}, which were left without a value.");
        return new StepReport([$"{Words.Count(_fields.Length, "map")} of {pieces}"], []);
    }
}
