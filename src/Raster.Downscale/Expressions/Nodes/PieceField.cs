using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>A field that lives on the pieces of one level. On another level's pieces it follows the land that they share.</summary>
internal abstract class PieceField(ZoneLevel level, params Field[] operands) : Field(operands)
{
    public ZoneLevel Level => level;

    /// <summary>Whether its values exist only once an earlier step has run.</summary>
    public abstract bool IsFromStep { get; }

    /// <summary>Gets ready to be evaluated on a level.</summary>
    public virtual void Connect(ZoneLevel target, Workers workers, Notes notes) => level.Connect(target, workers, notes);

    public override double[] Evaluate(Sites sites)
    {
        var (values, segment, valueAt) = (new double[sites.Count], sites.Segment, NewReader());
        if (sites.Level == level.Pieces)
        {
            for (var i = 0; i < values.Length; i++)
                values[i] = valueAt(segment.Zone, segment.Start + i);
            return values;
        }

        var cover = new double[sites.Count];
        foreach (var link in sites.Level is null ? LinksToCells(segment.Tile) : level.OverlayOn(sites.Level).Into(segment))
        {
            var (i, value) = (link.Piece - segment.Start, valueAt(link.SourceZone, link.SourcePiece));
            if (!double.IsNaN(value))
                values[i] += (value - values[i]) * (link.Overlap / (cover[i] += link.Overlap));
        }

        // An amount is kept whole: the piece's fraction times its value is all that it received.
        var fractions = IsAmount ? sites.Level?.Zones[segment.Zone].Fractions : null;
        for (var i = 0; i < values.Length; i++)
        {
            values[i] =
                cover[i] == 0 ? double.NaN
                : fractions is null ? values[i]
                : values[i] * (cover[i] / fractions[segment.Start + i]);
        }

        return values;
    }

    /// <summary>What gives the value per whole cell of a zone's piece. It is used on one thread, for pieces that lie together.</summary>
    protected abstract Func<int, int, double> NewReader();

    private Link[] LinksToCells(Tile tile) =>
        [
            .. level
                .Pieces.In(tile)
                .SelectMany(segment =>
                {
                    var zone = level.Pieces.Zones[segment.Zone];
                    return Enumerable
                        .Range(segment.Start, segment.Count)
                        .Select(piece => new Link(zone.Cells[piece], segment.Zone, piece, zone.Fractions[piece]));
                }),
        ];
}
