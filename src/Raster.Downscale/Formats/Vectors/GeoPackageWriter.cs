using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Vectors;

/// <summary>Writes zones with their figures as one layer of a GeoPackage.</summary>
internal static partial class GeoPackageWriter
{
    private const int MultiPolygonType = 6,
        RealField = 2,
        TextField = 4;

    /// <summary>Each feature has a value for each text column and then for each number column. NaN is left empty.</summary>
    public static void Write(
        string path,
        Crs crs,
        string[] texts,
        string[] numbers,
        IEnumerable<(Geometry Shape, string[] Texts, double[] Numbers)> features
    )
    {
        // The file would otherwise hold the time, and differ from run to run.
        Native.CPLSetThreadLocalConfigOption("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z");
        using var reference = Projections.Reference(Identified(crs))!;
        Native.CPLErrorReset();
        using (var dataset = GdalOutput.Opened(Native.GDALCreate(Native.GDALGetDriverByName("GPKG"), path, 0, 0, 0, 0, [null])))
        {
            var layer = Native.GDALDatasetCreateLayer(dataset, LayerName(path), reference.DangerousGetHandle(), MultiPolygonType, 0);

            // A CRS that the older form of WKT cannot hold raises an error, and is stored in the newer one all the same.
            if (layer != 0)
                Native.CPLErrorReset();
            GdalOutput.Check(layer == 0 ? Native.Failure : 0);
            foreach (var (name, type) in texts.Select(name => (name, TextField)).Concat(numbers.Select(name => (name, RealField))))
            {
                var field = Native.OGR_Fld_Create(name, type);
                var status = Native.OGR_L_CreateField(layer, field, 1);
                Native.OGR_Fld_Destroy(field);
                Succeeds(status);
            }

            Succeeds(Native.GDALDatasetStartTransaction(dataset, 0));
            foreach (var (shape, labels, figures) in features)
                Add(layer, shape, labels, figures);
            Succeeds(Native.GDALDatasetCommitTransaction(dataset));
        }
        GdalOutput.Check(0);
        Native.CPLSetThreadLocalConfigOption("OGR_CURRENT_DATE", null);
    }

    /// <summary>Given UTM in feet with no code, GDAL would store the EPSG code of UTM in metres.</summary>
    private static string Identified(Crs crs)
    {
        var hasCode = OwnCode().IsMatch(crs.Wkt);
        return hasCode || crs.IsGeographic || crs.MetresPerUnit == 1 ? crs.Wkt : crs.Wkt[..^1] + ",ID[\"CUSTOM\",100000]]";
    }

    [GeneratedRegex(@"ID\[""\w+"",\w+\]\]$")]
    private static partial Regex OwnCode();

    /// <summary>The format reserves some prefixes for its own tables.</summary>
    private static string LayerName(string path)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        var isReserved =
            name.StartsWith("gpkg", StringComparison.OrdinalIgnoreCase) || name.StartsWith("sqlite", StringComparison.OrdinalIgnoreCase);
        return isReserved || !char.IsLetter(name[0]) ? "step_" + name : name;
    }

    private static void Succeeds(int error) => GdalOutput.Check(error == 0 ? 0 : Native.Failure);

    private static void Add(nint layer, Geometry shape, string[] texts, double[] numbers)
    {
        var wkb = shape.AsBinary();
        var feature = Native.OGR_F_Create(Native.OGR_L_GetLayerDefn(layer));
        try
        {
            foreach (var (index, text) in texts.Index())
                Native.OGR_F_SetFieldString(feature, index, text);
            foreach (var (index, number) in numbers.Index().Where(entry => double.IsFinite(entry.Item)))
                Native.OGR_F_SetFieldDouble(feature, texts.Length + index, number);
            Succeeds(Native.OGR_G_CreateFromWkb(wkb, 0, out var geometry, wkb.Length));
            Succeeds(Native.OGR_F_SetGeometryDirectly(feature, geometry));
            Succeeds(Native.OGR_L_CreateFeature(layer, feature));
        }
        finally
        {
            Native.OGR_F_Destroy(feature);
        }
    }
}
