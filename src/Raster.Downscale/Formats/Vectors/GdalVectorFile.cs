using System.Globalization;
using System.Runtime.InteropServices;
using Raster.Downscale.Formats.Gdal;

namespace Raster.Downscale.Formats.Vectors;

/// <summary>One layer of a vector file that GDAL reads.</summary>
internal sealed class GdalVectorFile : VectorFile
{
    private const int NoGeometry = 100,
        IntegerField = 0,
        RealField = 2,
        LongField = 12,
        LittleEndian = 1;

    private const string QgisStyles = "layer_styles";

    private readonly InputFile _file;
    private readonly Dataset _dataset;
    private readonly nint _layer;
    private readonly bool[] _isReal;

    public GdalVectorFile(InputFile file, Text? layer, bool needsShapes = true)
        : this(file, LocalFiles.OpenVector(file), layer, needsShapes) { }

    /// <summary>Takes over a dataset that is open.</summary>
    public GdalVectorFile(InputFile file, Dataset dataset, Text? layer = null, bool needsShapes = true)
    {
        _file = file;
        _dataset = dataset;
        _layer = ChooseLayer(layer, needsShapes);
        Crs = Projections.FromFile(Native.OGR_L_GetSpatialRef(_layer));
        Parts = _dataset.Files();

        var definition = Native.OGR_L_GetLayerDefn(_layer);
        var fields = Enumerable
            .Range(0, Native.OGR_FD_GetFieldCount(definition))
            .Select(index => Native.OGR_FD_GetFieldDefn(definition, index))
            .ToList();
        _isReal = [.. fields.Select(field => Native.OGR_Fld_GetType(field) == RealField)];
        IsNumber = [.. fields.Select(field => Native.OGR_Fld_GetType(field) is IntegerField or RealField or LongField)];
        var names = fields.Select(field => Decode(Native.OGR_Fld_GetNameRef(field))).ToList();

        // A GeoPackage's primary key is a column to its users, but not to GDAL.
        var key = Decode(Native.OGR_L_GetFIDColumn(_layer));

        // So are the numbers that a GeoJSON's features have beside their properties.
        var isJson = _dataset.Driver == "GeoJSON";
        if (key.Length == 0 && isJson && new NameIndex(names).Find("id") < 0 && GeoJsonIds.AreIn(file))
            key = "id";
        Columns = key.Length > 0 && !names.Contains(key) ? [.. names, key] : [.. names];
    }

    public static List<string> LayersIn(InputFile file)
    {
        using var dataset = LocalFiles.OpenVector(file);
        return LayersOf(dataset).ConvertAll(layer => Decode(Native.OGR_L_GetName(layer)));
    }

    public override List<Feature> Read(Func<string[], bool> wanted)
    {
        var features = new List<Feature>();
        Native.CPLErrorReset();
        while (true)
        {
            var feature = Native.OGR_L_GetNextFeature(_layer);
            if (feature == 0)
                break;
            var values = new string[Columns.Length];
            for (var i = 0; i < values.Length; i++)
                values[i] = ValueOf(feature, i);
            if (wanted(values))
                features.Add(new Feature(values, WkbOf(Native.OGR_F_GetGeometryRef(feature))));
            Native.OGR_F_Destroy(feature);
            RefuseIfDamaged();
        }
        RefuseIfDamaged();
        return features;
    }

    public override void Dispose()
    {
        _dataset.Dispose();
        base.Dispose();
    }

    private static List<nint> LayersOf(Dataset dataset, bool needsShapes = true) =>
        [
            .. Enumerable
                .Range(0, Native.GDALDatasetGetLayerCount(dataset))
                .Select(index => Native.GDALDatasetGetLayer(dataset, index))
                .Where(layer => !needsShapes || Native.OGR_L_GetGeomType(layer) != NoGeometry)
                .Where(layer => Decode(Native.OGR_L_GetName(layer)) != QgisStyles),
        ];

    private static unsafe string Decode(nint text) => TextFile.Decode(MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)text));

    private static byte[]? WkbOf(nint geometry)
    {
        var linear = geometry == 0 ? 0 : Native.OGR_G_GetLinearGeometry(geometry, 0, 0);
        if (linear == 0)
            return null;
        Native.OGR_G_FlattenTo2D(linear);
        Native.OGR_G_CloseRings(linear);
        var wkb = new byte[Native.OGR_G_WkbSize(linear)];
        var failed = Native.OGR_G_ExportToWkb(linear, LittleEndian, wkb) != 0;
        Native.OGR_G_DestroyGeometry(linear);
        return failed ? null : wkb;
    }

    private string ValueOf(nint feature, int column)
    {
        if (column >= _isReal.Length)
            return Native.OGR_F_GetFID(feature).ToString(CultureInfo.InvariantCulture);
        var text = Decode(Native.OGR_F_GetFieldAsString(feature, column)).Trim();
        // Shapefiles often hold whole-number ids as 1001.000000.
        return _isReal[column] && text.Contains('.') && !text.Contains('e') ? text.TrimEnd('0').TrimEnd('.') : text;
    }

    private void RefuseIfDamaged()
    {
        if (Native.CPLGetLastErrorType() >= Native.Failure)
            throw LocalFiles.Damaged(_file);
    }

    private nint ChooseLayer(Text? wanted, bool needsShapes)
    {
        var layers = LayersOf(_dataset, needsShapes);
        var names = layers.ConvertAll(layer => Decode(Native.OGR_L_GetName(layer)));
        if (wanted is null)
        {
            if (layers.Count == 0)
                throw _file.Error("holds no shapes.");
            if (layers.Count > 1)
                throw _file.Error($"holds several layers: {Words.List(names, 20)}. Choose one with 'layer'.");
            return layers[0];
        }

        var found = new NameIndex(names).Find(wanted.Value);
        if (found < 0)
            throw wanted.Location.Error($"{_file.Name} has no layer '{wanted}'. {Words.Suggest(wanted.Value, names, "layers")}");
        return layers[found];
    }
}
