using System.Globalization;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>
/// What a NetCDF variable's own coordinates and attributes say of it. GDAL's bands take the last two dimensions for the map, may go by
/// a leftover attribute, and know one mark for missing values.
/// </summary>
internal sealed class NetCdfVariable : IDisposable
{
    private readonly InputFile _file;
    private readonly string _name;
    private readonly HandlePool<NetCdfArrays> _arrays;
    private readonly List<NetCdfAxis> _axes;
    private readonly List<string[]> _labels;
    private readonly int _x;
    private readonly int _y;

    private NetCdfVariable(InputFile file, string name, HandlePool<NetCdfArrays> pool, NetCdfArrays arrays, List<NetCdfAxis> axes)
    {
        _file = file;
        _name = name;
        _arrays = pool;
        _axes = axes;
        _x = axes.FindLastIndex(axis => axis.Direction == 'X');
        _y = axes.FindLastIndex(axis => axis.Direction == 'Y');
        if (_x < 0 || _y < 0)
            (_x, _y) = (axes.Count - 1, axes.Count - 2);

        _labels = [.. axes.Where((_, at) => at != _x && at != _y).Select(axis => LabelsOf(arrays, name, axis))];
        Marks = [.. arrays.Numbers(name, "_FillValue"), .. arrays.Numbers(name, "missing_value")];
        ValidRange = RangeOf(arrays, name);
        RotatedPole = RotatedPoleOf(arrays, arrays.Text(name, "grid_mapping"));
    }

    public NetCdfAxis X => _axes[_x];

    public NetCdfAxis Y => _axes[_y];

    public bool IsInMapOrder => (_x, _y) == (_axes.Count - 1, _axes.Count - 2);

    public int Bands => _axes.Where((_, at) => at != _x && at != _y).Aggregate(1, (count, axis) => count * axis.Size);

    /// <summary>The stored numbers that mean missing.</summary>
    public double[] Marks { get; }

    /// <summary>In stored numbers. Whatever lies outside is missing.</summary>
    public (double Least, double Most) ValidRange { get; }

    /// <summary>The CRS of a grid with a rotated pole, as a PROJ string; null for any other.</summary>
    public string? RotatedPole { get; }

    /// <summary>Null if the variable has fewer than two dimensions that can be read.</summary>
    public static NetCdfVariable? Open(InputFile file, string name)
    {
        var pool = new HandlePool<NetCdfArrays>(() => new NetCdfArrays(file.FullPath));
        NetCdfVariable? variable = null;
        using (var loan = pool.Borrow())
        {
            var axes = loan.Handle.DimensionsOf(name).ConvertAll(own => NetCdfAxis.Read(loan.Handle, own.Name, own.Size));
            variable = axes.Count < 2 ? null : new NetCdfVariable(file, name, pool, loan.Handle, axes);
        }

        // Most files are then read through GDAL's bands, and a second handle would only hold their lock.
        pool.Dispose();
        return variable;
    }

    /// <summary>Whether a variable only holds the edges of a coordinate's cells.</summary>
    public static bool IsBounds(NetCdfArrays arrays, string name) =>
        arrays.DimensionsOf(name).Exists(own => arrays.Text(own.Name, "bounds") == name || arrays.Text(own.Name, "climatology") == name);

    /// <summary>
    /// The transform by the coordinates, for pixels in the file's own order; null where GDAL's agrees with them, or they tell nothing.
    /// </summary>
    /// <param name="ofGdal">Null if GDAL has none.</param>
    /// <param name="crs">The CRS, as far as it is known.</param>
    public double[]? Transform(double[]? ofGdal, Crs? crs)
    {
        var areAngles = X.Unit.Contains("rad", StringComparison.Ordinal);
        if (!X.HasSpacing || !Y.HasSpacing || areAngles || (ofGdal is not null && IsInMapOrder && X.IsIndex && Y.IsIndex && !X.IsDegrees))
        {
            return IsInMapOrder
                ? null
                : throw _file.Error($"stores '{_name}' with {Y.Name} and {X.Name} not last, and lacks their coordinates.");
        }

        if (Array.Find([X, Y], axis => !axis.IsEven) is { } uneven)
        {
            throw _file.Error(
                $"has unevenly spaced values of '{uneven.Name}', so its pixels are not all of one size. Put it on an even grid first, "
                    + "as with cdo remapcon."
            );
        }

        var metres =
            X.Unit is "km" or "kilometer" or "kilometre" or "kilometers" ? 1000
            : X.Unit is "m" or "meter" or "metre" or "meters" ? 1
            : 0;
        var factor = metres > 0 && crs is { IsGeographic: false } ? metres / crs.MetresPerUnit : 1;
        double[] own =
        [
            (X.Centres[0] - (X.Step / 2)) * factor,
            X.Step * factor,
            0,
            (Y.Centres[0] - (Y.Step / 2)) * factor,
            0,
            Y.Step * factor,
        ];
        var isDescribed = X.Unit.Length > 0 && X.Direction == 'X';
        return IsInMapOrder && isDescribed && ofGdal is not null && Agree(own, ofGdal) ? null : own;
    }

    /// <summary>A band's date or label in each dimension that has more than one.</summary>
    public string[] NamesOf(int band)
    {
        var names = new List<string>();
        var rest = band - 1;
        foreach (var labels in Enumerable.Reverse(_labels).Where(labels => labels.Length > 1 || Bands == 1))
        {
            names.Insert(0, labels[rest % labels.Length]);
            rest /= labels.Length;
        }
        return [.. names];
    }

