namespace Raster.Downscale.Common;

/// <summary>
/// Starts work at once, on an idle thread if there is one. The thread pool adds threads too slowly when its own wait in
/// nested loops, and a new thread for each pass is often left on its parent's core.
/// </summary>
internal static class HelperThreads
{
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(10);
    private static readonly SemaphoreSlim Waiting = new(0);
    private static readonly Queue<Action> Work = [];
    private static int _idle;

    /// <summary>The work must not throw.</summary>
    public static void Start(Action work)
    {
        lock (Work)
        {
            Work.Enqueue(work);
            if (_idle > 0)
                _idle--;
            else
                new Thread(Serve) { IsBackground = true, Name = "downscale" }.Start();
        }
        Waiting.Release();
    }

    private static void Serve()
    {
        while (true)
        {
            if (Waiting.Wait(IdleTimeout))
                RunNext();
            else if (TryRetire())
                return;
        }
    }

    private static void RunNext()
    {
        Action work;
        lock (Work)
            work = Work.Dequeue();
        work();
        lock (Work)
            _idle++;
    }

    /// <summary>False if work was promised to this thread just as its wait ran out.</summary>
    private static bool TryRetire()
    {
        lock (Work)
        {
            if (_idle == 0)
                return false;
            _idle--;
            return true;
        }
    }
}
