using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Harvested over physical area, for each crop and system in each of the finest zones.</summary>
internal sealed class Intensities
{
    // More than a harvest a month is per cent, or a slip.
    private const double MostHarvests = 12;

    private readonly Text _source;
    private readonly KeySpace _keys;
    private readonly ZoneLevel _level;
    private readonly Field[] _fields;
    private readonly Table? _table;

    public Intensities(Text source, KeySpace keys, NestedTables totals, StepContext context)
    {
        var (level, scope) = (totals.Finest, new Scope(context, keys, totals.Levels[0]) { AbsentKeysAreMissing = true });
        (_source, _keys, _level) = (source, keys, level);
        var expression = scope.Bind(source);
        expression.RequireKeysIn(keys, source, "the allocation");
        _fields = context.Conform(new StepInput("intensity", source, Takes.Share), expression.ForAll(keys));
        if (_fields.Any(field => !FieldLevels.IsConstantIn(level, field)))
        {
            throw source.Location.Error(
                $"'intensity' must be one number in each {level.Name}: a number, a table by {level.Name} or a coarser level, "
                    + $"or for a raster its mean, as in zone_mean(layer, {level.Name})."
            );
        }
        context.Prepare(_fields, level);
        _table = context.HasTable(source.Value) ? context.Table(source) : null;
    }

    public bool NeedEarlierSteps => FieldLevels.NeedEarlierSteps(_fields);

    public double Of(int combination, int zone)
    {
        var intensity = Sites.OnePieceOf(_level.Pieces, zone)[_fields[combination]][0];
        if (intensity is > 0 and <= MostHarvests)
            return intensity;

        var location = _table?.LocationOf(_table.Keys.Find(_keys.Choice(combination)), _table.ZonesOver(_level, _source)[zone])
            ?? _source.Location;
        throw location.Error(
            $"The intensity of {_keys.Label(combination)} in {_level.Name} {_level.Labels[zone]} is "
                + $"{(double.IsNaN(intensity) ? "missing" : Words.Value(intensity))}. "
                + "It is harvested over physical area, so it must be above 0 and at most 12: 1 for one harvest a year, not 100."
        );
    }
}
