using System.Runtime.ExceptionServices;

namespace Raster.Downscale.Common;

/// <summary>
/// A budget of threads shared by nested loops. A thread that runs out of zones frees its slot, and the loop over the
/// chunks of a zone still being solved takes it up; <see cref="Parallel"/> would hold the slot while it waits.
/// </summary>
internal sealed class Workers(int threads, CancellationToken cancellation = default)
{
    private int _freeSlots = threads - 1;

    public static Workers One => new(1);

    public int Threads => threads;

    /// <summary>Lends this thread's slot to the others while it waits for something.</summary>
    public void WhileIdle(Action wait)
    {
        Interlocked.Increment(ref _freeSlots);
        wait();
        Interlocked.Decrement(ref _freeSlots);
    }

    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    public T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, index => results[index] = body(index));
        return results;
    }

    /// <summary>
    /// As <see cref="Map"/>, but alternates between a few runs of the items, since neighbours would wait for the same tile.
    /// </summary>
    public T[] MapApart<T>(int count, Func<int, T> body)
    {
        const int Runs = 4;
        var results = new T[count];
        var length = (count + Runs - 1) / Runs;
        For(Runs * length, turn =>
        {
            var index = (turn % Runs * length) + (turn / Runs);
            if (index < count)
                results[index] = body(index);
        });
        return results;
    }

    /// <summary>Starts the items in order. If several throw, the lowest one's exception is passed on, whatever the timing.</summary>
    public void For(int count, Action<int> body)
    {
        var loop = new Loop(this, count, body);
        loop.Work();
        if (Interlocked.Decrement(ref loop.Active) > 0)
        {
            // Lend this slot while waiting. The last helper to finish hands its own slot back.
            Interlocked.Increment(ref _freeSlots);
            loop.Finished.Task.Wait(CancellationToken.None);
        }
        loop.Failure?.Throw();
    }

    private bool TryTakeSlot()
    {
        var free = Volatile.Read(ref _freeSlots);
        return free > 0 && Interlocked.CompareExchange(ref _freeSlots, free - 1, free) == free;
    }

    private sealed class Loop(Workers workers, int count, Action<int> body)
    {
        private readonly Lock _lock = new();
        private int _taken = -1;
        private int _failedAt = int.MaxValue;

        public int Active = 1;

        public TaskCompletionSource Finished { get; } = new();

        public ExceptionDispatchInfo? Failure { get; private set; }

        public void Work()
        {
            while (true)
            {
                var index = Interlocked.Increment(ref _taken);
                if (index >= Math.Min(count, Volatile.Read(ref _failedAt)))
                    return;
                if (index + 1 < count && workers.TryTakeSlot())
                {
                    Interlocked.Increment(ref Active);
                    HelperThreads.Start(Help);
                }
                Run(index);
            }
        }

        private void Help()
        {
            Work();
            if (Interlocked.Decrement(ref Active) == 0)
                Finished.SetResult();
            else
                Interlocked.Increment(ref workers._freeSlots);
        }

        private void Run(int index)
        {
            try
            {
                workers.ThrowIfCancelled();
                body(index);
            }
            catch (Exception error)
            {
                lock (_lock)
                {
                    if (index < _failedAt)
                    {
                        _failedAt = index;
                        Failure = ExceptionDispatchInfo.Capture(error);
                    }
                }
            }
        }
    }
}
