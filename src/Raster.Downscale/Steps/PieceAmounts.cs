using System.Numerics.Tensors;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps;

/// <summary>Turns an input's values per whole cell into what each piece has of them.</summary>
internal static class PieceAmounts
{
    // Leaves room to add up any number of pieces.
    private const double Largest = 1e290;

    /// <summary>
    /// Works in place. A piece gets its covered fraction of an amount, and the whole of a rate. Missing values count as 0 and are
    /// counted in <paramref name="missing"/>; negative and infinite ones are refused.
    /// </summary>
    public static void ToAmounts(
        this StepInput input,
        Span<double> values,
        ZoneLevel level,
        PieceRange range,
        string keys,
        ReadOnlySpan<double> cellAreas,
        Span<int> missing
    )
    {
        var zone = range.Zone;
        var pieces = level.Pieces.Zones[zone];

        // A subtraction of land may leave a hair below 0.
        var slack = input.Takes.Use == Use.Cap ? 1e-6 : 0;
        for (var piece = 0; piece < values.Length; piece++)
        {
            var value = values[piece];
            if (value is >= 0 and < Largest)
                continue;
            if (value >= Largest || value < -slack * cellAreas[piece])
            {
                var where =
                    $"{level.Pieces.Grid.Describe(pieces.Locate(range.Start + piece))} in {level.Name} "
                    + $"{level.Labels[zone]}{(keys.Length > 0 ? $", for {keys}" : "")}";
                throw input.Source.Location.Error(
                    Math.Abs(value) >= Largest
                        ? $"The {input.Role} '{input.Source}' is infinite, or nearly so, at {where}. "
                            + "Look for a division by 0, the log of 0, or a large exp."
                        : $"The {input.Role} '{input.Source}' is negative ({Words.Value(value)}) at {where}. "
                            + "It must be 0 or more: use max(..., 0), "
                            + "or set 'nodata' on a layer whose negative values mark no data."
                );
            }
            missing[piece] += double.IsNaN(value) ? 1 : 0;
            values[piece] = 0;
        }
        if (input.Takes.Use is Use.Weight or Use.Cap)
            TensorPrimitives.Multiply<double>(values, pieces.Fractions.AsSpan(range.Start, range.Count), values);
    }
}
