using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>One band of one raster file.</summary>
internal sealed class RasterFile : RasterBand
{
    private readonly HandlePool<Dataset> _datasets;
    private readonly int _band;

    private readonly bool _isFloat32;
    private readonly bool _isSignedByte;

    public RasterFile(
        InputFile file,
        int band = 1,
        Text? variable = null,
        Text? crs = null,
        bool anyVariable = false,
        Crs? fallback = null,
        bool anyCrs = false
    )
    {
        File = file;
        _band = band;
        var subdataset = ChooseVariable(file, variable, anyVariable);
        _datasets = new HandlePool<Dataset>(() => LocalFiles.OpenRaster(file, subdataset));
        using var loan = _datasets.Borrow();
        var dataset = loan.Handle;

        Bands = Native.GDALGetRasterCount(dataset);
        if (band < 1 || band > Bands)
            throw file.Error($"has {Words.Count(Bands, "band")}, so there is no band {band}. Bands count from 1.");
        OwnCrs = Projections.FromFile(Native.GDALGetSpatialRef(dataset));
        Layout = ReadLayout(file, dataset, anyCrs ? Crs.Plane : OwnCrs ?? fallback, crs);
        Parts = [.. dataset.Files().Union(LocalFiles.Sources(file))];

        var handle = Native.GDALGetRasterBand(dataset, band);
        _isFloat32 = Native.GDALGetRasterDataType(handle) == Native.Float32;
        _isSignedByte = Native.Text(Native.GDALGetMetadataItem(handle, "PIXELTYPE", "IMAGE_STRUCTURE")) == "SIGNEDBYTE";
        HasMask = (Native.GDALGetMaskFlags(handle) & (Native.MaskAllValid | Native.MaskNodata)) == 0;
        var nodata = Native.GDALGetRasterNoDataValue(handle, out var found);
        Nodata = found == 0 ? double.NaN : AsStored(nodata);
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

    public override IReadOnlyList<string> Parts { get; }

    /// <summary>The file's own factor, which <see cref="Read"/> does not apply.</summary>
    public double Scale { get; }

    public double Offset { get; }

    /// <summary>A number as this file would hold it, so that it can be compared with what is read.</summary>
    public double AsStored(double value) => _isFloat32 ? (float)Math.Clamp(value, float.MinValue, float.MaxValue) : value;

    public override void Read(Window pixels, Span<double> values)
    {
        using var loan = _datasets.Borrow();
        var band = Native.GDALGetRasterBand(loan.Handle, _band);
        ReadBand(band, pixels, values);
        var mask = new double[HasMask ? values.Length : 0];
        if (HasMask)
            ReadBand(Native.GDALGetMaskBand(band), pixels, mask);

        for (var i = 0; i < values.Length; i++)
        {
            var value = _isSignedByte && values[i] > 127 ? values[i] - 256 : values[i];
            values[i] = value == Nodata || double.IsInfinity(value) || (HasMask && mask[i] == 0) ? double.NaN : value;
        }
    }

    public override void Dispose() => _datasets.Dispose();

    /// <summary>The variables of a NetCDF file; none for any other.</summary>
    public static List<string> Variables(InputFile file)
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

    private static string? ChooseVariable(InputFile file, Text? variable, bool any)
    {
        var names = Variables(file);
        if (variable is null && names.Count > 1 && !any)
            throw file.Error($"holds several variables: {Words.List(names, 20)}. Choose one with 'variable'.");
        var chosen = names.FirstOrDefault();
        if (variable is not null)
        {
            var found = new NameIndex(names).Find(variable.Value);
            if (found < 0)
            {
                throw variable.Location.Error(
                    $"{file.Name} has no variable '{variable}'. {Words.Suggest(variable.Value, names, "variables")}"
                );
            }
            chosen = names[found];
        }
        if (chosen is not null)
            NetCdfAxes.RefuseSwapped(file, chosen);
        return names.Count > 1 ? chosen : null;
    }

    private static SourceLayout ReadLayout(InputFile file, Dataset dataset, Crs? own, Text? declared)
    {
        var cols = Native.GDALGetRasterXSize(dataset);
        var rows = Native.GDALGetRasterYSize(dataset);
        Span<double> t = stackalloc double[6];
        var hasTransform = Native.GDALGetGeoTransform(dataset, t) == 0;
        var determinant = (t[1] * t[5]) - (t[2] * t[4]);

        // A raw satellite scene has a camera model, and pixel numbers for its coordinates.
        var isRawScene = t is [0, 1, 0, 0, 0, 1] && Native.GDALGetMetadata(dataset, "RPC") != 0;
        if (!hasTransform || isRawScene || !double.IsNormal(determinant))
            throw file.Error("does not say where its pixels lie. Georeference it first, for example with gdalwarp or in QGIS.");

        // Taken at the outer pixels' centres, since a global raster's edges may overhang the poles.
        double Largest(double origin, double perCol, double perRow) =>
            Math.Abs(origin + (perCol * cols / 2) + (perRow * rows / 2))
            + (Math.Abs(perCol) * (cols - 1) / 2)
            + (Math.Abs(perRow) * (rows - 1) / 2);
        var crs = Projections.Settle(file, own, declared, Largest(t[0], t[1], t[2]), Largest(t[3], t[4], t[5]));
        return new SourceLayout(crs, cols, rows, t[0], t[1], t[2], t[3], t[4], t[5]);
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
