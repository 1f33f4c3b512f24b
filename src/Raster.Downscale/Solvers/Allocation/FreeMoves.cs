using System.Collections;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>Whether an amount differs between equally cheap flows, and if so on which side of its cap.</summary>
internal enum Freedom
{
    Fixed,
    WithinCap,
    BeyondCap,
}

/// <summary>
/// Tells which parts of a cheapest flow can change at no cost: those on a cycle of tight arcs. Rows only ever join
/// columns and the sink, so cycles are found in the small graph of those.
/// </summary>
internal sealed class FreeMoves
{
    private const int None = -1;

    private readonly FlowNetwork _network;
    private readonly PathCosts _prices;
    private readonly int[] _hubGroup;
    private readonly int[] _rowGroup;

    public FreeMoves(FlowNetwork network)
    {
        _network = network;
        _prices = PathCosts.FromAnywhere(network);
        _hubGroup = GroupHubs();
        var entered = new int[Sink + 1];
        Array.Fill(entered, None);
        _rowGroup = new int[network.Rows];
        for (var row = 0; row < network.Rows; row++)
            _rowGroup[row] = GroupOf(row, entered);
    }

    // Hubs are the columns, followed by the sink.
    private int Sink => _network.Columns;

    public Freedom OfEntry(int row, int column) => Of(row, column, _network.FlowOf(row, column), _network.LimitOf(row, column));

    public Freedom OfRowSum(int row) => Of(row, Sink, _network.HeldBy(row), _network.RoomOf(row));

    private Freedom Of(int row, int hub, long amount, long cap)
    {
        if (_rowGroup[row] != _hubGroup[hub])
            return Freedom.Fixed;
        var (canRise, canFall) = hub == Sink ? (Leaves(row, hub), Enters(row, hub)) : (Enters(row, hub), Leaves(row, hub));
        if (!canRise && !canFall)
            return Freedom.Fixed;
        return amount > cap || (amount == cap && canRise) ? Freedom.BeyondCap : Freedom.WithinCap;
    }

    private bool Enters(int row, int hub) =>
        hub == Sink
            ? _network.Shrink(row).IsTight(_prices.Sink, _prices.Rows[row])
            : _network.Enter(row, hub).IsTight(_prices.Columns[hub], _prices.Rows[row]);

    private bool Leaves(int row, int hub) =>
        hub == Sink
            ? _network.Grow(row).IsTight(_prices.Rows[row], _prices.Sink)
            : _network.Leave(row, hub).IsTight(_prices.Rows[row], _prices.Columns[hub]);

    /// <summary>Numbers the hubs so that those which reach one another have one number.</summary>
    private int[] GroupHubs()
    {
        var hubs = Enumerable.Range(0, Sink + 1).ToArray();
        var reaches = Array.ConvertAll(hubs, hub => new BitArray(hubs.Length) { [hub] = true });
        var exits = new BitArray(hubs.Length);
        for (var row = 0; row < _network.Rows; row++)
        {
            foreach (var hub in hubs)
                exits[hub] = Leaves(row, hub);
            if (!exits.HasAnySet())
                continue;
            foreach (var hub in hubs)
            {
                if (Enters(row, hub))
                    reaches[hub].Or(exits);
            }
        }

        foreach (var via in hubs)
        {
            foreach (var from in reaches.Where(from => from[via]))
                from.Or(reaches[via]);
        }
        return Array.ConvertAll(hubs, hub => hubs.First(other => reaches[hub][other] && reaches[other][hub]));
    }

    /// <summary>The group that the row can be entered from and left to; there is at most one.</summary>
    private int GroupOf(int row, int[] lastRowEntered)
    {
        for (var hub = 0; hub <= Sink; hub++)
        {
            if (Enters(row, hub))
                lastRowEntered[_hubGroup[hub]] = row;
        }
        for (var hub = 0; hub <= Sink; hub++)
        {
            if (lastRowEntered[_hubGroup[hub]] == row && Leaves(row, hub))
                return _hubGroup[hub];
        }
        return None;
    }
}
