using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>
/// A layer that some partitions have their own version of. A piece takes its partition's, and a whole cell that of the partition
/// that has most of it.
/// </summary>
internal sealed class OverriddenField : Field
{
    private readonly Dictionary<int, Field> _own;
    private readonly Field _usual;
    private readonly PartitionMap _map;

    private OverriddenField(Field usual, Dictionary<int, Field> own, PartitionMap map, Quantity quantity)
        : base(quantity, [usual, .. own.Values, map.Owners])
    {
        _usual = usual;
        _own = own;
        _map = map;
    }

    /// <summary>Versions made of numbers and tables alone stay one number for each zone, as a table is.</summary>
    public static Field Of(Field usual, Dictionary<int, Field> own, Quantity quantity, PartitionMap map, FieldFactory fields)
    {
        if (!own.Values.Append(usual).All(FieldLevels.UsesOnlyTables))
            return new OverriddenField(usual, own, map, quantity with { Support = Support.Cell });

        var byZone = quantity with { Support = Support.Zone };
        var numbers = new Table(map.Level.Name, map.Level, map.Level.Ids, KeySpace.None, Kind.Class, Unit.Undeclared);
        numbers.Values[0] = [.. Enumerable.Range(0, map.Level.Count).Select(zone => (double)zone)];
        var partitions = new TableField(numbers, 0);

        var chosen = usual;
        foreach (var (partition, version) in own)
        {
            var isOwn = fields.Apply(Operation.Equal, partitions.Quantity, partitions, fields.Number(partition));
            chosen = fields.Apply(Operation.If, byZone, isOwn, version, chosen);
        }
        return chosen;
    }

    public Field In(int partition) => _own.GetValueOrDefault(partition, _usual);

    /// <summary>The same with each version changed; null if one of them cannot be.</summary>
    public OverriddenField? With(Func<Field, Field?> change)
    {
        var own = _own.ToDictionary(version => version.Key, version => change(version.Value)!);
        var usual = change(_usual);
        return usual is null || own.ContainsValue(null!) ? null : new OverriddenField(usual, own, _map, usual.Quantity);
    }

    public override double[] Evaluate(Sites sites)
    {
        if (sites.Level is not null && _map.PartitionOf(sites.Level, sites.Segment.Zone) is { } partition)
            return sites[In(partition)];

        var owners = sites[_map.Owners];
        var values = new double[sites.Count];
        for (var i = 0; i < values.Length; i++)
            values[i] = sites[In((int)owners[i])][i];
        return values;
    }
}
