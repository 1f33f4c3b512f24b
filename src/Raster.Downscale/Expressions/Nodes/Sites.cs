using Raster.Downscale.Grids;

namespace Raster.Downscale.Expressions.Nodes;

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

    public static Sites Of(Pieces level, Segment segment) => new(level, segment);

    /// <summary>One piece of a zone, for fields that are the same in all of it. </summary>
    public static Sites OnePieceOf(Pieces level, int zone) => new(level, new Segment(zone, default, 0, 1));

    /// <summary>
    /// Each field's values on the pieces of some zones, one zone after another. A field given twice gets the same array
    /// twice.
    /// </summary>
    public static double[][] Evaluate(IReadOnlyList<Field> fields, Pieces level, IEnumerable<int> zones, Workers workers) =>
        Evaluate(fields, level, zones.Select(zone => PieceRange.Whole(level, zone)), workers);

    public static double[][] Evaluate(IReadOnlyList<Field> fields, Pieces level, IEnumerable<PieceRange> ranges, Workers workers)
    {
        var (parts, count) = (new List<(Segment Segment, int At)>(), 0);
        foreach (var range in ranges)
        {
            parts.AddRange(range.SegmentsIn(level).Select(segment => (segment, count + segment.Start - range.Start)));
            count += range.Count;
        }

        var values = fields.Distinct().ToDictionary(field => field, _ => new double[count]);
        workers.For(parts.Count, index =>
        {
            var sites = new Sites(level, parts[index].Segment);
            foreach (var (field, all) in values)
                sites[field].CopyTo(all, parts[index].At);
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
