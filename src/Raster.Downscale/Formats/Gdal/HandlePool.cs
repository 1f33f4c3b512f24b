using System.Collections.Concurrent;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>Lends each thread a handle of its own, since GDAL's objects cannot be shared.</summary>
internal sealed class HandlePool<T>(Func<T> open) : IDisposable
    where T : IDisposable
{
    private readonly ConcurrentStack<T> _idle = new();

    public Loan Borrow() => new(_idle, _idle.TryPop(out var handle) ? handle : open());

    public void Dispose()
    {
        while (_idle.TryPop(out var handle))
            handle.Dispose();
    }

    public readonly struct Loan(ConcurrentStack<T> idle, T handle) : IDisposable
    {
        public T Handle => handle;

        public void Dispose() => idle.Push(handle);
    }
}
