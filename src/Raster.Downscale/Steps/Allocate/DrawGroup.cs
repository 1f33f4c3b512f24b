using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Uncertainty;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>The pieces that share one known total of one crop and system, read a page at a time.</summary>
internal sealed class DrawGroup(AllocateInputs inputs, LayerResult harvested, bool keepsCaps, int combination, ZoneNode root, int[] leaves)
{
    // The pages of a group with no more pieces than this are read only once.
    private const int MostPiecesHeld = 1 << 16;

    public int Combination => combination;

    public ZoneNode Root => root;

    public int[] Leaves => leaves;

    public long Size => leaves.Sum(leaf => (long)inputs.Level.Pieces.Zones[leaf].Count);

    public double Total() => leaves.Sum(leaf => harvested[combination, leaf] is { } amounts ? Sums.Of(amounts) : 0);

    /// <summary>May be gone through several times.</summary>
    public IEnumerable<(PieceRange Range, DrawnPiece[] Pieces)> Pages()
    {
        var ranges = leaves
            .Where(leaf => harvested.ValuesOf(combination, leaf) is not null)
            .SelectMany(leaf => PieceRange.InPages(inputs.Level.Pieces, leaf, PageFile.PageSize));
        var pages = ranges.Select(range => (range, Read(range)));
        return Size <= MostPiecesHeld ? pages.ToList() : pages;
    }

    private DrawnPiece[] Read(PieceRange range)
    {
        var amounts = harvested.ValuesOf(combination, range.Zone)!.Read(range.Start, range.Count);
        var (hectares, caps) = Caps(range);
        var cells = inputs.Level.Pieces.Zones[range.Zone].Cells;
        var pieces = new DrawnPiece[range.Count];
        foreach (var segment in range.SegmentsIn(inputs.Level.Pieces))
        {
            for (var at = segment.Start - range.Start; at < segment.End - range.Start; at++)
            {
                var (col, row) = segment.Tile.Locate(cells[range.Start + at]);
                pieces[at] = new DrawnPiece(col, row, amounts[at], hectares[at], Math.Max(caps[at], amounts[at]));
            }
        }
        return pieces;
    }

    /// <summary>A policy that may break caps keeps only the ceiling.</summary>
    private (double[] Hectares, double[] Caps) Caps(PieceRange range)
    {
        int[] group = [inputs.Separate.Groups.Find(inputs.Systems.Keys.Choice(combination))];
        List<(BoundInput? Input, int[] Combinations)> wanted = [(inputs.Ceiling, group)];
        if (keepsCaps)
        {
            wanted.Add((inputs.Capacity, group));
            wanted.Add((inputs.Limit, [combination]));
            wanted.AddRange(
                inputs.Pools.Where(pool => pool.Members.Contains(combination)).Select(pool => ((BoundInput?)pool.Capacity, group))
            );
        }

        var data = inputs.Pieces.Read(inputs.Level, [range], [.. wanted]);
        var intensity = inputs.Intensities?.Of(combination, range.Zone) ?? 1;
        double[] caps = [.. Enumerable.Repeat(double.PositiveInfinity, range.Count)];
        foreach (var column in data.Columns.SelectMany(columns => columns))
        {
            for (var piece = 0; piece < caps.Length; piece++)
                caps[piece] = Math.Min(caps[piece], intensity * column[piece]);
        }
        return (data.Areas, caps);
    }
}
