using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>
/// A layer that some partitions have their own version of. A piece takes its partition's, and a whole cell that of its
/// main owner.
/// </summary>
internal sealed class OverriddenField : Field
{
    private readonly Dictionary<int, Field> _own;
    private readonly Field _usual;
    private readonly PartitionMap _map;

    private OverriddenField(Field usual, Dictionary<int, Field> own, PartitionMap map)
        : base([usual, .. own.Values, map.Owners]) =>
        (_usual, _own, _map, SizePower, Unit, IsCategory) = (usual, own, map, usual.SizePower, usual.Unit, usual.IsCategory);

    /// <summary>
    /// Versions made of numbers and tables alone stay one figure for each zone, which a sum counts once and not once a cell.
    /// </summary>
    public static Field Of(Field usual, Dictionary<int, Field> own, PartitionMap map, FieldFactory fields)
    {
        if (
            own
                .Values.Append(usual)
                .SelectMany(version => version.Parts())
                .Any(part => part is CellField or (PieceField and not TableField))
        )
        {
            return new OverriddenField(usual, own, map);
        }

        var numbers = new Table(map.Level.Name, map.Level, map.Level.Ids, KeySpace.None, null);
        numbers.Values[0] = [.. Enumerable.Range(0, map.Level.Count).Select(zone => (double)zone)];
        var partition = new TableField(numbers, 0);
        return own.Aggregate(usual, (others, version) =>
            fields.Apply(
                Operation.All["if"],
                fields.Apply(Operation.All["=="], partition, fields.Constant(version.Key)),
                version.Value,
                others
            )
        );
    }

    public Field In(int partition) => _own.GetValueOrDefault(partition, _usual);

    /// <summary>The same with each version changed; null if one of them cannot be.</summary>
    public OverriddenField? With(Func<Field, Field?> change)
    {
        var own = _own.ToDictionary(version => version.Key, version => change(version.Value)!);
        return change(_usual) is { } usual && own.Values.All(version => version is not null) ? new OverriddenField(usual, own, _map) : null;
    }

    public override double[] Evaluate(Sites sites)
    {
        if (sites.Level is not null && _map.PartitionOf(sites.Level, sites.Segment.Zone) is { } partition)
            return sites[In(partition)];

        var (owners, values) = (sites[_map.Owners], new double[sites.Count]);
        for (var i = 0; i < values.Length; i++)
            values[i] = sites[In((int)owners[i])][i];
        return values;
    }
}
