using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>A field that lives on the pieces of one level. On another level's pieces it follows the land that they share.</summary>
internal abstract class PieceField(ZoneLevel level, Quantity quantity, params Field[] operands) : Field(quantity, operands)
{
    public ZoneLevel Level => level;

    /// <summary>Whether its values exist only once an earlier step has run.</summary>
    public abstract bool IsFromStep { get; }

    public override void Connect(ZoneLevel target, Workers workers, Notes notes) => level.Connect(target, workers, notes);

    public override double[] Evaluate(Sites sites)
    {
        if (sites.Level is null)
            return level.Pieces.Grid.Wrapped(sites.Segment.Tile, OnCells);
        return sites.Level == level.Pieces ? OnOwnPieces(sites.Segment) : OnOtherPieces(sites.Level, sites.Segment);
    }

    /// <summary>What gives the value per whole cell of a zone's piece. It is used on one thread, for pieces that lie together.</summary>
    protected abstract Func<int, int, double> NewReader();

    private double[] OnOwnPieces(Segment segment)
    {
        var valueAt = NewReader();
        var values = new double[segment.Count];
        for (var i = 0; i < values.Length; i++)
            values[i] = valueAt(segment.Zone, segment.Start + i);
        return values;
    }

    private double[] OnOtherPieces(Pieces target, Segment segment)
    {
        var (values, cover) = Average(level.OverlayOn(target).Into(segment), segment.Start, segment.Count);
        if (!Quantity.IsCellAmount)
            return values;

        // An amount is kept whole: the piece's fraction times its value is all that it received.
        var fractions = target.Zones[segment.Zone].Fractions;
        for (var i = 0; i < values.Length; i++)
            values[i] *= cover[i] / fractions[segment.Start + i];
        return values;
    }

    private double[] OnCells(Tile tile)
    {
        var links = new List<Link>();
        foreach (var segment in level.Pieces.In(tile))
        {
            var zone = level.Pieces.Zones[segment.Zone];
            for (var piece = segment.Start; piece < segment.End; piece++)
                links.Add(new Link(zone.Cells[piece], segment.Zone, piece, zone.Fractions[piece]));
        }
        return Average([.. links], 0, Tile.Cells).Means;
    }

    /// <summary>Each site's mean of the known pieces that link to it, by their overlap, and the share of a cell that those cover.</summary>
    private (double[] Means, double[] Cover) Average(ReadOnlySpan<Link> links, int firstSite, int sites)
    {
        var valueAt = NewReader();
        var means = new double[sites];
        var cover = new double[sites];
        foreach (var link in links)
        {
            var value = valueAt(link.SourceZone, link.SourcePiece);
            if (double.IsNaN(value))
                continue;

            // A running mean, so that pieces of equal value give exactly that value.
            var i = link.Piece - firstSite;
            cover[i] += link.Overlap;
            means[i] += (value - means[i]) * (link.Overlap / cover[i]);
        }

        for (var i = 0; i < sites; i++)
        {
            if (cover[i] == 0)
                means[i] = double.NaN;
        }
        return (means, cover);
    }
}
