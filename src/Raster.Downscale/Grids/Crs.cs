namespace Raster.Downscale.Grids;

/// <summary>A coordinate reference system. x is always east (or longitude) and y north.</summary>
/// <param name="Wkt">Its full definition.</param>
/// <param name="Name">What to call it in messages.</param>
/// <param name="IsGeographic">Whether coordinates are degrees of longitude and latitude.</param>
/// <param name="MetresPerUnit">The length of one unit; for degrees, at the equator.</param>
/// <param name="Ellipsoid">The figure of the Earth that it rests on.</param>
internal sealed record Crs(string Wkt, string Name, bool IsGeographic, double MetresPerUnit, Ellipsoid Ellipsoid)
{
    /// <summary>Stands for no CRS, where neither the points nor the grid have one. Its unit counts as a metre.</summary>
    public static Crs Plane { get; } = new("", "a plane with no CRS", false, 1, default);

    /// <summary>Whether coordinates are angles of any kind, as they also are in grads or about a rotated pole.</summary>
    public bool IsAngular => Wkt.StartsWith("GEOGCRS", StringComparison.Ordinal);
}

/// <summary>Moves points from one CRS to another, in place. A point that has no image becomes NaN. Safe on any thread.</summary>
internal delegate void PointTransform(Span<double> x, Span<double> y);
