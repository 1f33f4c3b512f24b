using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>Some pieces as they were read.</summary>
/// <param name="Bases">The base prior of each piece.</param>
/// <param name="East">Longitudes, or x on a plane.</param>
/// <param name="North">Latitudes, or y on a plane.</param>
/// <param name="Covariates">Indexed [covariate][piece]; NaN is missing.</param>
internal sealed record PieceInputs(double[] Bases, double[] East, double[] North, double[][] Covariates)
{
    public int Count => Bases.Length;

    public PieceInputs Select(int[] pieces)
    {
        double[] Picked(double[] values) => Array.ConvertAll(pieces, piece => values[piece]);
        return new PieceInputs(Picked(Bases), Picked(East), Picked(North), Array.ConvertAll(Covariates, Picked));
    }

    public static PieceInputs Join(IReadOnlyList<PieceInputs> parts)
    {
        double[] Joined(Func<PieceInputs, double[]> column) => [.. parts.SelectMany(column)];
        double[][] covariates = [.. parts[0].Covariates.Select((_, c) => Joined(part => part.Covariates[c]))];
        return new PieceInputs(Joined(part => part.Bases), Joined(part => part.East), Joined(part => part.North), covariates);
    }
}

/// <summary>Some pieces as the three models read them: terms for the regression, bins for the trees and knots for the field.</summary>
internal sealed class Design
{
    /// <summary>A null lattice leaves the field out.</summary>
    public Design(PieceInputs pieces, Basis basis, Bins bins, SplineLattice? lattice)
    {
        Count = pieces.Count;
        TermStride = ObservedZone.Padded(basis.Terms.Length);
        KnotStride = (lattice?.Lattices ?? 0) * SplineLattice.KnotsAtSite;
        Terms = new float[Count * TermStride];
        Knots = new int[Count * KnotStride];
        KnotWeights = new float[Count * KnotStride];

        var row = new double[basis.Terms.Length];
        for (var piece = 0; piece < Count; piece++)
        {
            basis.Encode(pieces.Covariates, piece, row);
            TensorPrimitives.ConvertTruncating<double, float>(row, Terms.AsSpan(piece * TermStride));
            lattice?.Encode(
                pieces.East[piece],
                pieces.North[piece],
                Knots.AsSpan(piece * KnotStride),
                KnotWeights.AsSpan(piece * KnotStride)
            );
        }
        Bins = bins.Of(pieces.Covariates);
    }

    public int Count { get; }

    /// <summary>Piece by piece, each <see cref="TermStride"/> long.</summary>
    public float[] Terms { get; }

    public int TermStride { get; }

    /// <summary>Indexed [column of the trees][piece].</summary>
    public byte[][] Bins { get; }

    /// <summary>Piece by piece, each <see cref="KnotStride"/> long.</summary>
    public int[] Knots { get; }

    public float[] KnotWeights { get; }

    public int KnotStride { get; }

    /// <summary>Adds the first terms times their coefficients to each piece's log.</summary>
    public void AddTerms(ReadOnlySpan<double> coefficients, double[] logs)
    {
        if (coefficients.IsEmpty)
            return;
        var row = new double[coefficients.Length];
        for (var piece = 0; piece < Count; piece++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(Terms.AsSpan(piece * TermStride, row.Length), row);
            logs[piece] += TensorPrimitives.Dot(row, coefficients);
        }
    }

    /// <summary>Adds a share of the field, given its height at each knot, to each piece's log.</summary>
    public void AddField(ReadOnlySpan<double> heights, double share, double[] logs)
    {
        for (var piece = 0; !heights.IsEmpty && piece < Count; piece++)
        {
            var knots = Knots.AsSpan(piece * KnotStride, KnotStride);
            var weights = KnotWeights.AsSpan(piece * KnotStride, KnotStride);
            var sum = 0.0;
            for (var k = 0; k < knots.Length; k++)
                sum += weights[k] * heights[knots[k]];
            logs[piece] += share * sum;
        }
    }
}
