using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Uncertainty;

/// <summary>A piece's cell, its estimate, its land, and the most that it may hold.</summary>
internal readonly record struct DrawnPiece(int Col, int Row, double Amount, double Hectares, double Cap);

/// <summary>
/// Draws of the pieces that share one known total. Each is the estimate times noise, scaled back to the total and kept under the caps.
/// Only a few numbers for each draw are held, whatever the number of pieces. For one thread at a time.
/// </summary>
internal sealed class GroupDraws
{
    // A zone's cells partly cancel, so each must stray further than the zone does.
    private const double CellSpreadOverZones = 1.4;

    private readonly SpatialNoise _noise;
    private readonly ErrorModel _errors;
    private readonly double _logDensity;
    private readonly double[] _room;

    // For each draw: the factor that restores the total; and, of what the caps then cut off, the shares of two kinds of room that take it.
    private readonly double[]? _factors;
    private readonly double[]? _sharesOfHeadroom;
    private readonly double[]? _sharesOfLosses;

    /// <summary>The pieces are those with an amount above 0, and are gone through up to four times.</summary>
    public GroupDraws(IEnumerable<DrawnPiece> pieces, SpatialNoise noise, ErrorModel errors, int count)
    {
        _noise = noise;
        _errors = errors;
        _room = new double[count];

        double total = 0;
        double logs = 0;
        foreach (var piece in pieces)
        {
            total += piece.Amount;
            logs += piece.Amount * Math.Log(piece.Amount / piece.Hectares);
        }
        _logDensity = errors.Density is { } density ? Math.Log(density) : logs / total;

        // Each pass adds a stage to the draws that the next one sees.
        _factors = Array.ConvertAll(Sums(pieces, null).Amounts, sum => sum > 0 ? total / sum : 0);
        var (held, headroom) = Sums(pieces, Headroom);
        double Lacking(double amount) => total - amount > 1e-12 * total ? total - amount : 0;
        if (held.All(amount => Lacking(amount) == 0))
            return;

        _sharesOfHeadroom = [.. held.Zip(headroom, (amount, room) => room > 0 ? Math.Min(1, Lacking(amount) / room) : 0)];
        if (held.Zip(headroom).All(draw => Lacking(draw.First) <= draw.Second))
            return;

        var (toppedUp, losses) = Sums(pieces, Losses);
        _sharesOfLosses = [.. toppedUp.Zip(losses, (amount, room) => room > 0 ? Lacking(amount) / room : 0)];
    }

    private delegate void RoomOf(DrawnPiece piece, ReadOnlySpan<double> draws, Span<double> room);

    /// <summary>The quantiles that bound a share of some draws, widened to hold the estimate. Sorts the draws.</summary>
    public static (double Low, double High) Bounds(Span<double> draws, double estimate, double probability)
    {
        const double Rounding = 1e-9;
        draws.Sort();

        // Of n draws, the k-th lies above a new one with the probability k / (n + 1).
        var outside = Math.Max(0, (int)Math.Round((1 - probability) / 2 * (draws.Length + 1)) - 1);
        var low = draws[outside];
        var high = draws[^(outside + 1)];
        return (low < estimate * (1 - Rounding) ? low : estimate, high > estimate * (1 + Rounding) ? high : estimate);
    }

    public void Fill(DrawnPiece piece, Span<double> draws)
    {
        var rarity = _logDensity - Math.Log(piece.Amount / piece.Hectares);
        var (shift, scale) = CensoredNormal.WithLogSpread(Math.Log(CellSpreadOverZones * _errors.Spread) + (_errors.Exponent * rarity));
        _noise.Fill(piece.Col, piece.Row, draws);
        TensorPrimitives.Add(draws, shift, draws);
        TensorPrimitives.Max(draws, 0, draws);
        TensorPrimitives.Multiply(draws, scale * piece.Amount, draws);
        if (_factors is null)
            return;

        TensorPrimitives.Multiply(draws, _factors, draws);
        TensorPrimitives.Min(draws, piece.Cap, draws);
        TopUp(piece, draws, Headroom, _sharesOfHeadroom);
        TopUp(piece, draws, Losses, _sharesOfLosses);
    }

    /// <summary>What a piece can take under its cap by at most doubling, which leaves a 0 as it is.</summary>
    private static void Headroom(DrawnPiece piece, ReadOnlySpan<double> draws, Span<double> room)
    {
        TensorPrimitives.Subtract(piece.Cap, draws, room);
        TensorPrimitives.Min(room, draws, room);
    }

    /// <summary>What a piece has less than its estimate. That room is always enough, since the estimates fit.</summary>
    private static void Losses(DrawnPiece piece, ReadOnlySpan<double> draws, Span<double> room)
    {
        TensorPrimitives.Subtract(piece.Amount, draws, room);
        TensorPrimitives.Max(room, 0, room);
    }

    private void TopUp(DrawnPiece piece, Span<double> draws, RoomOf roomOf, double[]? shares)
    {
        if (shares is null)
            return;
        roomOf(piece, draws, _room);
        TensorPrimitives.MultiplyAdd(_room, shares, draws, draws);
    }

    private (double[] Amounts, double[] Room) Sums(IEnumerable<DrawnPiece> pieces, RoomOf? roomOf)
    {
        var draws = new double[_room.Length];
        var amounts = new double[_room.Length];
        var room = new double[_room.Length];
        foreach (var piece in pieces)
        {
            Fill(piece, draws);
            TensorPrimitives.Add<double>(amounts, draws, amounts);
            if (roomOf is null)
                continue;
            roomOf(piece, draws, _room);
            TensorPrimitives.Add<double>(room, _room, room);
        }
        return (amounts, room);
    }
}
