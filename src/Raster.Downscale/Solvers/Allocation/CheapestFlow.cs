namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Places as much as a <see cref="FlowNetwork"/> takes, at the least cost: Dinic's maximum flow along the cheapest paths,
/// then along the next cheapest, and so on. A path visits each column at most once, so there are few rounds.
/// </summary>
internal sealed class CheapestFlow
{
    // The level of a node that the search has not reached, or that has turned out to lead nowhere.
    private const int Closed = 0;

    private readonly FlowNetwork _network;
    private readonly PathCosts _costs;
    private readonly int[] _columnLevel;
    private readonly int[] _rowLevel;
    private readonly int[] _nextRow;

    private CheapestFlow(FlowNetwork network, PathCosts costs)
    {
        (_network, _costs) = (network, costs);
        _columnLevel = new int[network.Columns];
        _nextRow = new int[network.Columns];
        _rowLevel = new int[network.Rows];
    }

    /// <summary>Returns the columns that between them lack room; none if everything was placed.</summary>
    public static int[] Place(FlowNetwork network)
    {
        while (network.Unplaced.Any(left => left > 0))
        {
            var costs = PathCosts.FromUnplaced(network);
            if (costs.Sink == PathCosts.Unreachable)
                return [.. Enumerable.Range(0, network.Columns).Where(j => costs.Columns[j] != PathCosts.Unreachable)];

            var search = new CheapestFlow(network, costs);
            while (search.AssignLevels())
                search.PushAlongLevels();
        }
        return [];
    }

    /// <summary>Numbers the nodes by their steps from an unplaced column. Returns whether the sink can be reached.</summary>
    private bool AssignLevels()
    {
        Array.Clear(_columnLevel);
        Array.Clear(_rowLevel);
        var queue = new Queue<int>(Enumerable.Range(0, _network.Columns).Where(j => _network.Unplaced[j] > 0));
        foreach (var column in queue)
            _columnLevel[column] = 1;

        var (reachesSink, unreached) = (false, _network.Columns - queue.Count);
        while (queue.TryDequeue(out var column))
        {
            for (var row = 0; row < _rowLevel.Length; row++)
            {
                if (_rowLevel[row] != Closed || !_network.Enter(row, column).IsTight(_costs.Columns[column], _costs.Rows[row]))
                    continue;
                _rowLevel[row] = _columnLevel[column];
                reachesSink |= _network.Grow(row).IsTight(_costs.Rows[row], _costs.Sink);
                for (var j = 0; unreached > 0 && j < _columnLevel.Length; j++)
                {
                    if (_columnLevel[j] == Closed && _network.Leave(row, j).IsTight(_costs.Rows[row], _costs.Columns[j]))
                    {
                        _columnLevel[j] = _rowLevel[row] + 1;
                        queue.Enqueue(j);
                        unreached--;
                    }
                }
            }
        }
        return reachesSink;
    }

    private void PushAlongLevels()
    {
        Array.Clear(_nextRow);
        for (var column = 0; column < _network.Columns; column++)
        {
            if (_network.Unplaced[column] > 0)
                _network.Unplaced[column] -= PushFromColumn(column, _network.Unplaced[column]);
        }
    }

    /// <summary>Places up to so many units of a column in rows. Returns how many.</summary>
    private long PushFromColumn(int column, long units)
    {
        var left = units;
        for (ref var row = ref _nextRow[column]; row < _rowLevel.Length; row++)
        {
            if (_rowLevel[row] != _columnLevel[column])
                continue;
            var enter = _network.Enter(row, column);
            if (!enter.IsTight(_costs.Columns[column], _costs.Rows[row]))
                continue;
            var placed = MakeRoom(row, Math.Min(left, enter.Room));
            _network.Move(row, column, placed);
            if ((left -= placed) == 0)
                return units;
        }
        _columnLevel[column] = Closed;
        return units - left;
    }

    /// <summary>Finds room in a row for up to so many units, moving other columns elsewhere if need be. Returns how many.</summary>
    private long MakeRoom(int row, long units)
    {
        var grow = _network.Grow(row);
        var found = grow.IsTight(_costs.Rows[row], _costs.Sink) ? Math.Min(units, grow.Room) : 0;
        for (var column = 0; column < _columnLevel.Length && found < units; column++)
        {
            if (_columnLevel[column] != _rowLevel[row] + 1)
                continue;
            var leave = _network.Leave(row, column);
            if (!leave.IsTight(_costs.Rows[row], _costs.Columns[column]))
                continue;
            var moved = PushFromColumn(column, Math.Min(units - found, leave.Room));
            _network.Move(row, column, -moved);
            found += moved;
        }
        if (found < units)
            _rowLevel[row] = Closed;
        return found;
    }
}
