using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Raster.Downscale.Solvers.Uncertainty;

/// <summary>
/// Many draws of a standard normal field that is smooth at three scales. A cell's draws depend only on the seed and on where it is, so
/// they can be made again at any time, and need not be kept.
/// </summary>
/// <param name="seed">Tells one crop's field from another's.</param>
/// <param name="cellsAcross">The width of a small zone.</param>
internal sealed class SpatialNoise(ulong seed, double cellsAcross)
{
    public const int MostDraws = 2048;

    private const int Windows = 1 << 16;

    // Each lattice's spacing in small zones' widths, and its share of the variance.
    private static readonly (double Spacing, double Share)[] Lattices = [(0.4, 0.2), (1.5, 0.55), (5, 0.25)];

    // A knot's draws are a window of these, which spares a random number for each.
    private static readonly double[] Normals =
    [
        .. Enumerable.Range(0, Windows + MostDraws).Select(at => Normal.InvCDF(0, 1, Math.Max(1e-12, Seeds.Uniform(0, at)))),
    ];

    public void Fill(int col, int row, Span<double> draws)
    {
        draws.Clear();
        for (var lattice = 0; lattice < Lattices.Length; lattice++)
        {
            var spacing = Math.Max(1, Lattices[lattice].Spacing * cellsAcross);
            var (left, across) = Split(col / spacing);
            var (top, down) = Split(row / spacing);

            // Between knots the weights' squares add up to less than 1.
            var scale = Math.Sqrt(Lattices[lattice].Share) / (double.Hypot(across, 1 - across) * double.Hypot(down, 1 - down));
            var own = Seeds.Mix(seed, lattice);
            Add(own, left, top, scale * (1 - across) * (1 - down), draws);
            Add(own, left + 1, top, scale * across * (1 - down), draws);
            Add(own, left, top + 1, scale * (1 - across) * down, draws);
            Add(own, left + 1, top + 1, scale * across * down, draws);
        }
    }

    private static (long Whole, double Fraction) Split(double position) => ((long)position, position % 1);

    private static void Add(ulong lattice, long col, long row, double weight, Span<double> draws)
    {
        if (weight == 0)
            return;
        var window = Normals.AsSpan((int)(Seeds.Mix(Seeds.Mix(lattice, col), row) % Windows), draws.Length);
        TensorPrimitives.MultiplyAdd(window, weight, draws, draws);
    }
}
