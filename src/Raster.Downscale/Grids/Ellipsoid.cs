namespace Raster.Downscale.Grids;

/// <summary>An ellipsoid of revolution, in metres.</summary>
internal readonly record struct Ellipsoid(double SemiMajor, double SemiMinor)
{
    private double EccentricitySquared => 1 - (SemiMinor * SemiMinor / (SemiMajor * SemiMajor));

    /// <summary>Square metres between the equator and a latitude, for one radian of longitude. Negative in the south.</summary>
    public double AreaUpTo(double latitude)
    {
        var sin = Math.Sin(double.DegreesToRadians(Math.Clamp(latitude, -90, 90)));
        var e = Math.Sqrt(EccentricitySquared);
        return e == 0
            ? SemiMajor * SemiMajor * sin
            : SemiMinor * SemiMinor / 2 * ((sin / (1 - (e * e * sin * sin))) + (Math.Atanh(e * sin) / e));
    }

    /// <summary>How far a latitude lies from the axis, and above the plane of the equator.</summary>
    public (double FromAxis, double Height) Meridian(double latitude)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(latitude));
        var normal = SemiMajor / Math.Sqrt(1 - (EccentricitySquared * sin * sin));
        return (normal * cos, normal * (1 - EccentricitySquared) * sin);
    }

    /// <summary>Metres in one degree of longitude and of latitude.</summary>
    public (double East, double North) DegreeAt(double latitude)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(latitude));
        var w = Math.Sqrt(1 - (EccentricitySquared * sin * sin));
        var degree = double.DegreesToRadians(SemiMajor);
        return (degree * cos / w, degree * (1 - EccentricitySquared) / (w * w * w));
    }
}
