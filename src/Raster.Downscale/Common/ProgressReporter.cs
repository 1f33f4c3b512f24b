namespace Raster.Downscale.Common;

/// <summary>Runs loops in parallel and reports their progress.</summary>
internal sealed class ProgressReporter(Workers workers, IProgress<RunProgress>? progress)
{
    private readonly Lock _lock = new();
    private int _running;

    public void Begin(string stage)
    {
        if (_running == 0)
            progress?.Report(new RunProgress(stage, 0, 1));
    }

    /// <summary>
    /// Items start in order of falling size, so that a large one does not hold up the end. A loop inside another reports
    /// nothing.
    /// </summary>
    public T[] Map<T>(string stage, int count, Func<int, long> sizeOf, Func<int, T> body)
    {
        var results = new T[count];
        var order = Enumerable.Range(0, count).OrderByDescending(sizeOf).ToArray();
        var done = 0;
        var isOutermost = Interlocked.Increment(ref _running) == 1;
        var listener = isOutermost ? progress : null;
        try
        {
            listener?.Report(new RunProgress(stage, 0, count));
            workers.For(count, rank =>
            {
                results[order[rank]] = body(order[rank]);
                lock (_lock)
                {
                    done++;
                    listener?.Report(new RunProgress(stage, done, count));
                }
            });
        }
        finally
        {
            Interlocked.Decrement(ref _running);
        }
        return results;
    }
}
