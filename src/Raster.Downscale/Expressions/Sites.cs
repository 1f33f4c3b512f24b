using Raster.Downscale.Grids;

namespace Raster.Downscale.Expressions;

/// <summary>A batch to evaluate fields on: one zone's pieces in one tile, or all cells of a tile.</summary>
internal sealed class Sites
{
    private readonly Dictionary<Field, double[]> _known = [];

    private Sites(Pieces? level, Segment segment) => (Level, Segment) = (level, segment);

    /// <summary>The level that the pieces belong to; null for whole cells.</summary>
    public Pieces? Level { get; }

    public Segment Segment { get; }

    public int Count => Segment.Count;

    public double[] this[Field field] => _known.TryGetValue(field, out var values) ? values : _known[field] = field.Evaluate(this);

    public static Sites CellsOf(Tile tile) => new(null, new Segment(-1, tile, 0, Tile.Cells));

    /// <summary>Each field's values on all pieces of a zone. A field that is given twice gets the same array twice.</summary>
    public static double[][] Evaluate(IReadOnlyList<Field> fields, Pieces level, int zone, Workers workers)
    {
        var pieces = level.Zones[zone];
        var values = fields.Distinct().ToDictionary(field => field, _ => new double[pieces.Count]);
        workers.For(pieces.Segments.Length, index =>
        {
            var sites = new Sites(level, pieces.Segments[index]);
            foreach (var (field, all) in values)
                sites[field].CopyTo(all, sites.Segment.Start);
        });
        return [.. fields.Select(field => values[field])];
    }

    public double[] Filled(double value)
    {
        var values = new double[Count];
        Array.Fill(values, value);
        return values;
    }

    /// <summary>Picks the sites' values out of those of the whole tile.</summary>
    public double[] Gather(double[] tile)
    {
        if (Level is null || Count == Tile.Cells)
            return tile;
        var cells = Level.Zones[Segment.Zone].Cells.AsSpan(Segment.Start, Count);
        var values = new double[Count];
        for (var i = 0; i < values.Length; i++)
            values[i] = tile[cells[i]];
        return values;
    }
}
