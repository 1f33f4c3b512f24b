using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>One band of one raster file.</summary>
internal sealed class RasterFile : RasterBand
{
    private readonly HandlePool<Dataset> _datasets;
    private readonly int _band;

    private readonly bool _isFloat;
    private readonly bool _isSignedByte;
    private readonly NetCdfVariable? _netCdf;
    private readonly double[] _otherMarks;
    private readonly bool _readsArrays;

    public RasterFile(
        InputFile file,
        BandChoice? choice = null,
        Text? variable = null,
        Text? crs = null,
        bool anyVariable = false,
        Crs? fallback = null,
        bool anyCrs = false
    )
    {
        File = file;
        var (name, isOneOfSeveral) = ChooseVariable(file, variable, anyVariable);
        var subdataset = isOneOfSeveral ? name : null;
        _netCdf = name is null ? null : NetCdfVariable.Open(file, name);
        _datasets = new HandlePool<Dataset>(() => LocalFiles.OpenRaster(file, subdataset));
        using var loan = _datasets.Borrow();
        var dataset = loan.Handle;

        Bands = _netCdf?.Bands ?? Native.GDALGetRasterCount(dataset);
        string[] NamesOf(int own) =>
            _netCdf?.NamesOf(own) ?? [Native.Text(Native.GDALGetDescription(Native.GDALGetRasterBand(dataset, own)))];
        var band = _band = choice?.In(file, Bands, NamesOf) ?? 1;
        if (band < 1 || band > Bands)
            throw file.Error($"has {Words.Count(Bands, "band")}, so there is no band {band}. Bands count from 1.");
        OwnCrs = Projections.FromFile(Native.GDALGetSpatialRef(dataset)) ?? ImpliedCrs(isNeeded: crs is null);
        var ofGdal = TransformOf(dataset);
        var byCoordinates = _netCdf?.Transform(ofGdal, crs is null ? OwnCrs : Projections.Parse(crs));
        _readsArrays = byCoordinates is not null;
        var size = _readsArrays
            ? (_netCdf!.X.Size, _netCdf.Y.Size)
            : (Native.GDALGetRasterXSize(dataset), Native.GDALGetRasterYSize(dataset));
        Layout = ReadLayout(file, size, byCoordinates ?? ofGdal, anyCrs ? Crs.Plane : OwnCrs ?? fallback, crs);
        if (dataset.Driver == "AAIGrid")
            AsciiGrid.RefuseBadCells(file, (long)Layout.Cols * Layout.Rows);
        Parts = [.. dataset.Files().Union(LocalFiles.Sources(file))];

        var handle = Native.GDALGetRasterBand(dataset, _readsArrays ? 1 : band);
        IsFloat32 = Native.GDALGetRasterDataType(handle) == Native.Float32;
        _isFloat = IsFloat32 || Native.GDALGetRasterDataType(handle) == Native.Float64;
        _isSignedByte = Native.Text(Native.GDALGetMetadataItem(handle, "PIXELTYPE", "IMAGE_STRUCTURE")) == "SIGNEDBYTE";
        HasMask = (Native.GDALGetMaskFlags(handle) & (Native.MaskAllValid | Native.MaskNodata)) == 0 && !IsDataInAlpha(dataset, handle);
        var nodata = Native.GDALGetRasterNoDataValue(handle, out var found);
        Nodata = found == 0 ? double.NaN : AsStored(nodata);
        _otherMarks = [.. (_netCdf?.Marks ?? []).Select(AsStored).Where(mark => mark != Nodata && !double.IsNaN(mark))];
        Scale = Native.GDALGetRasterScale(handle, out _);
        Offset = Native.GDALGetRasterOffset(handle, out _);
        Description = (
            Native.Text(Native.GDALGetDriverLongName(Native.GDALGetDatasetDriver(dataset))),
            _isSignedByte ? "Int8" : Native.Text(Native.GDALGetDataTypeName(Native.GDALGetRasterDataType(handle))),
            Native.Text(Native.GDALGetRasterUnitType(handle)),
            NetCdfAxes.OfBands(dataset)
        );
    }

    public override InputFile File { get; }

    public override SourceLayout Layout { get; }

    public override RasterFile First => this;

    /// <summary>What the file says of itself, for people.</summary>
    public (string Format, string Type, string Unit, string Bands) Description { get; }

