using System.Globalization;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>Writes a unit so that UDUNITS, and so any program that follows CF, can read it.</summary>
internal static class CfUnits
{
    /// <summary>Empty if a part of it is not known there, as money is not.</summary>
    public static string Of(string unit)
    {
        var parts = unit.Replace(" per ", "/", StringComparison.Ordinal).Split('/', StringSplitOptions.TrimEntries).Select(OfName).ToList();
        if (parts.Contains(null))
            return "";
        return parts is ["1", _, ..] ? string.Join(' ', parts.Skip(1).Select(part => $"({part})-1")) : string.Join('/', parts);
    }

    public static string OfAxes(Crs crs)
    {
        var degrees = crs.IsAngular ? Math.Round(double.RadiansToDegrees(crs.MetresPerUnit / crs.Ellipsoid.SemiMajor), 9) : 0;
        return (degrees, crs.MetresPerUnit) switch
        {
            (1, _) => "degrees",
            ( > 0, _) => string.Create(CultureInfo.InvariantCulture, $"{degrees} degrees"),
            (_, 1) => "m",
            (_, 1000) => "km",
            (_, var metres) => string.Create(CultureInfo.InvariantCulture, $"{metres} m"),
        };
    }

    private static string? OfName(string name) =>
        name switch
        {
            "ha" or "hectare" or "hectares" => "hectare",
            "t" or "tonne" or "tonnes" => "t",
            "Mt" or "kt" or "dt" => name[0] switch { 'M' => "Tg", 'k' => "Gg", _ => "(100 kg)" },
            "head" or "persons" or "people" or "share" or "1" => "1",
            "bu" => "bushel",
            "%" => "percent",
            "kg" or "hg" or "g" or "lb" or "acre" or "km2" or "m2" or "m3" or "km" or "m" or "cm" or "mm" or "ft" or "year" => name,
            _ => null,
        };
}
