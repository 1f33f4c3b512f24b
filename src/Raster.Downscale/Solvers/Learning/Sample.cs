namespace Raster.Downscale.Solvers.Learning;

/// <summary>A figure, and the zones of a <see cref="Sample"/> whose sum it is.</summary>
internal sealed record Observation(int[] Zones, double Figure)
{
    /// <summary>Whether it is the total of a parent in which no smaller zone's figure is seen.</summary>
    public bool IsWholeParent { get; init; }
}

/// <summary>The figures that one fit may see.</summary>
/// <param name="Sums">Those of all levels, as sums over land that does not overlap.</param>
/// <param name="Families">Those of single zones, by parent.</param>
internal sealed record Evidence(Observation[] Sums, Observation[][] Families);

/// <summary>The pieces that stand for each zone in a fit, and the encoding that was made from them.</summary>
internal sealed class Sample
{
    private readonly Bins _bins;

    /// <summary>A zone has no pieces if its base is 0 throughout.</summary>
    public Sample(PieceInputs pieces, int[] starts, Basis basis, SplineLattice? lattice)
    {
        Pieces = pieces;
        Starts = starts;
        Basis = basis;
        Lattice = lattice;
        _bins = new Bins(basis, pieces.Covariates);
        Design = Encode(pieces);
    }

    public PieceInputs Pieces { get; }

    /// <summary>Where each zone's pieces start, followed by their number.</summary>
    public int[] Starts { get; }

    public int Zones => Starts.Length - 1;

    public Basis Basis { get; }

    public SplineLattice? Lattice { get; }

    public Design Design { get; }

    public Design Encode(PieceInputs pieces) => new(pieces, Basis, _bins, Lattice);

    public Range PiecesOf(int zone) => Starts[zone]..Starts[zone + 1];

    public bool HasLand(int zone) => Starts[zone + 1] > Starts[zone];

    /// <summary>Each piece's base times the exponential of its log.</summary>
    public double[] Amounts(double[] logs)
    {
        var amounts = new double[logs.Length];
        for (var piece = 0; piece < amounts.Length; piece++)
            amounts[piece] = Pieces.Bases[piece] * PriorModel.Factor(logs[piece]);
        return amounts;
    }

    public double[] SumsByZone(double[] amounts) => [.. Enumerable.Range(0, Zones).Select(zone => Sums.Of(amounts.AsSpan(PiecesOf(zone))))];

    public ObservedZone Observed(Observation single)
    {
        var pieces = PiecesOf(single.Zones[0]);
        var terms = (pieces.Start.Value * Design.TermStride)..(pieces.End.Value * Design.TermStride);
        return new ObservedZone(Pieces.Bases.AsMemory(pieces), Design.Terms.AsMemory(terms), single.Figure);
    }
}