    /// <summary>NaN if it declares none.</summary>
    public double Nodata { get; }

    public bool HasMask { get; }

    /// <summary>The CRS that the file itself gives, which a declared one overrides.</summary>
    public Crs? OwnCrs { get; }

    public int Bands { get; }

    /// <summary>What had to be assumed of the file.</summary>
    public List<string> Notes { get; } = [];

    public bool IsFloat32 { get; }

    /// <summary>The ends of its integer type, with which programs mark no data; none for a byte, whose 255 is often a value.</summary>
    public double[] Extremes =>
        Description.Type switch
        {
            "Int16" => [short.MaxValue],
            "UInt16" => [ushort.MaxValue],
            "Int32" => [int.MinValue, int.MinValue + 1, int.MaxValue],
            "UInt32" => [uint.MaxValue],
            _ => [int.MinValue],
        };

    public override IReadOnlyList<string> Parts { get; }

    /// <summary>The file's own factor, which <see cref="Read"/> does not apply.</summary>
    public double Scale { get; }

    public double Offset { get; }

    /// <summary>A number as this file would hold it, so that it can be compared with what is read.</summary>
    public double AsStored(double value) => IsFloat32 ? (float)Math.Clamp(value, float.MinValue, float.MaxValue) : value;

    public override void Read(Window pixels, Span<double> values)
    {
        var mask = new double[HasMask && !_readsArrays ? values.Length : 0];
        if (_readsArrays)
        {
            _netCdf!.Read(_band, pixels, values);
        }
        else
        {
            using var loan = _datasets.Borrow();
            var band = Native.GDALGetRasterBand(loan.Handle, _band);
            ReadBand(band, pixels, values);
            if (HasMask)
                ReadBand(Native.GDALGetMaskBand(band), pixels, mask);
        }

        // GDAL's own mask allows as much, for a mark that was once a float32.
        var slack = _isFloat ? Math.Abs(Nodata) * (4.0 / (1 << 23)) : 0;
        var (least, most) = _netCdf?.ValidRange ?? (double.NegativeInfinity, double.PositiveInfinity);
        (least, most) = (AsStored(least), AsStored(most));
        for (var i = 0; i < values.Length; i++)
        {
            var value = _isSignedByte && values[i] > 127 ? values[i] - 256 : values[i];
            var isMissing = Math.Abs(value - Nodata) <= slack || value < least || value > most || double.IsInfinity(value);
            values[i] = isMissing || (mask.Length > 0 && mask[i] == 0) ? double.NaN : value;
        }
        foreach (var mark in _otherMarks)
            values.Replace(mark, double.NaN);
    }

    public override void Dispose()
    {
        _datasets.Dispose();
        _netCdf?.Dispose();
    }

    /// <summary>The maps among the variables of a NetCDF file; none for any other.</summary>
    public static List<string> Variables(InputFile file) => WithoutBounds(file, AllVariables(file));

    private static List<string> AllVariables(InputFile file)
    {
        using var dataset = LocalFiles.OpenRaster(file);
        var names = Native
            .TextList(Native.GDALGetMetadata(dataset, "SUBDATASETS"))
            .Where(entry => entry.Contains("_NAME=NETCDF:", StringComparison.Ordinal))
            .Select(entry => entry[(entry.LastIndexOf(':') + 1)..])
            .ToList();
        if (names.Count == 0 && Native.GDALGetRasterCount(dataset) > 0)
        {
            var only = Native.Text(Native.GDALGetMetadataItem(Native.GDALGetRasterBand(dataset, 1), "NETCDF_VARNAME", ""));
            names = only.Length > 0 ? [only] : [];
        }

        return names;
    }

    private static List<string> WithoutBounds(InputFile file, List<string> names)
    {
        if (names.Count < 2)
            return names;
        using var arrays = new NetCdfArrays(file.FullPath);
        return names.FindAll(name => !NetCdfVariable.IsBounds(arrays, name));
    }

    private static (string? Name, bool IsOneOfSeveral) ChooseVariable(InputFile file, Text? variable, bool any)
    {
        var all = AllVariables(file);
        var names = WithoutBounds(file, all);
        if (variable is null && names.Count > 1 && !any)
            throw file.Error($"holds several variables: {Words.List(names, 20)}. Choose one with 'variable'.");
        if (variable is null)
            return (names.FirstOrDefault(), all.Count > 1);

        var found = new NameIndex(names).Find(variable.Value);
        if (found < 0)
            throw variable.Location.Error($"{file.Name} has no variable '{variable}'. {Words.Suggest(variable.Value, names, "variables")}");
        return (names[found], all.Count > 1);
    }

