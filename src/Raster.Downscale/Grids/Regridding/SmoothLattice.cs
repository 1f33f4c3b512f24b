using System.Runtime.CompilerServices;

namespace Raster.Downscale.Grids.Regridding;

/// <summary>
/// A square lattice's positions in another CRS, by a polynomial through a few that are projected exactly. Over a small area that
/// matches the projection to rounding, at a fraction of its cost.
/// </summary>
internal sealed class SmoothLattice
{
    private const int Nodes = 10,
        Checks = 17;

    // As a share of the distance between neighbouring points.
    private const double Tolerance = 1e-8;

    // Indexed [column][node] and [row][node].
    private readonly double[][] _weights;
    private readonly Vertex[][] _atNodes;

    private SmoothLattice(int side, Func<List<Vertex>, Vertex[]> project)
    {
        // Chebyshev's nodes keep the polynomial from swinging near the edges.
        double[] nodes = [.. Enumerable.Range(0, Nodes).Select(k => (side - 1) * (1 - Math.Cos(Math.PI * k / (Nodes - 1))) / 2)];
        var exact = project(Square(nodes));
        _weights = new double[side][];
        _atNodes = new Vertex[side][];
        for (var at = 0; at < side; at++)
        {
            _weights[at] = LagrangeWeights(nodes, at);
            _atNodes[at] = new Vertex[Nodes];
            for (var node = 0; node < Nodes; node++)
                _atNodes[at][node] = Blend(_weights[at], exact.AsSpan(node * Nodes, Nodes));
        }
    }

    /// <summary>Null where the polynomial misses any of a net of exact points, as it does at a tear, a pole or a datum's grid.</summary>
    public static SmoothLattice? Fit(int side, Func<List<Vertex>, Vertex[]> project)
    {
        var lattice = new SmoothLattice(side, project);
        var checks = Square([.. Enumerable.Range(0, Checks).Select(k => Math.Round((side - 1.0) * k / (Checks - 1)))]);
        var exact = project(checks);
        var allowed = Tolerance * Distance(lattice.At(0, 0), lattice.At(1, 1));
        for (var k = 0; k < exact.Length; k++)
        {
            if (!(Distance(lattice.At((int)checks[k].X, (int)checks[k].Y), exact[k]) < allowed))
                return null;
        }
        return lattice;
    }

    public Vertex At(int col, int row) => Blend(_weights[col], _atNodes[row]);

    private static double Distance(Vertex from, Vertex to) => Math.Abs(to.X - from.X) + Math.Abs(to.Y - from.Y);

    /// <summary>Column by column.</summary>
    private static List<Vertex> Square(double[] along) => [.. along.SelectMany(x => along.Select(y => new Vertex(x, y)))];

    private static double[] LagrangeWeights(double[] nodes, double at)
    {
        var weights = new double[Nodes];
        for (var own = 0; own < Nodes; own++)
        {
            weights[own] = 1;
            for (var other = 0; other < Nodes; other++)
                weights[own] *= other == own ? 1 : (at - nodes[other]) / (nodes[own] - nodes[other]);
        }
        return weights;
    }

    /// <summary>Measured from the first point, so that large coordinates cost no precision and equal ones stay equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vertex Blend(double[] weights, ReadOnlySpan<Vertex> points)
    {
        double x = 0;
        double y = 0;
        for (var k = 1; k < Nodes; k++)
        {
            x += weights[k] * (points[k].X - points[0].X);
            y += weights[k] * (points[k].Y - points[0].Y);
        }
        return new Vertex(points[0].X + x, points[0].Y + y);
    }
}
