using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>The level that a pipeline is partitioned by, and which partition other zones and cells belong to.</summary>
internal sealed class PartitionMap
{
    private readonly List<ZoneLevel> _within;

    public PartitionMap(ZoneLevel level, IEnumerable<ZoneLevel> all, FieldFactory fields)
    {
        (Level, _within) = (level, [.. all.Where(other => other.IsIn(level))]);
        Owners = fields.OnGrid(new Quantity(Support.Cell, Kind.Class, Unit.Undeclared), OwnersIn);
    }

    public ZoneLevel Level { get; }

    /// <summary>This level and all that are within it.</summary>
    public IReadOnlyList<ZoneLevel> Levels => _within;

    /// <summary>The partition that has most of each cell, or <see cref="Nesting.NoParent"/>.</summary>
    public Field Owners { get; }

    /// <summary>Call while the pipeline is planned.</summary>
    public void Add(ZoneLevel within) => _within.Add(within);

    /// <summary>Null if the pieces are not of a level within the partitions.</summary>
    public int? PartitionOf(Pieces pieces, int zone) => _within.Find(level => level.Pieces == pieces)?.AncestorOf(zone, Level);

    private double[] OwnersIn(Tile tile)
    {
        var (owners, most) = (new double[Tile.Cells], new double[Tile.Cells]);
        Array.Fill(owners, Nesting.NoParent);
        foreach (var segment in Level.Pieces.In(tile))
        {
            var zone = Level.Pieces.Zones[segment.Zone];
            for (var piece = segment.Start; piece < segment.End; piece++)
            {
                if (zone.Cells[piece] is var cell && zone.Fractions[piece] > most[cell])
                    (owners[cell], most[cell]) = (segment.Zone, zone.Fractions[piece]);
            }
        }
        return owners;
    }
}