    /// <summary>Null if the file has none.</summary>
    private static double[]? TransformOf(Dataset dataset)
    {
        var t = new double[6];
        var hasTransform = Native.GDALGetGeoTransform(dataset, t) == 0;

        // A raw satellite scene has a camera model, and pixel numbers for its coordinates.
        var isRawScene = t is [0, 1, 0, 0, 0, 1] && Native.GDALGetMetadata(dataset, "RPC") != 0;
        return hasTransform && !isRawScene && double.IsNormal((t[1] * t[5]) - (t[2] * t[4])) ? t : null;
    }

    private static SourceLayout ReadLayout(InputFile file, (int Cols, int Rows) size, double[]? transform, Crs? own, Text? declared)
    {
        var (cols, rows) = size;
        var t = transform
            ?? throw file.Error("does not say where its pixels lie. Georeference it first, for example with gdalwarp or in QGIS.");

        // Taken at the outer pixels' centres, since a global raster's edges may overhang the poles.
        double Largest(double origin, double perCol, double perRow) =>
            Math.Abs(origin + (perCol * cols / 2) + (perRow * rows / 2))
            + (Math.Abs(perCol) * (cols - 1) / 2)
            + (Math.Abs(perRow) * (rows - 1) / 2);
        var crs = Projections.Settle(file, own, declared, Largest(t[0], t[1], t[2]), Largest(t[3], t[4], t[5]));
        return new SourceLayout(crs, cols, rows, t[0], t[1], t[2], t[3], t[4], t[5]);
    }

    /// <summary>The CRS of a NetCDF file in which GDAL finds none, if its coordinates tell.</summary>
    private Crs? ImpliedCrs(bool isNeeded)
    {
        if (_netCdf?.RotatedPole is { } rotated)
            return Projections.Parse(new Text(rotated, File.NamedAt));
        if (!isNeeded || _netCdf is not { X.IsDegrees: true, Y.IsDegrees: true })
            return null;
        Notes.Add($"{File.Name} has longitudes and latitudes but no CRS, and was taken to be in WGS 84.");
        return Projections.Parse(new Text("EPSG:4326", File.NamedAt));
    }

    /// <summary>
    /// GDAL marks the fourth of four bytes as alpha unless told not to. A true mask has hardly anything but none and all.
    /// </summary>
    private unsafe bool IsDataInAlpha(Dataset dataset, nint band)
    {
        const int MostSampled = 1000;
        if ((Native.GDALGetMaskFlags(band) & Native.MaskAlpha) == 0)
            return false;

        var (cols, rows) = (Math.Min(Layout.Cols, MostSampled), Math.Min(Layout.Rows, MostSampled));
        var alpha = new double[cols * rows];
        var last = Native.GDALGetRasterBand(dataset, Bands);
        fixed (double* buffer = alpha)
            _ = Native.GDALRasterIO(last, Native.Read, 0, 0, Layout.Cols, Layout.Rows, buffer, cols, rows, Native.Float64, 0, 0);
        var opaque = alpha.Count(value => value is byte.MaxValue or ushort.MaxValue);
        var isData = alpha.Count(value => value > 0) - opaque >= opaque;
        Notes.Add(
            isData
                ? $"band {Bands} of {File.Name} is marked as alpha, but holds other values than a mask does, and masks nothing."
                : $"band {Bands} of {File.Name} is its alpha band, and the pixels where that is 0 are missing."
        );
        return isData;
    }

    private unsafe void ReadBand(nint band, Window pixels, Span<double> values)
    {
        Native.CPLErrorReset();
        fixed (double* buffer = values)
        {
            var (col, row, cols, rows) = pixels;
            var status = Native.GDALRasterIO(band, Native.Read, col, row, cols, rows, buffer, cols, rows, Native.Float64, 0, 0);

            // A VRT whose source is gone raises an error and yet reports success.
            if (status != 0 || Native.CPLGetLastErrorType() >= Native.Failure)
                throw LocalFiles.Damaged(File);
        }
    }
}
