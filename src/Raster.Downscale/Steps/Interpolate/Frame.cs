using Raster.Downscale.Grids;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>
/// Turns coordinates into positions whose distances are true: straight lines through the ellipsoid, which are within 0.1% of those on
/// the ground up to 1,000 km. Coordinates with no CRS are taken as they are.
/// </summary>
internal sealed class Frame
{
    private readonly PointTransform? _toLonLat;
    private readonly (double Lon, double Lat) _middle;

    /// <summary>The axes point east, north and up at the middle of some points.</summary>
    public Frame(Crs crs, PointTransform? toLonLat, double[] x, double[] y)
    {
        (Crs, _toLonLat) = (crs, toLonLat);
        var middle = Position.Mean([.. PositionsOf(x, y).Where(at => !double.IsNaN(at.X)).DefaultIfEmpty()]);

        // So far the axes are those of longitude 0 on the equator.
        _middle = (Math.Atan2(middle.X, middle.Z), Math.Atan2(middle.Y, double.Hypot(middle.X, middle.Z)));
    }

    public Crs Crs { get; }

    /// <summary>A point that has no place on the globe gets NaN.</summary>
    public Position[] PositionsOf(double[] x, double[] y)
    {
        if (Crs == Crs.Plane)
            return [.. x.Zip(y, (east, north) => new Position(east, north, 0))];

        double[] lon = [.. x];
        double[] lat = [.. y];
        _toLonLat?.Invoke(lon, lat);

        var (sin, cos) = Math.SinCos(_middle.Lat);
        var positions = new Position[lon.Length];
        for (var i = 0; i < positions.Length; i++)
        {
            var (fromAxis, height) = Crs.Ellipsoid.Meridian(lat[i]);
            var wrapped = lon[i] - (360 * Math.Floor((lon[i] + 180) / 360));
            var (across, along) = Math.SinCos(double.DegreesToRadians(wrapped) - _middle.Lon);
            var east = fromAxis * across;
            var north = (height * cos) - (fromAxis * along * sin);
            var up = (height * sin) + (fromAxis * along * cos);
            positions[i] = new Position(east, north, up);
        }
        return positions;
    }
}
