using Raster.Downscale.Expressions;
using Raster.Downscale.Formats.Pages;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Inputs.Zones;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>A field that lives on the pieces of one level. On another level's pieces it follows the land that they share.</summary>
internal abstract class PieceField(ZoneLevel level, params Field[] operands) : Field(operands)
{
    public ZoneLevel Level => level;

    /// <summary>Whether its values exist only once an earlier step has run.</summary>
    public abstract bool IsFromStep { get; }

    /// <summary>Gets ready to be evaluated on a level.</summary>
    public virtual void Connect(ZoneLevel target, Workspace workspace) => level.Connect(target, workspace);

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

/// <summary>One combination of keys of an earlier step's layer.</summary>
internal sealed class ResultField : PieceField
{
    private readonly int _combination;

    public ResultField(LayerResult result, int combination)
        : base(result.Level) =>
        (Result, _combination, SizePower, Unit, IsCategory) = (
            result,
            combination,
            result.IsAmount ? 1 : 0,
            result.Unit,
            result.IsCategory
        );

    public LayerResult Result { get; }

    public override bool IsFromStep => true;

    protected override Func<int, int, double> NewReader()
    {
        var (pages, last, values) = (new Dictionary<(int Zone, int Page), double[]?>(), (Zone: -1, Page: 0), default(double[]));
        return (zone, piece) =>
        {
            var (page, within) = Math.DivRem(piece, PageFile.PageSize);
            if (last != (zone, page) && !pages.TryGetValue(last = (zone, page), out values))
            {
                pages[last] = values = Result.ValuesOf(_combination, zone) is { } own
                    ? own.Read(piece - within, Math.Min(PageFile.PageSize, own.Count - piece + within)).ToArray()
                    : null;
            }
            return values is null ? double.NaN
                : Result.IsAmount ? values[within] / Level.Pieces.Zones[zone].Fractions[piece]
                : values[within];
        };
    }
}

/// <summary>Gives each piece one value for its whole zone.</summary>
internal abstract class ZoneValueField(ZoneLevel level, params Field[] operands) : PieceField(level, operands)
{
    private readonly Dictionary<Pieces, int[]> _ancestors = [];

    /// <summary>A nested zone takes its ancestor's value throughout, also where it sticks out.</summary>
    public override void Connect(ZoneLevel target, Workspace workspace)
    {
        if (target.IsWithin(Level))
            _ancestors[target.Pieces] = target.AncestorsIn(Level);
        else
            base.Connect(target, workspace);
    }

    /// <summary>Whether a field is made only of numbers, and of values that hold throughout each zone of a level.</summary>
    public static bool IsOneNumberIn(ZoneLevel level, Field field) =>
        field is ZoneValueField values
            ? values.IsConstantIn(level)
            : field is not (CellField or PieceField) && field.Operands.All(operand => IsOneNumberIn(level, operand));

    public bool IsConstantIn(ZoneLevel level) => level == Level || level.IsWithin(Level);

    public override double[] Evaluate(Sites sites) =>
        sites.Level == Level.Pieces ? sites.Filled(ValueOf(sites.Segment.Zone))
        : sites.Level is not null && _ancestors.TryGetValue(sites.Level, out var ancestors)
            ? sites.Filled(ancestors[sites.Segment.Zone] is not Nesting.NoParent and var zone ? ValueOf(zone) : double.NaN)
        : base.Evaluate(sites);

    protected abstract double ValueOf(int zone);

    protected override Func<int, int, double> NewReader() => (zone, _) => ValueOf(zone);
}

/// <summary>One combination of keys of a table.</summary>
internal sealed class TableField(Table table, int combination) : ZoneValueField(table.Level!)
{
    public Table Table => table;

    /// <summary>
    /// Whether a field is worked out from numbers and the tables of nested levels alone, and so is one figure for each zone.
    /// </summary>
    public static bool IsFigure(Field field) =>
        field.Parts().Where(part => part is PieceField or CellField).ToList() is [_, ..] parts
        && parts.TrueForAll(part => part is TableField)
        && IsOneNumberIn(Catalog.LevelOf(parts)!, field);

    public override bool IsFromStep => table.IsFromStep;

    protected override double ValueOf(int zone) => table.Values[combination][zone];
}
