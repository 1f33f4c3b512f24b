namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// The basis of the smooth field: quadratic B-splines on several square lattices, each half as wide as the one before. On the globe,
/// each row of knots is a closed ring with fewer knots towards the poles, so 180 degrees is a meridian like any other.
/// </summary>
internal sealed class SplineLattice
{
    /// <summary>A site lies under three rows of three knots of each lattice.</summary>
    public const int KnotsAtSite = 9;

    private readonly double[] _spacings;
    private readonly bool _isGlobe;
    private readonly double _originEast;
    private readonly Dictionary<(int Lattice, int Row, int Col), int> _knots = [];

    /// <summary>Keeps the knots that reach any of these sites. Positions and lengths are degrees on the globe.</summary>
    public SplineLattice(double[] spacings, double zoneWidth, bool isGlobe, double[] east, double[] north)
    {
        _spacings = spacings;
        SpacingsInZones = Array.ConvertAll(spacings, spacing => spacing / zoneWidth);
        _isGlobe = isGlobe;
        _originEast = isGlobe ? MeanLongitude(east) : 0;

        List<int> latticeOf = [];
        Span<(int Row, int Col, double Weight)> around = stackalloc (int, int, double)[KnotsAtSite];
        for (var lattice = 0; lattice < spacings.Length; lattice++)
        {
            for (var site = 0; site < east.Length; site++)
            {
                foreach (var (row, col, _) in around[..Around(lattice, east[site], north[site], around)])
                {
                    if (_knots.TryAdd((lattice, row, col), _knots.Count))
                        latticeOf.Add(lattice);
                }
            }
        }
        LatticeOf = [.. latticeOf];
    }

    public int Lattices => _spacings.Length;

    /// <summary>Each lattice's spacing over the width of the finest zones.</summary>
    public double[] SpacingsInZones { get; }

    /// <summary>The lattice of each knot, from coarse to fine.</summary>
    public int[] LatticeOf { get; }

    /// <summary>A site's knots and their weights, lattice after lattice. A knot that was not kept has the weight 0.</summary>
    public void Encode(double east, double north, Span<int> knots, Span<float> weights)
    {
        Span<(int Row, int Col, double Weight)> around = stackalloc (int, int, double)[KnotsAtSite];
        for (var lattice = 0; lattice < Lattices; lattice++)
        {
            var at = lattice * KnotsAtSite;
            foreach (var (row, col, weight) in around[..Around(lattice, east, north, around)])
            {
                weights[at] = _knots.TryGetValue((lattice, row, col), out knots[at]) ? (float)weight : 0;
                at++;
            }
        }
    }

    private static double MeanLongitude(double[] east)
    {
        var angles = east.Where(double.IsFinite).Select(double.DegreesToRadians).ToList();
        return double.RadiansToDegrees(Math.Atan2(angles.Sum(Math.Sin), angles.Sum(Math.Cos)));
    }

    /// <summary>The spline of a knot at a distance in spacings, of at most 1.5.</summary>
    private static double Spline(double distance)
    {
        var away = Math.Abs(distance);
        return away < 0.5 ? 0.75 - (away * away) : 0.5 * (1.5 - away) * (1.5 - away);
    }

    /// <summary>Returns how many knots there are: none for a cell whose centre is off the globe.</summary>
    private int Around(int lattice, double east, double north, Span<(int Row, int Col, double Weight)> knots)
    {
        if (!double.IsFinite(east + north))
            return 0;

        var spacing = _spacings[lattice];
        var down = north / spacing;
        var count = 0;
        for (var row = (int)Math.Round(down) - 1; count < KnotsAtSite; row++)
        {
            var ring = _isGlobe ? Math.Max(1, (int)Math.Round(360 * Math.Cos(double.DegreesToRadians(row * spacing)) / spacing)) : 0;
            var across = _isGlobe ? (east - _originEast) / 360 * ring : east / spacing;
            var nearest = (int)Math.Round(across);
            for (var col = nearest - 1; col <= nearest + 1; col++)
            {
                var wrapped = _isGlobe ? ((col % ring) + ring) % ring : col;
                knots[count++] = (row, wrapped, Spline(down - row) * Spline(across - col));
            }
        }
        return count;
    }
}
