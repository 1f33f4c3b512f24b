namespace Raster.Downscale.Grids;

/// <summary>The exact area by which outlines overlap within one cell. Coordinates are in cells, from the cell's corner.</summary>
internal sealed class CellOverlap
{
    private const double Rounding = 1e-12;

    private readonly List<Edge> _edges = [];

    /// <summary>
    /// Adds the part of an edge that bears on the cell. The sign is 1 for a ring that adds land, if its signed area is positive.
    /// </summary>
    public void Add(Vertex from, Vertex to, int sign)
    {
        if (from.X > to.X)
            (from, to, sign) = (to, from, -sign);
        var (west, east) = (Math.Max(0, from.X), Math.Min(1, to.X));
        if (west >= east || Math.Min(from.Y, to.Y) >= 1)
            return;

        // Beyond the cell an edge is laid flat along its side, where it still tells which zones the cell begins in.
        var line = new Edge(from, to, sign);
        double Reaches(double y) => from.Y == to.Y ? west : Math.Clamp(from.X + ((y - from.Y) / line.Slope), west, east);
        Vertex Inside(double x) => new(x, Math.Clamp(line.At(x), 0, 1));
        ReadOnlySpan<double> bends = [west, Math.Min(Reaches(0), Reaches(1)), Math.Max(Reaches(0), Reaches(1)), east];
        for (var i = 1; i < bends.Length; i++)
        {
            if (bends[i] > bends[i - 1])
                _edges.Add(new Edge(Inside(bends[i - 1]), Inside(bends[i]), sign));
        }
    }

    /// <summary>The land that is counted more than once, summed over the strips between the edges' ends.</summary>
    public double Area()
    {
        _edges.Sort((first, second) => first.West.X.CompareTo(second.West.X));
        double[] ends = [.. _edges.SelectMany(edge => new[] { edge.West.X, edge.East.X }).Distinct().Order()];
        var crossing = new List<Edge>();
        var (area, next) = (0.0, 0);
        for (var i = 1; i < ends.Length; i++)
        {
            var west = ends[i - 1];
            crossing.RemoveAll(edge => edge.East.X <= west);
            while (next < _edges.Count && _edges[next].West.X <= west)
                crossing.Add(_edges[next++]);
            area += InStrip(crossing, west, ends[i]);
        }
        return area;
    }

    private static double InStrip(List<Edge> edges, double west, double east)
    {
        var middle = (west + east) / 2;
        edges.Sort((first, second) => first.At(middle).CompareTo(second.At(middle)));

        // The middle stands for the strip only if no edges cross in it.
        for (var i = 1; i < edges.Count; i++)
        {
            var (atWest, atEast) = (edges[i].At(west) - edges[i - 1].At(west), edges[i].At(east) - edges[i - 1].At(east));
            if (Math.Min(atWest, atEast) * (east - west) > -Rounding)
                continue;
            var meeting = west + ((east - west) * atWest / (atWest - atEast));
            if (meeting > west && meeting < east)
                return InStrip(edges, west, meeting) + InStrip(edges, meeting, east);
        }

        var (length, zones) = (0.0, 0);
        for (var i = 0; i < edges.Count; i++)
        {
            zones += edges[i].Sign;
            var until = i + 1 < edges.Count ? edges[i + 1].At(middle) : 1;
            length += Math.Max(0, zones - 1) * (until - edges[i].At(middle));
        }
        return length * (east - west);
    }

    private readonly record struct Edge(Vertex West, Vertex East, int Sign)
    {
        public double Slope { get; } = (East.Y - West.Y) / (East.X - West.X);

        public double At(double x) => West.Y + (Slope * (x - West.X));
    }
}
