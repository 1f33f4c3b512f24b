using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>
/// A family of covariances as free numbers: a triangular root for the nugget and for each sill, which keeps them valid, then the
/// logarithms of the ranges over the extent, and then the stretch and the shear.
/// </summary>
/// <param name="Spreads">Each variable's typical error, the unit of the roots.</param>
/// <param name="Extent">The unit of the ranges.</param>
/// <param name="Structures">How many spatial structures there are.</param>
internal sealed record CovarianceForm(double[] Spreads, double Extent, int Structures)
{
    public CorrelationShape Shape { get; init; }

    public bool HasDirection { get; init; }

    public int RootSize => Variables * (Variables + 1) / 2;

    public int FirstRange => RootSize * (1 + Structures);

    public int Count => FirstRange + Structures + (HasDirection ? 2 : 0);

    /// <summary>
    /// A faint pull towards ranges within the data's extent and finite sills, which decides only what the data leave open.
    /// </summary>
    public Ridge Penalty
    {
        get
        {
            var ranges = FirstRange..(FirstRange + Structures);
            var weights = new double[Count];
            weights.AsSpan(..ranges.Start).Fill(0.05);
            weights.AsSpan(ranges).Fill(0.2);
            weights.AsSpan(ranges.End..).Fill(0.5);
            var centre = new double[Count];
            centre.AsSpan(ranges).Fill(-2);
            return new Ridge(weights, centre);
        }
    }

    private int Variables => Spreads.Length;

    public Covariance ToCovariance(double[] numbers)
    {
        double[] Square(int part)
        {
            var square = new double[Variables * Variables];
            for (var at = 0; at < square.Length; at++)
            {
                var (k, l) = Math.DivRem(at, Variables);
                for (var j = 0; j <= Math.Min(k, l); j++)
                    square[at] += numbers[At(part, k, j)] * numbers[At(part, l, j)];
            }
            return square;
        }

        return new Covariance(
            Variables,
            Square(0),
            [.. Enumerable.Range(0, Structures).Select(s => new Structure(Extent * Math.Exp(numbers[FirstRange + s]), Square(1 + s)))]
        )
        {
            Shape = Shape,
            Stretch = HasDirection ? numbers[^2] : 0,
            Shear = HasDirection ? numbers[^1] : 0,
        }.Times(Spreads);
    }

    /// <summary>Turns derivatives by the entries of the nugget and the sills, one matrix after another, into those by the roots.</summary>
    public void ChainToRoots(double[] byEntry, double[] numbers, double[] gradient)
    {
        for (var at = 0; at < byEntry.Length; at++)
        {
            var part = at / (Variables * Variables);
            var k = at / Variables % Variables;
            var l = at % Variables;
            for (var j = 0; j <= Math.Min(k, l); j++)
            {
                gradient[At(part, k, j)] += byEntry[at] * Spreads[k] * Spreads[l] * numbers[At(part, l, j)];
                gradient[At(part, l, j)] += byEntry[at] * Spreads[k] * Spreads[l] * numbers[At(part, k, j)];
            }
        }
    }

    /// <summary>
    /// Adds the curvature that comes from squaring the roots, shifted to be positive. Where a nugget or a sill goes to 0, the
    /// information does too, and this is all that holds a step back.
    /// </summary>
    public void AddCurvatureOfRoots(double[] byEntry, double[] information)
    {
        foreach (var (part, own) in byEntry.Chunk(Variables * Variables).Index())
        {
            double[] Shifted(double shift)
            {
                var shifted = new double[own.Length];
                for (var at = 0; at < own.Length; at++)
                {
                    var (k, l) = Math.DivRem(at, Variables);
                    shifted[at] = ((own[at] + own[(l * Variables) + k]) * Spreads[k] * Spreads[l]) + (k == l ? shift : 0);
                }
                return shifted;
            }

            var shift = 1e-6;
            while (shift < 1e30 && Cholesky.Of(Shifted(shift), Variables) is null)
                shift *= 2;
            foreach (var (at, curvature) in Shifted(shift).Index())
            {
                var (k, l) = Math.DivRem(at, Variables);
                for (var j = 0; j <= Math.Min(k, l); j++)
                    information[(At(part, k, j) * Count) + At(part, l, j)] += curvature;
            }
        }
    }

    /// <summary>The numbers of a root that gives each variable so much variance, and no correlation.</summary>
    public IEnumerable<double> PlainRoot(double variance) =>
        Enumerable.Range(0, Variables).SelectMany(k => Enumerable.Range(0, k + 1).Select(j => j == k ? Math.Sqrt(variance) : 0));

    private int At(int part, int row, int column) => (part * RootSize) + (row * (row + 1) / 2) + column;
}
