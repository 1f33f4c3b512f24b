namespace Raster.Downscale.Grids;

/// <summary>Keeps the most recently used tiles within a budget of bytes. Threads that want the same tile compute it once.</summary>
internal sealed class TileCache(long budget = 192L << 20)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<(object Owner, Tile Tile), LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _byUse = new();
    private long _bytes;

    public T Get<T>(object owner, Tile tile, long bytes, Func<T> compute)
        where T : class
    {
        Entry entry;
        lock (_lock)
        {
            if (_entries.TryGetValue((owner, tile), out var node))
            {
                _byUse.Remove(node);
            }
            else
            {
                node = new LinkedListNode<Entry>(new Entry(owner, tile, bytes, new Lazy<object>(compute)));
                _entries[(owner, tile)] = node;
                _bytes += bytes;
                EvictToBudget();
            }
            _byUse.AddLast(node);
            entry = node.Value;
        }
        return (T)entry.Value.Value;
    }

    private void EvictToBudget()
    {
        while (_bytes > budget && _byUse.First is not null)
        {
            var oldest = _byUse.First.Value;
            _entries.Remove((oldest.Owner, oldest.Tile));
            _byUse.RemoveFirst();
            _bytes -= oldest.Bytes;
        }
    }

    private sealed record Entry(object Owner, Tile Tile, long Bytes, Lazy<object> Value);
}
