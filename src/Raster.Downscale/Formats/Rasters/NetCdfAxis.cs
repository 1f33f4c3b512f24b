using Raster.Downscale.Formats.Gdal;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>One dimension of a NetCDF variable, with its coordinates.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Size">Its length.</param>
/// <param name="Centres">Empty if the file has no coordinates for it.</param>
/// <param name="Unit">That of the coordinates, in lower case.</param>
/// <param name="Direction">X or Y if its attributes or its name tell, and else a space.</param>
/// <param name="IsDegrees">Whether it is a longitude or a latitude.</param>
internal sealed record NetCdfAxis(string Name, int Size, double[] Centres, string Unit, char Direction, bool IsDegrees)
{
    public double Step => (Centres[^1] - Centres[0]) / (Size - 1);

    public bool HasSpacing => Centres.Length > 1 && double.IsNormal(Step);

    /// <summary>Whether the coordinates only count the pixels.</summary>
    public bool IsIndex => Unit.Length == 0 && Math.Abs(Step) == 1 && Centres.Min() is 0 or 0.5 or 1;

    /// <summary>A Gaussian grid strays from even rows by a hundredth of one, and float32 by its last digit.</summary>
    public bool IsEven =>
        Centres
            .Index()
            .All(own => Math.Abs(own.Item - Centres[0] - (own.Index * Step)) <= (0.1 * Math.Abs(Step)) + (2e-7 * Math.Abs(own.Item)));

    public static NetCdfAxis Read(NetCdfArrays arrays, string dimension, int size)
    {
        var name = dimension.Split('/')[^1];
        var unit = arrays.Text(dimension, "units").ToLowerInvariant();
        var standard = arrays.Text(dimension, "standard_name");
        var lower = name.ToLowerInvariant();
        var isEast =
            unit is "degrees_east" or "degree_east" or "degrees_e" or "degree_e"
            || standard == "longitude"
            || lower is "lon" or "long" or "longitude";
        var isNorth =
            unit is "degrees_north" or "degree_north" or "degrees_n" or "degree_n"
            || standard == "latitude"
            || lower is "lat" or "latitude";
        var axis = arrays.Text(dimension, "axis").ToUpperInvariant();
        var isX = isEast || axis == "X" || standard is "projection_x_coordinate" or "grid_longitude" || lower is "x" or "rlon" or "easting";
        var isY =
            isNorth || axis == "Y" || standard is "projection_y_coordinate" or "grid_latitude" || lower is "y" or "rlat" or "northing";
        var direction =
            isX ? 'X'
            : isY ? 'Y'
            : ' ';

        var centres = new double[size];
        if (arrays.DimensionsOf(dimension).Count != 1 || arrays.TypeOf(dimension) == 0 || !arrays.Read(dimension, [0], [size], centres))
            centres = [];
        var scale = arrays.Numbers(dimension, "scale_factor").FirstOrDefault(1);
        var offset = arrays.Numbers(dimension, "add_offset").FirstOrDefault(0);
        for (var at = 0; at < centres.Length; at++)
        {
            centres[at] = (centres[at] * scale) + offset;

            // 179.5 is followed by -179.5 in a file that crosses 180 degrees.
            if (isEast && at > 0 && Math.Abs(centres[at] - centres[at - 1]) > 180)
                centres[at] -= 360 * Math.Round((centres[at] - centres[at - 1]) / 360);
        }
        return new NetCdfAxis(name, size, centres, unit, direction, isEast || isNorth);
    }
}
