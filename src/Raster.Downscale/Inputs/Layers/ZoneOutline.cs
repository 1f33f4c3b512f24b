using System.Numerics.Tensors;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>
/// Where a <c>clipped</c> raster is taken to end: at the outline of the first top level that a step uses. A level that passes that
/// outline only by slivers draws the same coast, and widens it. One that goes further, as river basins may, widens it only for itself.
/// </summary>
internal sealed class ZoneOutline(Grid grid)
{
    private const double SliverShare = 0.001;

    private List<ZoneLevel> _levels = [];
    private List<ZoneLevel> _coast = [];

    /// <summary>The names of the levels that make the outline; null if all do.</summary>
    public string? Choice => _coast.Count == _levels.Count ? null : string.Join(' ', _coast.Select(level => level.Name));

    /// <summary>Call once all steps are planned. Without a clipped raster, the outline only decides a note, and needs no care.</summary>
    public void Settle(List<ZoneLevel> declared, IReadOnlySet<ZoneLevel> used, bool anyClipped)
    {
        _levels = declared;
        var tops = declared.FindAll(level => level.Parent is null);
        var main = tops.Find(used.Contains) ?? tops[0];
        var related = declared.Where(level => level.Top == main || used.Contains(level));
        _coast = [.. related.Where(level => level == main || !anyClipped || Overhang(level.Pieces, main.Pieces) <= SliverShare)];
    }

    /// <summary>The level of some pieces, if it goes beyond the outline. Whole cells have no pieces.</summary>
    public ZoneLevel? WiderLevelOf(Pieces? pieces) => _levels.Find(level => level.Pieces == pieces && !_coast.Contains(level));

    /// <summary>The share of each of a tile's cells that lies inside the outline, or inside a wider level if one is given.</summary>
    public double[] Cover(Tile tile, ZoneLevel? wider)
    {
        List<ZoneLevel> levels = wider is null ? _coast : [.. _coast, wider];
        return grid.Wrapped(tile, own => LargestCover(levels, own));
    }

    /// <summary>The land that one level has outside another, as a share of the other's.</summary>
    private static double Overhang(Pieces level, Pieces main)
    {
        double outside = 0;
        foreach (var tile in level.Tiles)
        {
            var beyond = level.Cover(level.In(tile));
            TensorPrimitives.Subtract<double>(beyond, main.Cover(main.In(tile)), beyond);
            TensorPrimitives.Max<double>(beyond, 0, beyond);
            outside += TensorPrimitives.Sum<double>(beyond);
        }
        return outside / main.CellsInside.Sum();
    }

    private static double[] LargestCover(List<ZoneLevel> levels, Tile tile)
    {
        var most = new double[Tile.Cells];
        foreach (var pieces in levels.Select(level => level.Pieces))
            TensorPrimitives.Max<double>(most, pieces.Cover(pieces.In(tile)), most);
        return most;
    }
}
