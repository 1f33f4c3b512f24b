using Raster.Downscale.Model;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Expressions.Nodes;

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
