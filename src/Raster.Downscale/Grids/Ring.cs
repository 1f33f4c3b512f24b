namespace Raster.Downscale.Grids;

internal readonly record struct Vertex(double X, double Y);

/// <summary>Closed outlines. The last vertex joins the first; repeating the first does no harm.</summary>
internal static class Ring
{
    /// <summary>The shoelace area, whose sign tells the ring's direction.</summary>
    public static double SignedArea(ReadOnlySpan<Vertex> ring)
    {
        double twice = 0;
        for (var i = 2; i < ring.Length; i++)
            twice += ((ring[i - 1].X - ring[0].X) * (ring[i].Y - ring[0].Y)) - ((ring[i].X - ring[0].X) * (ring[i - 1].Y - ring[0].Y));
        return twice / 2;
    }

    /// <summary>
    /// Removes the jumps of a ring whose x wraps around, as longitude does at 180 degrees. A ring that goes right round
    /// encloses a pole, and is closed along the y that <paramref name="poleNear"/> gives.
    /// </summary>
    public static void Unwrap(List<Vertex> ring, double period, Func<double, double> poleNear)
    {
        double Near(double x, double neighbour) => x - (period * Math.Round((x - neighbour) / period));
        for (var i = 1; i < ring.Count; i++)
            ring[i] = ring[i] with { X = Near(ring[i].X, ring[i - 1].X) };

        var start = ring[0];
        var end = Near(start.X, ring[^1].X);
        if (end == start.X)
            return;
        var pole = poleNear(ring.Average(vertex => vertex.Y));
        ring.AddRange(new Vertex(end, start.Y), new Vertex(end, pole), new Vertex(start.X, pole), start);
    }
}
