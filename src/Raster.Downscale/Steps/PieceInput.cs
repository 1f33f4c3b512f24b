using System.Numerics.Tensors;
using Raster.Downscale.Expressions;
using Raster.Downscale.Inputs.Zones;

namespace Raster.Downscale.Steps;

/// <summary>A setting such as a prior or a capacity: an amount per whole cell, of which each piece gets its covered fraction.</summary>
/// <param name="Role">What messages call it.</param>
/// <param name="Source">The expression as written.</param>
internal sealed record PieceInput(string Role, Text Source)
{
    /// <summary>Whether this is land, of which a subtraction may leave a hair below 0.</summary>
    public bool IsCap { get; init; }

    /// <summary>
    /// Turns a zone's values into its pieces' amounts, in place. Missing values count as 0 and are marked in
    /// <paramref name="missing"/>; negative and infinite ones are refused.
    /// </summary>
    public void ToAmounts(double[] values, ZoneLevel level, int zone, string keys, double[] cellAreas, bool[] missing)
    {
        var pieces = level.Pieces.Zones[zone];
        for (var piece = 0; piece < values.Length; piece++)
        {
            var value = values[piece];
            if (value is >= 0 and < double.PositiveInfinity)
                continue;
            if (double.IsInfinity(value) || value < (IsCap ? -1e-6 * cellAreas[piece] : 0))
            {
                var where = $"{level.Pieces.Grid.Describe(pieces.Locate(piece))} in {level.Name} {level.Labels[zone]}{(keys.Length > 0 ? $", for {keys}" : "")}";
                throw Source.Place.Error(double.IsInfinity(value)
                    ? $"The {Role} '{Source}' is infinite at {where}. Look for a division by 0, or the log of 0."
                    : $"The {Role} '{Source}' is negative ({Words.Value(value)}) at {where}. It must be 0 or more: use max(..., 0), "
                        + "or set 'nodata' on a layer whose negative values mark no data.");
            }
            missing[piece] |= double.IsNaN(value);
            values[piece] = 0;
        }
        TensorPrimitives.Multiply<double>(values, pieces.Fractions, values);
    }

    /// <summary>The note for pieces whose value was missing.</summary>
    public string MissingNote(long missing, long pieces) =>
        $"the {Role} is missing in {Words.Number(missing)} of {Words.Count(pieces, "piece")}, and counts as 0 there.";

    public static double[] Evaluate(Field field, ZoneLevel level, int zone, Workers workers) => Sites.Evaluate([field], level.Pieces, zone, workers)[0];
}
