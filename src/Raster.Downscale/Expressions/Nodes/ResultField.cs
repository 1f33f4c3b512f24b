using Raster.Downscale.Model;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>One combination of keys of an earlier step's layer.</summary>
internal sealed class ResultField(LayerResult result, int combination) : PieceField(result.Level, result.Quantity)
{
    public LayerResult Result => result;

    public int Combination => combination;

    public override bool IsFromStep => true;

    /// <summary>The result that a field is, or is a multiple of; null for any other field.</summary>
    public static ResultField? Behind(Field field) =>
        field switch
        {
            ResultField result => result,
            AppliedField { Operands: [var only] } applied when applied.Operation == Operation.Identity => Behind(only),
            AppliedField { Operands: [var first, ConstantField { Value: > 0 }] } applied
                when applied.Operation == Operation.Multiply || applied.Operation == Operation.Divide => Behind(first),
            AppliedField { Operands: [ConstantField { Value: > 0 }, var second] } applied when applied.Operation == Operation.Multiply =>
                Behind(second),
            _ => null,
        };

    protected override Func<int, int, double> NewReader()
    {
        var isAmount = result.IsAmount;
        var pages = new Dictionary<(int Zone, int Page), double[]?>();
        var current = (Zone: -1, Page: 0);
        double[]? values = null;
        return (zone, piece) =>
        {
            var (page, within) = Math.DivRem(piece, PageFile.PageSize);
            if (current != (zone, page))
            {
                current = (zone, page);
                if (!pages.TryGetValue(current, out values))
                {
                    values = ReadPage(zone, piece - within);
                    pages[current] = values;
                }
            }

            if (values is null)
                return double.NaN;
            return isAmount ? values[within] / Level.Pieces.Zones[zone].Fractions[piece] : values[within];
        };
    }

    private double[]? ReadPage(int zone, int start) =>
        result.ValuesOf(combination, zone) is { } own ? own.Read(start, Math.Min(PageFile.PageSize, own.Count - start)).ToArray() : null;
}