    /// <summary>Bands go through the other dimensions, the last fastest.</summary>
    public void Read(int band, Window pixels, Span<double> values)
    {
        var start = new long[_axes.Count];
        nint[] count = [.. _axes.Select(_ => (nint)1)];
        var rest = band - 1;
        for (var at = _axes.Count - 1; at >= 0; at--)
        {
            if (at != _x && at != _y)
                (rest, start[at]) = Math.DivRem(rest, _axes[at].Size);
        }
        (start[_x], count[_x]) = (pixels.Col, pixels.Cols);
        (start[_y], count[_y]) = (pixels.Row, pixels.Rows);

        var stored = _x > _y ? values : new double[values.Length];
        using var loan = _arrays.Borrow();
        if (!loan.Handle.Read(_name, start, count, stored))
            throw LocalFiles.Damaged(_file);
        for (var at = 0; _x < _y && at < stored.Length; at++)
            values[(at % pixels.Rows * pixels.Cols) + (at / pixels.Rows)] = stored[at];
    }

    public void Dispose() => _arrays.Dispose();

    /// <summary>Text stands in the coordinate variable, or as CF wants it in another that 'coordinates' names.</summary>
    private static string[] LabelsOf(NetCdfArrays arrays, string name, NetCdfAxis axis)
    {
        var others = arrays.Text(name, "coordinates").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var alongAxis = others.Where(other => arrays.DimensionsOf(other) is [var only] && only.Name.Split('/')[^1] == axis.Name);
        if (alongAxis.Prepend(axis.Name).Select(arrays.Texts).FirstOrDefault(texts => texts.Length == axis.Size) is { } labels)
            return labels;

        var calendar = arrays.Text(axis.Name, "calendar").ToLowerInvariant();
        string Label(double value) => CfDates.Of(value, axis.Unit, calendar) ?? Words.Value(value);
        return axis.Centres.Length == 0 ? [.. Enumerable.Repeat("", axis.Size)] : Array.ConvertAll(axis.Centres, Label);
    }

    /// <summary>CF gives the range in stored numbers, but one in floating point beside packed integers is in the unpacked ones.</summary>
    private static (double, double) RangeOf(NetCdfArrays arrays, string name)
    {
        static bool IsFloat(int type) => type is Native.Float32 or Native.Float64;
        var scale = arrays.Numbers(name, "scale_factor").FirstOrDefault(1);
        var offset = arrays.Numbers(name, "add_offset").FirstOrDefault(0);
        double[] Stored(string attribute)
        {
            var isUnpacked = IsFloat(arrays.TypeOf(name, attribute)) && !IsFloat(arrays.TypeOf(name));
            return Array.ConvertAll(arrays.Numbers(name, attribute), limit => isUnpacked ? Math.Round((limit - offset) / scale) : limit);
        }

        // A signed attribute cannot hold the upper half of an unsigned type.
        if (
            arrays.Text(name, "_Unsigned").Equals("true", StringComparison.OrdinalIgnoreCase)
            && Stored("valid_range") is [>= 0 and var low, < 0 and var high]
        )
        {
            return (low, high + (arrays.TypeOf(name) == Native.Byte ? 256 : 65536));
        }

        if (Stored("valid_range") is [var first, var second])
            return (Math.Min(first, second), Math.Max(first, second));
        return (Stored("valid_min").FirstOrDefault(double.NegativeInfinity), Stored("valid_max").FirstOrDefault(double.PositiveInfinity));
    }

    private static string? RotatedPoleOf(NetCdfArrays arrays, string mapping)
    {
        if (mapping.Length == 0 || arrays.Text(mapping, "grid_mapping_name") != "rotated_latitude_longitude")
            return null;
        double Of(string attribute, double usual) => arrays.Numbers(mapping, attribute).FirstOrDefault(usual);

        // The sphere of the regional climate models.
        var radius = Of("earth_radius", 6_371_229);
        var (latitude, longitude) = (Of("grid_north_pole_latitude", 90), Of("grid_north_pole_longitude", -180));
        var turn = Of("north_pole_grid_longitude", 0);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"+proj=ob_tran +o_proj=longlat +lon_0={180 + longitude} +o_lat_p={latitude} +o_lon_p={turn} +R={radius}"
        );
    }

    /// <summary>GDAL turns rows to run from the north, and may move longitudes by 360 degrees.</summary>
    private bool Agree(double[] own, double[] ofGdal)
    {
        static bool Spans(double start, double step, double otherStart, double otherStep, int size, double period)
        {
            var apart = Math.Min(start, start + (size * step)) - Math.Min(otherStart, otherStart + (size * otherStep));
            var slack = 0.1 * Math.Abs(step);
            return Math.Abs(Math.IEEERemainder(apart, period)) <= slack && size * Math.Abs(Math.Abs(step) - Math.Abs(otherStep)) <= slack;
        }

        var sameWay = Math.Sign(own[1]) == Math.Sign(ofGdal[1]);
        return sameWay
            && Spans(own[0], own[1], ofGdal[0], ofGdal[1], X.Size, X.IsDegrees ? 360 : double.MaxValue)
            && Spans(own[3], own[5], ofGdal[3], ofGdal[5], Y.Size, double.MaxValue);
    }
}
