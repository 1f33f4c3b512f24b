using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Vectors;

/// <summary>A feature's attributes as text, and its geometry as two-dimensional WKB; null if it has none.</summary>
internal sealed record Feature(string[] Values, byte[]? Wkb)
{
    /// <summary>Empty if it has none that can be read.</summary>
    public Geometry Geometry()
    {
        try
        {
            return Wkb is null
                ? MultiPolygon.Empty
                : new WKBReader(Shapes.Services) { HandleOrdinates = Ordinates.XY, IsStrict = false }.Read(Wkb);
        }
        catch (Exception error) when (error is ArgumentException or ParseException)
        {
            return MultiPolygon.Empty;
        }
    }
}

/// <summary>One layer of a vector file.</summary>
internal abstract class VectorFile : IDisposable
{
    public Crs? Crs { get; protected init; }

    public string[] Columns { get; protected init; } = [];

    /// <summary>Which columns the file holds as numbers.</summary>
    public bool[] IsNumber { get; protected init; } = [];

    /// <summary>The file itself and those that belong to it.</summary>
    public IReadOnlyList<string> Parts { get; protected init; } = [];

    public static VectorFile Open(InputFile file, Text? layer, bool needsShapes = true) =>
        ParquetTable.IsParquet(file) ? new GeoParquetFile(file, layer) : new GdalVectorFile(file, layer, needsShapes);

    /// <summary>The names of the layers that have shapes.</summary>
    public static List<string> LayerNames(InputFile file) => ParquetTable.IsParquet(file) ? [] : GdalVectorFile.LayersIn(file);

    /// <summary>The features whose attributes pass the filter.</summary>
    public abstract List<Feature> Read(Func<string[], bool> wanted);

    public virtual void Dispose() { }
}
