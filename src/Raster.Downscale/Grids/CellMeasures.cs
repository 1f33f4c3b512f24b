namespace Raster.Downscale.Grids;

/// <summary>Where a grid's cells lie on the ellipsoid, and how large they truly are.</summary>
/// <param name="grid">The grid.</param>
/// <param name="toLonLat">From the grid's CRS to its own longitude and latitude; null for a grid in degrees.</param>
internal sealed class CellMeasures(Grid grid, PointTransform? toLonLat)
{
    private const double SquareMetresPerHectare = 10_000;

    public Grid Grid => grid;

    public double[] Hectares(Window window)
    {
        if (grid.Crs == Crs.Plane)
            return [.. Enumerable.Repeat(NominalArea / SquareMetresPerHectare, (int)window.Count)];

        var hectares = new double[window.Count];
        var ellipsoid = grid.Crs.Ellipsoid;
        if (toLonLat is null)
        {
            for (var row = 0; row < window.Rows; row++)
            {
                var band = ellipsoid.AreaUpTo(grid.Y(window.Row + row)) - ellipsoid.AreaUpTo(grid.Y(window.Row + row + 1));
                var cellHectares = band * double.DegreesToRadians(grid.CellWidth) / SquareMetresPerHectare;
                Array.Fill(hectares, cellHectares, row * window.Cols, window.Cols);
            }
            return hectares;
        }

        // The authalic sphere has the ellipsoid's areas, and unlike a plane it has no trouble with poles or 180 degrees.
        var corners = window with { Cols = window.Cols + 1, Rows = window.Rows + 1 };
        var (lon, lat) = LonLat(corners, offset: 0);
        var radiusSquared = ellipsoid.AreaUpTo(90);
        Direction[] at = [.. lon.Zip(lat, (east, north) => Direction.Of(east, ellipsoid.AreaUpTo(north) / radiusSquared))];
        for (var cell = 0; cell < hectares.Length; cell++)
        {
            var above = cell + (cell / window.Cols);
            var below = above + corners.Cols;
            var angle = SolidAngle(at[above], at[below], at[below + 1]) + SolidAngle(at[above], at[below + 1], at[above + 1]);
            // A cell on the rim of a world map has corners off the globe.
            hectares[cell] = (double.IsNaN(angle) ? NominalArea : Math.Abs(angle) * radiusSquared) / SquareMetresPerHectare;
        }
        return hectares;
    }

    /// <summary>Degrees of the cells' centres.</summary>
    public (double[] Lon, double[] Lat) Centres(Window window)
    {
        if (grid.Crs != Crs.Plane)
            return LonLat(window, offset: 0.5);
        var unknown = Enumerable.Repeat(double.NaN, (int)window.Count).ToArray();
        return (unknown, unknown);
    }

    /// <summary>A cell's width and height on the ground, in metres. A projection's scale is taken as equal in both directions.</summary>
    public (double Width, double Height) Sides(int row, double hectares)
    {
        if (grid.Crs.IsGeographic)
        {
            var (east, north) = grid.Crs.Ellipsoid.DegreeAt(grid.Y(row + 0.5));
            return (east * grid.CellWidth, north * grid.CellHeight);
        }
        var scale = Math.Sqrt(hectares * SquareMetresPerHectare / NominalArea) * grid.Crs.MetresPerUnit;
        return (scale * grid.CellWidth, scale * grid.CellHeight);
    }

    private double NominalArea => grid.CellWidth * grid.CellHeight * grid.Crs.MetresPerUnit * grid.Crs.MetresPerUnit;

    private (double[] Lon, double[] Lat) LonLat(Window window, double offset)
    {
        var x = new double[window.Count];
        var y = new double[window.Count];
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = grid.X(window.Col + (i % window.Cols) + offset);
            y[i] = grid.Y(window.Row + (i / window.Cols) + offset);
        }
        toLonLat?.Invoke(x, y);
        return (x, y);
    }

    /// <summary>Van Oosterom and Strackee's formula, on differences so that small triangles keep their digits.</summary>
    private static double SolidAngle(Direction a, Direction b, Direction c)
    {
        Direction u = b.Minus(a),
            v = c.Minus(a);
        var normal = new Direction((u.Y * v.Z) - (u.Z * v.Y), (u.Z * v.X) - (u.X * v.Z), (u.X * v.Y) - (u.Y * v.X));
        return 2 * Math.Atan2(a.Dot(normal), 1 + a.Dot(b) + b.Dot(c) + c.Dot(a));
    }

    private readonly record struct Direction(double X, double Y, double Z)
    {
        public static Direction Of(double longitude, double sinLatitude)
        {
            var (sin, cos) = Math.SinCos(double.DegreesToRadians(longitude));
            var cosLatitude = Math.Sqrt(Math.Max(0, (1 - sinLatitude) * (1 + sinLatitude)));
            return new Direction(cosLatitude * cos, cosLatitude * sin, sinLatitude);
        }

        public Direction Minus(Direction other) => new(X - other.X, Y - other.Y, Z - other.Z);

        public double Dot(Direction other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);
    }
}
