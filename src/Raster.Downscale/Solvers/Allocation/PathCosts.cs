namespace Raster.Downscale.Solvers.Allocation;

/// <summary>The cost of the cheapest path to every node of a <see cref="FlowNetwork"/> (Bellman and Ford).</summary>
internal sealed class PathCosts
{
    public const long Unreachable = long.MaxValue / 2;

    private PathCosts(FlowNetwork network, long[] columns, long rest, bool throughSink)
    {
        Columns = columns;
        Rows = new long[network.Rows];
        Array.Fill(Rows, rest);
        Sink = rest;
        bool improved;
        do
        {
            improved = false;
            for (var row = 0; row < network.Rows; row++)
                improved |= Improve(network, row, throughSink);
        } while (improved);
    }

    public long[] Columns { get; }

    public long[] Rows { get; }

    public long Sink { get; private set; }

    /// <summary>Paths that start at a column with something left to place.</summary>
    public static PathCosts FromUnplaced(FlowNetwork network) =>
        new(network, [.. network.Unplaced.Select(left => left > 0 ? 0 : Unreachable)], Unreachable, throughSink: false);

    /// <summary>Paths that start anywhere. For a cheapest flow these are its dual prices.</summary>
    public static PathCosts FromAnywhere(FlowNetwork network) => new(network, new long[network.Columns], 0, throughSink: true);

    /// <summary>Returns whether a node that other rows depend on got cheaper.</summary>
    private bool Improve(FlowNetwork network, int row, bool throughSink)
    {
        var cost = Rows[row];
        for (var j = 0; j < Columns.Length; j++)
        {
            if (Columns[j] < cost && network.Enter(row, j) is { IsOpen: true } enter)
                cost = Math.Min(cost, Columns[j] + enter.Cost);
        }
        if (throughSink && network.Shrink(row) is { IsOpen: true } shrink)
            cost = Math.Min(cost, Sink + shrink.Cost);
        Rows[row] = cost;
        if (cost == Unreachable)
            return false;

        var improved = false;
        for (var j = 0; j < Columns.Length; j++)
        {
            if (network.Leave(row, j) is { IsOpen: true } leave && cost + leave.Cost < Columns[j])
                (Columns[j], improved) = (cost + leave.Cost, true);
        }
        if (network.Grow(row) is { IsOpen: true } grow && cost + grow.Cost < Sink)
            (Sink, improved) = (cost + grow.Cost, improved || throughSink);
        return improved;
    }
}
