namespace Raster.Downscale.Formats.Tables;

/// <summary>The cells that a workbook or a web page merges across columns. Lines count from 1, and columns from 0.</summary>
internal sealed class MergedCells
{
    private readonly Dictionary<int, List<(int First, int Last)>> _spans = [];

    public void Add(int line, int first, int last)
    {
        if (last == first)
            return;
        _spans.TryAdd(line, []);
        _spans[line].Add((first, last));
    }

    /// <summary>Whether a line has merged cells, and a column lies in none of them.</summary>
    public bool LeavesOut(int line, int column) =>
        _spans.TryGetValue(line, out var spans) && !spans.Exists(span => span.First <= column && column <= span.Last);
}
