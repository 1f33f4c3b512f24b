using System.Numerics.Tensors;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Steps;

/// <summary>A setting such as a prior or a capacity: an amount per whole cell, of which each piece gets its covered fraction.</summary>
/// <param name="Role">What messages call it.</param>
/// <param name="Source">The expression as written.</param>
internal sealed record PieceInput(string Role, Text Source)
{
    // Leaves room to add up any number of pieces.
    private const double Largest = 1e290;

    /// <summary>Whether this is per hectare, like a yield, and so the same for a piece as for its cell.</summary>
    public bool IsRate { get; init; }

    /// <summary>Whether this is land, of which a subtraction may leave a hair below 0.</summary>
    public bool IsCap { get; init; }

    /// <summary>
    /// Turns values into their pieces' amounts, in place. Missing values count as 0 and are counted in
    /// <paramref name="missing"/>; negative and infinite ones are refused.
    /// </summary>
    public void ToAmounts(
        Span<double> values,
        ZoneLevel level,
        PieceRange range,
        string keys,
        ReadOnlySpan<double> cellAreas,
        Span<int> missing
    )
    {
        var (zone, pieces) = (range.Zone, level.Pieces.Zones[range.Zone]);
        for (var piece = 0; piece < values.Length; piece++)
        {
            var value = values[piece];
            if (value is >= 0 and < Largest)
                continue;
            if (value >= Largest || value < (IsCap ? -1e-6 * cellAreas[piece] : 0))
            {
                var where =
                    $"{level.Pieces.Grid.Describe(pieces.Locate(range.Start + piece))} in {level.Name} "
                    + $"{level.Labels[zone]}{(keys.Length > 0 ? $", for {keys}" : "")}";
                throw Source.Location.Error(
                    Math.Abs(value) >= Largest
                        ? $"The {Role} '{Source}' is infinite, or nearly so, at {where}. "
                            + "Look for a division by 0, the log of 0, or a large exp."
                        : $"The {Role} '{Source}' is negative ({Words.Value(value)}) at {where}. It must be 0 or more: use max(..., 0), "
                            + "or set 'nodata' on a layer whose negative values mark no data."
                );
            }
            missing[piece] += double.IsNaN(value) ? 1 : 0;
            values[piece] = 0;
        }
        if (!IsRate)
            TensorPrimitives.Multiply<double>(values, pieces.Fractions.AsSpan(range.Start, range.Count), values);
    }
}
