using System.Globalization;

namespace Raster.Downscale.Storage;

/// <summary>
/// Keeps a run within its memory. What the zones and caches leave is shared between the results, which beyond their part go to a
/// scratch file, and the work under way, which waits for room. Safe on any thread.
/// </summary>
internal sealed class MemoryBudget(long bytes, Workers workers) : IDisposable
{
    private readonly object _gate = new();
    private PageFile? _scratch;
    private long _forResults = bytes / 5;
    private long _forWork = bytes / 3;
    private long _atWork;

    public long Bytes => bytes;

    /// <summary>Where scratch files go. It must exist.</summary>
    public string ScratchFolder { get; set; } = Path.GetTempPath();

    /// <summary>Three quarters of what the machine, the container or the Slurm job has.</summary>
    public static long Usual(Func<string, string?> environment)
    {
        long? Number(string name) =>
            long.TryParse(environment(name), CultureInfo.InvariantCulture, out var number) && number > 0 ? number : null;
        var cpus = Number("SLURM_CPUS_ON_NODE") ?? Number("SLURM_CPUS_PER_TASK") ?? 1;
        var jobMegabytes = Number("SLURM_MEM_PER_NODE") ?? (Number("SLURM_MEM_PER_CPU") * cpus);
        var jobBytes = (jobMegabytes << 20) ?? long.MaxValue;
        return Math.Min(Math.Max(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, ContainerBytes()), jobBytes) / 4 * 3;
    }

    /// <summary>In a container, the runtime reports three quarters of the limit. This is the limit, or 0 if the two are not so.</summary>
    private static long ContainerBytes()
    {
        string[] files = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
        var text = files.Where(File.Exists).Select(File.ReadAllText).FirstOrDefault();
        var reported = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return long.TryParse(text, CultureInfo.InvariantCulture, out var limit) && Math.Abs((0.75 * limit / reported) - 1) < 0.01
            ? limit
            : 0;
    }

    /// <summary>Call once the zones are cut, to share out what they leave.</summary>
    public void Settle()
    {
        var taken = GC.GetTotalMemory(forceFullCollection: GC.GetTotalMemory(false) > bytes / 8);
        var free = Math.Max(bytes / 5, (bytes / 10 * 7) - taken);
        _forResults = free / 4;
        _forWork = free / 4 * 3;
    }

    /// <summary>Whether work that needs so much can be done in memory at all.</summary>
    public bool Allows(long need) => need <= _forWork;

    /// <summary>Does some work once there is room for it. Work that needs more than there is runs alone.</summary>
    public T Admit<T>(long need, Func<T> work)
    {
        need = Math.Min(need, _forWork);
        bool TryEnter(bool waits)
        {
            lock (_gate)
            {
                while (waits && _atWork + need > _forWork)
                    Monitor.Wait(_gate);
                if (_atWork + need > _forWork)
                    return false;
                _atWork += need;
                return true;
            }
        }

        if (!TryEnter(waits: false))
            workers.WhileIdle(() => TryEnter(waits: true));
        try
        {
            return work();
        }
        finally
        {
            CollectIfNearBudget();
            lock (_gate)
            {
                _atWork -= need;
                Monitor.PulseAll(_gate);
            }
        }
    }

    /// <summary>Room for a result, which starts as zeros.</summary>
    public PieceValues New(int count) => TryReserve(8L * count) ? new PieceValues(new double[count]) : new PieceValues(count, Scratch());

    public PieceValues Keep(double[] values) => TryReserve(8L * values.Length) ? new PieceValues(values) : Spill(new PieceValues(values));

    public PieceValues Spill(PieceValues values) => values.CopyTo(Scratch());

    /// <summary>Call when a result is held no longer.</summary>
    public void Release(PieceValues values) => Interlocked.Add(ref _forResults, values.Bytes);

    public SpillFile NewSpillFile() => new(PageFile.Scratch(ScratchFolder));

    public void Dispose() => _scratch?.Dispose();

    /// <summary>The collector knows nothing of the budget, and would let garbage grow past it.</summary>
    private void CollectIfNearBudget()
    {
        const long WorthCollecting = 256L << 20;
        var survivors = GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
        if (GC.GetTotalMemory(false) > Math.Max(bytes / 10 * 8, survivors + WorthCollecting))
            GC.Collect();
    }

    private bool TryReserve(long size)
    {
        if (Interlocked.Add(ref _forResults, -size) >= 0)
            return true;
        Interlocked.Add(ref _forResults, size);
        return false;
    }

    private PageFile Scratch()
    {
        lock (_gate)
            return _scratch ??= PageFile.Scratch(ScratchFolder);
    }
}
